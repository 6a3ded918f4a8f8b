"""The practice page, links to exercises and "Next", in a small book of their own."""

import nbformat
import pytest
import small_book
from chapters import ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from serving import save_the_book, serve

from hivlib.teaching.checker import problem_for

KEYS = '''
from hivlib import Key

def keys():
    return {"sum": Key(4)}

def stay(rng):
    """A stay <b>in</b> a box"""
    n = rng.randint(2, 5000)
    parts = {
        "How long is $D$?": Key(n, {"That is the rate.": 1 / n}, unit="years"),
        "And twice that?": Key(2 * n, {"Once only.": n}),
    }
    return rf"People leave at the rate $\\frac{{1}}{{{n}}} < 1$. <i>So</i>", parts, f"$$D = {n}$$"

def problems():
    return {"stay": stay, "again": stay}
'''
PAGES = ["book/welcome", "notebooks/01-a", "notebooks/deeper/01-a", "notebooks/02-b"]


def lesson(folder, page, chapter=None):
    cells = [new_markdown_cell(f"# {page[-3]}. Page {page}")]
    if chapter:
        (folder / f"notebooks/keys/{chapter}.py").write_text(KEYS)
        question = new_markdown_cell(f"**Exercise {page[-3]}.1.** What is 2 + 2?", id="sum")
        call = f'from hivlib import check\n\ncheck("{chapter}.sum", ...)'
        problems = f'problems = ["{chapter}.stay", "{chapter}.again"]'
        cells += [
            question,
            new_code_cell(call, metadata={"tags": ["exercise"]}),
            new_code_cell(problems, metadata={"tags": ["practice"]}),
        ]
    else:
        cells.append(new_markdown_cell("See [exercise 1.1](../01-a.ipynb#cell-id=sum)."))
    metadata = nbformat.read(ROOT / "notebooks/02-adu.ipynb", 4).metadata
    nbformat.write(new_notebook(cells=cells, metadata=metadata), folder / f"{page}.ipynb")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = small_book.start(tmp_path_factory.mktemp("practice"))
    for part in ["keys", "deeper"]:
        (folder / "notebooks" / part).mkdir()
    for page, chapter in zip(PAGES[1:], ["one", None, "two"]):
        lesson(folder, page, chapter)
    small_book.build(folder, [*PAGES, "book/practice"])
    return folder


@pytest.fixture
def go(page, folder):
    yield lambda address: page.goto(f"{(folder / '_build/preview').as_uri()}/{address}")
    assert page.errors == []


def shown(page):
    """The name and seed of the problem on the page."""
    _, name, rest = page.locator("hiv-practice code").inner_text().split('"')
    return name, int(rest.removeprefix(", seed=").removesuffix(")"))


def another(page):
    before = page.locator("hiv-practice code").inner_text()
    page.get_by_role("button", name="Another one").click()
    page.get_by_text(before).wait_for(state="detached")
    return shown(page)


def answer(page, part, text):
    box = page.locator("hiv-check").nth(part)
    box.locator("input").fill(str(text))
    box.locator("input").press("Enter")
    return box.get_by_role("status").inner_text()


def test_a_lesson_leads_to_a_problem_that_is_marked_as_in_the_notebook(page, go, folder):
    go("notebooks/02-b.html")
    page.get_by_role("link", name="A stay <b>in</b> a box").first.click()
    name, seed = shown(page)
    once, twice = problem_for(name, seed, folder / "notebooks").parts.values()
    assert name == "two.stay"
    assert answer(page, 0, once.answer) == "Correct!"
    assert answer(page, 1, once.answer) == "Not yet. Once only."
    assert answer(page, 1, twice.answer) == "Correct!"
    page.locator("hiv-practice .math mjx-container").first.wait_for()
    assert "<i>So</i>" in page.locator("hiv-practice").inner_text()
    assert page.evaluate("Object.keys(localStorage).filter((x) => x.startsWith('hivlib'))") == []


def test_another_one_has_new_numbers_and_a_reload_loses_nothing(page, go):
    go("book/practice.html#one.stay")
    seen = {shown(page)}
    answer(page, 0, "0.5")
    page.reload()
    assert shown(page) in seen
    assert page.locator("hiv-check input").first.input_value() == "0.5"
    seen |= {another(page) for _ in range(5)}
    assert len(seen) == 6 and {name for name, _ in seen} == {"one.stay"}
    assert page.locator("hiv-check input").first.input_value() == ""
    page.locator("hiv-practice .math mjx-container").first.wait_for()


def test_the_mix_is_of_the_lessons_that_the_reader_has_worked_on(page, go):
    go("book/practice.html")
    assert {another(page)[0] for _ in range(4)} == {"one.stay", "one.again"}
    go("notebooks/02-b.html")
    answer(page, 0, 4)
    go("book/practice.html")
    assert {another(page)[0] for _ in range(4)} == {"two.stay", "two.again"}


def test_a_problem_that_cannot_be_loaded_says_so_and_can_be_tried_again(page, folder):
    with serve(folder / "_build/preview") as address:
        page.route("**/problems/*", lambda route: route.abort())
        page.goto(f"{address}book/practice.html")
        page.get_by_text("could not be loaded").wait_for()
        page.unroute("**/problems/*")
        page.get_by_role("button", name="Another one").click()
        assert shown(page)[0].startswith("one.")


def test_the_saved_book_has_the_problems(page, folder):
    with serve(folder / "_build/preview") as address:
        save_the_book(page, address)
    page.goto(f"{address}book/practice.html#two.again")
    assert shown(page)[0] == another(page)[0] == "two.again"


def test_next_and_previous_pass_the_companion(page, go):
    go("notebooks/01-a.html")
    page.locator("a.right-next").click()
    page.wait_for_url("**/notebooks/02-b.html")
    page.locator("a.left-prev").click()
    page.wait_for_url("**/notebooks/01-a.html")


def test_a_link_to_an_exercise_leads_to_its_question(page, go):
    go("notebooks/deeper/01-a.html")
    page.get_by_role("link", name="exercise 1.1").click()
    assert page.locator(":target").text_content() == "Exercise 1.1. What is 2 + 2?"
