"""The built website, served under a sub-path."""

import itertools
import re
from pathlib import Path

import chapters
import pytest
from axe_playwright_python.sync_playwright import Axe
from chapters import ROOT, page_of, pages
from conftest import PHONE, collect_errors
from serving import save_the_book, serve

from benchmarks.website import SETTLED

PAGES = pages()
CHAPTERS = [page_of(path) for path in chapters.CHAPTERS]
AUDIT = Path(__file__).with_name("audit.js").read_text(encoding="utf-8")
# Sets the sliders to each corner in turn, and waits until all of that corner is drawn.
CORNERS = """async (host, corners) => {
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  // All the charts, since a slider may be there to show that the first one does not move.
  const charts = () => [...host.querySelectorAll("svg")].map((x) => x.innerHTML).join();
  const [pictures, seen] = [new Set([charts()]), []];
  for (const ends of corners) {
    host.querySelectorAll("input[type=range]").forEach((input, i) => {
      input.value = input[ends[i]];
      input.dispatchEvent(new Event("input"));
    });
    await frame();
    const deadline = performance.now() + 120_000;
    while (host.querySelector(".hiv-behind")) {
      if (performance.now() > deadline) throw new Error(`The chance runs never came at ${ends}`);
      await frame();
    }
    const {run, root} = host.view;
    seen.push([run.marks.length === 201, run.problem, /NaN|Infinity/.test(root.innerHTML)]);
    pictures.add(charts());
  }
  return [seen, pictures.size];
}"""


@pytest.fixture(scope="module")
def address(site):
    with serve(site, {"Cache-Control": "max-age=3600"}) as address:
        yield address


def refuse_outside(page, root):
    """A request for anything outside the site is an error. The browser can find no other host."""

    def note(request):
        if not request.url.startswith((root, "data:", "blob:")):
            page.errors.append(f"outside request: {request.url}")

    page.on("request", note)


@pytest.fixture(scope="module")
def tab(browser, address):
    """One tab for every page, so that the scripts are fetched and compiled once."""
    with browser.new_page(has_touch=True) as page:
        page.add_init_script(f"""if (location.host) localStorage.clear(), sessionStorage.clear();
            window.loadAudit = () => {{ {Axe().axe_script}\n{AUDIT} }};""")
        refuse_outside(collect_errors(page), address)
        yield page


@pytest.fixture
def phone(tab):
    tab.goto("about:blank")
    tab.set_viewport_size(PHONE)
    tab.emulate_media(color_scheme="light")
    tab.errors.clear()
    return tab


def visit(page, root, name):
    page.goto(f"{root}{name}.html")
    page.evaluate(SETTLED)


def assert_whole_and_fits_a_phone(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator("article .math:not(:has(mjx-container)), mjx-merror").count() == 0
    prose = page.evaluate("""() => {
        const copy = document.querySelector("article.bd-article").cloneNode(true);
        for (const x of copy.querySelectorAll("pre, code, .sig, script, .math")) x.remove();
        return copy.textContent;
    }""")
    assert not re.findall(r"\$|\\[a-z]{2,}|\*\*", prose)
    assert not re.findall(
        r"interactive\(|VBox\(|<Axes|<Figure", page.locator("article").first.inner_text()
    )


def assert_explorers_redraw_at_every_corner(explorers):
    for explorer in explorers:
        assert not explorer.locator("figure").is_visible()
        sliders = explorer.get_by_role("slider").count()
        corners = [list(ends) for ends in itertools.product(["min", "max"], repeat=sliders)]
        seen, pictures = explorer.evaluate(CORNERS, corners)
        for ends, (finished, problem, not_a_number) in zip(corners, seen, strict=True):
            assert finished or problem.startswith("The run stops"), ends
            assert not not_a_number, ends
        assert pictures > 1


@pytest.mark.parametrize("name", [pytest.param(x, marks=pytest.mark.xdist_group(x)) for x in PAGES])
def test_a_page_on_a_phone_and_on_a_dark_desktop(phone, address, name):
    visit(phone, address, name)
    assert_whole_and_fits_a_phone(phone)
    assert not phone.evaluate("(x) => document.documentElement.outerHTML.includes(x)", str(ROOT))
    phone.evaluate("loadAudit(), audit.simplify()")
    assert phone.evaluate("audit.faults()") == []
    phone.emulate_media(color_scheme="dark")
    phone.set_viewport_size({"width": 1280, "height": 800})
    phone.wait_for_selector("html[data-theme=dark]")
    phone.evaluate(SETTLED)
    assert phone.evaluate("audit.faults()") == []
    explorers = phone.locator("hiv-explorer").all()
    assert len(explorers) >= 2 or name not in CHAPTERS
    assert_explorers_redraw_at_every_corner(explorers)
    assert phone.errors == []


def test_a_chapter_works_from_a_file(page, site):
    refuse_outside(page, f"{site.as_uri()}/")
    visit(page, f"{site.as_uri()}/", "notebooks/02-adu")
    assert_whole_and_fits_a_phone(page)
    assert_explorers_redraw_at_every_corner([page.locator("hiv-explorer").first])
    assert page.errors == []


def test_the_saved_book_has_every_page_and_works_with_the_server_stopped(page, site):
    with serve(site) as address:
        save_the_book(page, address)
    for name in PAGES:
        saved = page.evaluate("url => fetch(url).then((x) => x.text())", f"{address}{name}.html")
        assert saved == (site / f"{name}.html").read_bytes().decode()
    page.goto(f"{address}notebooks/02-adu.html")
    page.evaluate(SETTLED)
    assert_whole_and_fits_a_phone(page)
    assert_explorers_redraw_at_every_corner([page.locator("hiv-explorer").first])


def test_every_problem_fits_a_phone_with_its_maths_set(page, address):
    refuse_outside(page, address)
    visit(page, address, "book/practice")
    options = page.locator("hiv-practice option").evaluate_all("all => all.map((x) => x.value)")
    names = [name for name in options if re.fullmatch(r"\w+\.\w+", name)]
    assert len(names) >= 3 * len(CHAPTERS)
    for name in names:
        page.locator("hiv-practice select").select_option(name)
        page.get_by_text(f'check("{name}"').wait_for()
        page.evaluate(SETTLED)
        assert_whole_and_fits_a_phone(page)
    assert page.errors == []


def test_the_menu_and_search_work_on_a_phone(page, address):
    refuse_outside(page, address)
    visit(page, address, "book/welcome")
    page.locator("button.primary-toggle:visible").first.click()
    page.locator("dialog[open]").get_by_role("link", name="Glossary").click()
    page.wait_for_url("**/glossary.html")
    page.goto(f"{address}search.html?q=Techiman")
    page.locator("#search-results a[href*='02-adu']").first.wait_for()
    assert page.errors == []
