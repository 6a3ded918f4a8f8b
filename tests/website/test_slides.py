"""The slides, as a lecturer uses them in a small book, and the fit of the course's own."""

import json

import formulas
import nbformat
import pytest
import small_book
from axe_playwright_python.sync_playwright import Axe
from chapters import CHAPTERS
from downloads import file_name
from nbformat.v4 import new_code_cell, new_markdown_cell
from serving import save_the_book, serve

FIGURE = """import matplotlib.pyplot as plt
from hivlib import papers, show
plt.plot([1, 2])
show("Prevalence of HIV, in two years.")"""
ITEMS = "\n".join(f"1. Assumption {i}." for i in range(1, 31))
EQUATIONS = r"\\".join(rf"x_{{{i}}} &= \frac{{1}}{{{i}}}" for i in range(1, 13))
VOTE = "## A vote\n\n**Exercise 13.1.** Which?\n\n- **A.** a\n- **B.** b\n- **C.** c"
EXERCISE = 'answer = ...\ncheck("waziri.natural_deaths", answer)'
SOLUTION = "<details>\n<summary>Solution</summary>\n\n**C.** It cancels.\n\n</details>"
# For each slide: whatever leaves its box, is too small to read, or is maths that was not set.
FAULTS = """() => [...document.querySelectorAll("section")].flatMap((slide, i) => {
  const all = (selector) => [...slide.querySelectorAll(selector)];
  const spills = (x) => x.scrollHeight > x.clientHeight + 1 || x.scrollWidth > x.clientWidth + 1;
  const below = (px) => (x) => parseFloat(getComputedStyle(x).fontSize) < px;
  return [
    ...all(".body, .controls, .results").filter(spills),
    ...all(".sentence:not(.controls *), li, figcaption").filter(below(28)),
    ...all("div.math, td, pre").filter(below(24)),
    ...all(".math:not(:has(mjx-container)), mjx-merror, hiv-explorer:not(.hiv-live)"),
    ...all(".chart").filter((x) => x.clientHeight < 170),
    ...all(".figure img").filter((x) => !x.naturalWidth),
  ].map((x) => `${i + 1}: ${x.tagName}.${x.className} ${x.textContent.slice(0, 40)}`);
})"""


def tagged(cell, tag):
    cell.metadata.tags = [tag]
    return cell


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """A lecturer's own lesson, a student's copy of it, a companion, and a lesson of plain prose."""
    folder = small_book.start(tmp_path_factory.mktemp("slides"))
    (folder / "notebooks/deeper").mkdir()
    cells = [
        new_markdown_cell("# 13. Mine\n\nA story. **Does $R_0$ fall?**\n\nAllow an hour."),
        tagged(new_code_cell("from hivlib import check"), "remove-cell"),
        new_markdown_cell(VOTE),
        tagged(new_code_cell(EXERCISE), "exercise"),
        tagged(new_markdown_cell(SOLUTION), "solution"),
        new_code_cell(FIGURE),
        new_code_cell("papers.adu().explore('beta', t=5)"),
        new_markdown_cell(f"## Long\n\n{ITEMS}"),
        new_markdown_cell(rf"$$\begin{{aligned}}{EQUATIONS}\end{{aligned}}$$"),
        new_markdown_cell("An aside.\n\n**Step 1. Count.** Use a pencil. Run `this`."),
        tagged(new_markdown_cell("Plain but wanted."), "slide"),
        tagged(new_markdown_cell("**Bold but unwanted.**\n\n$$x = 777$$"), "no-slide"),
        new_markdown_cell("## Summary\n\n- It falls.\n\n## Exercises\n\n**Homework.**"),
    ]
    plain = [new_markdown_cell("# Plain\n\nOnly words.\n\n## More\n\nYet more words.")]
    pages = {
        "13-mine": cells,
        "13-student": [x for x in cells if x.metadata.get("tags") != ["solution"]],
        "14-plain": plain,
        "deeper/15-companion": plain,
    }
    notebook = nbformat.read(CHAPTERS[0], 4)
    for name, notebook.cells in pages.items():
        nbformat.write(notebook, folder / f"notebooks/{name}.ipynb")
    (folder / "book/welcome.md").write_text('# Welcome\n\n<div class="hiv-offline"></div>')
    return small_book.build(folder, ["book/welcome", *(f"notebooks/{name}" for name in pages)])


def open_slides(page, root, name):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{root}slides/{name}")
    page.wait_for_selector("html.ready", state="attached")


@pytest.fixture
def deck(page, book):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    open_slides(page, f"{book.as_uri()}/", "13-mine.html")
    yield page
    assert page.errors == []
    assert [x for x in requests if not x.startswith(book.as_uri())] == []


def press(page, *keys):
    """The number of the slide that these keys lead to."""
    for key in keys:
        page.keyboard.press(key)
    return int(page.evaluate("location.hash")[1:])


def shown(page):
    return page.locator("section.current").inner_text()


def test_a_clicker_turns_the_slides_and_the_address_keeps_the_place(deck):
    for forward, back in [
        ("PageDown", "PageUp"),
        ("ArrowRight", "ArrowLeft"),
        ("Space", "Shift+Space"),
    ]:
        assert (press(deck, forward), press(deck, back, back)) == (2, 1)
    last = press(deck, "End", "PageDown")
    deck.reload()
    deck.wait_for_selector("html.ready", state="attached")
    assert "It falls." in shown(deck) and press(deck) == last
    deck.keyboard.press("f")
    deck.wait_for_function("document.fullscreenElement")


