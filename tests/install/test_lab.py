"""A slider dragged in a real JupyterLab."""

import shutil
from contextlib import suppress

import pytest
from playwright.sync_api import expect

from benchmarks.lab import jupyterlab, open_and_run, open_notebook
from hivlib import papers

WIDE = {"width": 1200, "height": 1100}
CELLS = [
    "from hivlib import papers\n"
    "explorer = papers.adu().explore('beta', 'I', t=5, presets={'Other': {'beta': 2, 'mu': 1}})\n"
    "explorer",
    "print('kernel has', explorer.model.parameters['beta'], round(explorer.model.r0(), 3))",
]


def kernel_says(page, text):
    for _ in range(5):  # the slider's last message may still be on its way
        page.locator(".jp-Cell .cm-content").nth(1).click()
        page.keyboard.press("Control+Enter")
        with suppress(AssertionError):
            return expect(page.locator(".jp-OutputArea").nth(1)).to_contain_text(text, timeout=3000)
    pytest.fail(f"the kernel never said {text}")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def address(folder):
    with jupyterlab(folder) as address:
        yield address


@pytest.fixture(scope="module")
def running(browser, address, folder):
    """A notebook that has been run and saved. `saved.ipynb` is a copy, which has no kernel yet."""
    with browser.new_page(viewport=WIDE, has_touch=True) as page:
        open_and_run(page, address, folder, CELLS)
        expect(page.locator(".hiv-r0")).to_contain_text("3.495", timeout=60_000)
        expect(page.locator("hiv-explorer img")).to_be_attached(timeout=60_000)
        with page.expect_response(lambda r: r.request.method == "PUT" and ".ipynb" in r.url):
            page.evaluate("void jupyterapp.shell.currentWidget.context.save()")
        shutil.copy(next(folder.glob("*.ipynb")), folder / "saved.ipynb")
        yield page


def test_the_chart_and_the_kernel_follow_the_sliders(running):
    page = running
    r0, chart = page.locator(".hiv-r0"), page.locator(".hiv-explorer svg").first
    kernel_says(page, "kernel has 0.8654 3.495")
    before = chart.inner_html()
    page.locator(".noUi-handle").first.hover()
    page.mouse.down()
    page.mouse.move(1190, 300, steps=10)
    expect(r0).to_contain_text(f"{papers.adu().with_values(beta=3).r0():.4g}")
    page.mouse.up()
    assert chart.inner_html() != before
    kernel_says(page, "kernel has 3.0 ")
    page.locator(".noUi-handle").first.press("ArrowLeft")
    expect(r0).to_contain_text(f"{papers.adu().with_values(beta=2.7).r0():.4g}")
    page.locator(".hiv-explorer select").select_option("Other")
    kernel_says(page, f"kernel has 2.0 {papers.adu().with_values(beta=2, mu=1).r0():.3f}")
    page.get_by_role("button", name="Reset").click()
    expect(r0).to_contain_text("3.495")
    kernel_says(page, "kernel has 0.8654 3.495")


def test_a_reopened_notebook_shows_the_still_picture_and_says_what_to_do(running, address, page):
    expect(running.locator("hiv-explorer img")).to_be_hidden()
    page.set_viewport_size(WIDE)
    open_notebook(page, address.format("saved.ipynb"))
    expect(page.locator("hiv-explorer img")).to_be_visible(timeout=60_000)
    expect(page.locator("hiv-explorer")).to_contain_text("run the cells again")
