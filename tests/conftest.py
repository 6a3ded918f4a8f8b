import os
import shutil
import sys
from pathlib import Path

import matplotlib
import once
import pytest
import small_book
from filelock import FileLock
from playwright.sync_api import sync_playwright

import course

matplotlib.use("agg")

# Notebooks run first, because the site needs them. The two sites are built next, long before their
# other visitors come, and then the longest files, so that no core is left with one at the end.
FIRST = [
    "test_chapters",
    "test_site",
    "test_phone",
    "test_install",
    "test_released",
    "test_course_script",
    "test_pdf",
]
LAST = "test_book"  # whose pages are many small jobs, which the processes share to the end
PHONE = {"width": 390, "height": 800}
# Every window would otherwise load the address bar's own pages, and start a spare process.
# This list takes the place of Playwright's, so its second half repeats what matters from that.
UNUSED_FEATURES = """WebUIOmniboxPopup WebUIOmniboxAimPopup SpareRendererForSitePerProcess
    AimEnabled AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose HttpsUpgrades
    LensOverlay MediaRouter NetworkTimeServiceQuerying OptimizationHints PaintHolding
    PreconnectToSearch SuppressFullscreenFromUnfocusedView ThirdPartyStoragePartitioning"""
BROWSER_FLAGS = [
    f"--disable-features={','.join(UNUSED_FEATURES.split())}",
    "--disable-gpu",
    "--disable-software-rasterizer",
    # A page here is closed too soon to repay the slowest compiler, or frequent tidying of memory.
    "--js-flags=--no-turbofan --min-semi-space-size=64 --single-threaded-gc",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


def visits_the_site(item):
    return "site" in getattr(item, "fixturenames", []) and item.path.stem != "test_site"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Order the tests. Unless they say otherwise, those of one file share a process.

    The site's visitors come last, in groups of their own, when another process has built it.
    """

    def turn(item):
        name = item.path.stem
        place = FIRST.index(name) if name in FIRST else len(FIRST) + (name == LAST)
        return visits_the_site(item), place

    items.sort(key=turn)
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            group = item.path.stem + " on the site" * visits_the_site(item)
            item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session", autouse=True)
def this_python(run_folder):
    """Commands that the tests start use the running Python, and this folder's hivlib."""
    (run_folder / "solved").mkdir(exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(course, "PYTHON", Path(sys.executable))
        patch.setattr(course, "BIN", Path(sys.executable).parent)
        patch.setenv("PYTHONPATH", str(course.ROOT), prepend=os.pathsep)
        patch.setenv(once.FOLDER, str(run_folder / "solved"))
        yield


def unavailable(reason):
    """Skip on a user's machine. In CI every test must run."""
    (pytest.fail if os.getenv("CI") == "true" else pytest.skip)(reason)


@pytest.fixture(scope="session")
def real_data():
    """A folder of real downloads, which the repository does not hold."""
    folder = os.getenv("HIVLIB_REAL_DATA")
    if not folder:
        pytest.skip("set HIVLIB_REAL_DATA to a folder of real downloads")
    assert Path(folder).is_dir(), f"HIVLIB_REAL_DATA is {folder}, which is not a folder"
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def run_folder(tmp_path_factory, worker_id):
    """A folder that every process of this run can see."""
    scratch = tmp_path_factory.getbasetemp()
    return scratch if worker_id == "master" else scratch.parent


def build_once(outcome, build):
    """However many processes ask, only the first builds. It notes the outcome in a file."""
    with FileLock(outcome.with_suffix(".lock")):
        if not outcome.exists():
            outcome.write_text("failed")
            try:
                build()
            except SystemExit as error:
                pytest.fail(str(error))
            outcome.write_text("built")
    assert outcome.read_text() == "built", "the book did not build: see the first such failure"


@pytest.fixture(scope="session")
def site(run_folder):
    """The whole book."""
    build_once(run_folder / "site", course.build_site)
    return course.SITE


@pytest.fixture(scope="session")
def small_site(run_folder):
    """The welcome page and one short chapter, built as the book is. No test may change it."""
    folder = run_folder / "small-book"
    build_once(
        run_folder / "small-site",
        lambda: small_book.build(small_book.write(folder), small_book.PAGES),
    )
    return folder / "_build" / "preview"


@pytest.fixture(scope="session")
def chromium():
    return course.browser() or unavailable(
        "no browser: install Chromium, or set CHROMIUM to its path"
    )


@pytest.fixture(scope="session")
def launch():
    with sync_playwright() as playwright:
        yield lambda path: playwright.chromium.launch(executable_path=path, args=BROWSER_FLAGS)


@pytest.fixture(scope="session")
def browser(chromium, launch):
    """Chromium without its own toolbars, if that is installed, since it opens a page sooner."""
    bare = None if os.getenv("CHROMIUM") else shutil.which("chromium-headless-shell")
    return launch(bare or chromium)


def collect_errors(page):
    """`page.errors` collects whatever goes wrong in the page."""
    page.errors = []
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.on("console", lambda line: line.type == "error" and page.errors.append(line.text))
    return page


@pytest.fixture
def page(browser):
    """A phone-sized page, in a browser that has stored nothing, with `page.errors`."""
    page = collect_errors(browser.new_page(viewport=PHONE, has_touch=True))
    yield page
    page.close()