def test_an_answer_waits_for_the_next_click(deck):
    def colours():
        return deck.locator(".choices li").evaluate_all(
            "all => new Set(all.map((x) => getComputedStyle(x).borderColor)).size"
        )

    assert press(deck, "PageDown", "PageDown") == 3
    assert "Which?" in shown(deck) and "cancels" not in shown(deck) and colours() == 1
    assert press(deck, "PageDown") == 3 and "cancels" in shown(deck) and colours() == 2
    assert press(deck, "PageUp") == 3 and "cancels" not in shown(deck)
    assert press(deck, "PageDown", "PageDown") == 4


def test_a_student_copy_has_the_vote_and_no_answer(page, book):
    open_slides(page, f"{book.as_uri()}/", "13-student.html#3")
    assert "Which?" in shown(page) and press(page, "PageDown") == 4
    assert page.locator(".right, .held, [data-scheme]").count() == 0


@pytest.mark.parametrize("key", ["PageDown", "ArrowRight", "Space"])
def test_the_clicker_works_after_a_slider_is_dragged(deck, key):
    deck.set_viewport_size({"width": 1920, "height": 1200})
    assert press(deck, *["PageDown"] * 5) == 5
    slider, r0 = deck.get_by_role("slider"), deck.locator(".hiv-r0")
    before = r0.inner_text()
    slider.drag_to(slider, target_position={"x": 20, "y": 10})
    value = slider.input_value()
    assert r0.inner_text() != before
    assert press(deck, key, "PageUp") == 5 and slider.input_value() == value
    deck.keyboard.press("Tab")
    slider.focus()
    assert press(deck, "ArrowRight") == 5 and slider.input_value() != value
    assert press(deck, "PageDown") == 6


def test_a_slide_fills_any_screen(deck):
    for width, height in [(1920, 1080), (1024, 768), (390, 800)]:
        deck.set_viewport_size({"width": width, "height": height})
        deck.wait_for_function(
            "Math.round(document.querySelector('main').getBoundingClientRect().width) == innerWidth"
        )
        box = deck.locator("main").bounding_box()
        assert box["x"] == pytest.approx(0, abs=1) and box["y"] >= -1


def test_what_is_too_long_is_split_and_nothing_is_lost(deck):
    assert deck.evaluate(FAULTS) == []
    numbered = deck.locator("ol").evaluate_all(
        "all => all.flatMap((x) => [...x.children].map((y, i) => [x.start + i, y.textContent]))"
    )
    assert numbered == [[i, f"Assumption {i}."] for i in range(1, 31)]
    assert deck.locator("mjx-mfrac").count() == 12
    found = Axe().run(deck, options={"preload": False}).response["violations"]
    assert [x["id"] for x in found if x["impact"] in ("serious", "critical")] == []


def test_rules_and_tags_choose_the_words(book):
    slides = (book / "slides/13-mine.html").read_text(encoding="utf-8")
    assert all(x in slides for x in ["A story.", "Use a pencil.", "Plain but wanted."])
    assert not any(
        x in slides for x in ["Allow an", "An aside", "Run ", "unwanted", "= 777", "Homework"]
    )
    assert "Yet more words." in (book / "slides/14-plain.html").read_text(encoding="utf-8")


def test_only_a_lesson_links_to_slides_and_it_loads_nothing_for_them(book):
    assert sorted(x.stem for x in book.glob("slides/*")) == ["13-mine", "13-student", "14-plain"]
    lesson = (book / "notebooks/13-mine.html").read_text(encoding="utf-8")
    assert lesson.index('href="../slides/13-mine.html"') < lesson.index("<article")
    assert "deck" not in lesson
    search = json.loads((book / "searchindex.js").read_bytes()[len("Search.setIndex(") : -1])
    assert not any("slides" in name for name in search["docnames"])


def test_the_saved_book_has_the_slides(page, book):
    with serve(book) as address:
        save_the_book(page, address)
    open_slides(page, address, "13-mine.html")
    assert page.evaluate(FAULTS) == []


@pytest.mark.parametrize("place", ["notebooks/13-mine.html", "slides/13-mine.html#4"])
def test_a_figure_downloads_under_its_name(page, book, place):
    with serve(book) as address:
        page.goto(address + place)
        with page.expect_download() as download:
            page.locator("a.hiv-download").first.click()
        assert download.value.suggested_filename == "13-mine-prevalence-of-hiv.svg"
        assert b"<svg" in download.value.path().read_bytes()


@pytest.mark.parametrize(
    ("caption", "name"),
    [
        ("R₀ against Ghana&#x27;s 0.5 (per year)", "r0-against-ghanas-0-5"),
        ("../a/b &lt;c&gt;", "a-b-c"),
        ("β", "figure"),
    ],
)
def test_any_caption_gives_a_plain_name(caption, name):
    assert file_name("notebooks/02-adu", caption) == f"02-adu-{name}.svg"


def test_a_row_that_was_broken_for_a_phone_is_joined():
    (shown,) = formulas.for_slides(r"\[\begin{aligned}a &= b \\ &\quad - c \\ &= d\end{aligned}\]")
    assert "b  - c" in shown and shown.count("\\\\") == 1


@pytest.mark.parametrize("lesson", CHAPTERS, ids=lambda path: path.stem)
def test_every_slide_of_a_lesson_fits(page, site, lesson):
    open_slides(page, f"{site.as_uri()}/", f"{lesson.stem}.html")
    assert page.evaluate(FAULTS) == []
    assert page.locator("section.explorer").count() and page.locator("section.vote .right").count()
    assert page.locator("section").last.locator("h2").text_content() == "Summary"
    assert page.errors == []
