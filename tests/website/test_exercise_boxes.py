"""The website's boxes, as a reader uses them, in a small book of their own."""

import json
import shutil

import nbformat
import one_page
import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from chapters import NOTEBOOKS, asked_in, page_of
from check_cases import KEYS
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from hivlib.teaching import website
from hivlib.teaching.scheme import scheme_of

NUMBER, FORMULA, CHOICE, PYTHON = "1.1", "1.2", "1.3", "5b.1"
SCHEMES = {
    NUMBER: scheme_of(KEYS["years"]),
    FORMULA: scheme_of(KEYS["town"]),
    CHOICE: KEYS["choice"],
    PYTHON: scheme_of(KEYS["edge"]),
}
CHOICES = "\n\n- **A.** One\n- **B.** Two, or $x^2$\n- **C.** Three"
SETTINGS = {
    "extensions": ["myst_nb", "exercises"],
    "nb_execution_mode": "off",
    "html_theme": "basic",
}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    cells = [new_markdown_cell("# A chapter")]
    for number in SCHEMES:
        cells.append(
            new_markdown_cell(f"**Exercise {number}.** What?{CHOICES * (number == CHOICE)}")
        )
        code = f'start = 1\nanswer = ...  # here\ncheck("{number}", answer)'
        cells.append(new_code_cell(code, metadata={"tags": ["exercise"]}))
    metadata = {"language_info": {"name": "python"}}
    nbformat.write(new_notebook(cells=cells, metadata=metadata), folder / "index.ipynb")
    by_hand = f'---\norphan: true\n---\n# More\n\n<hiv-check exercise="{NUMBER}"></hiv-check>\n'
    (folder / "more.md").write_text(by_hand)
    settings = SETTINGS | {"html_math_renderer": "mathjax", "mathjax_path": "data:,"}
    with pytest.MonkeyPatch.context() as patch, docutils_namespace():
        patch.setattr(website, "scheme_for", lambda exercise, folder: SCHEMES[exercise])
        Sphinx(folder, None, folder / "site", folder / "trees", "html", settings, None).build()
    return folder / "site"


@pytest.fixture
def chapter(page, book):
    page.goto((book / "index.html").as_uri())
    yield page
    assert page.errors == []


def box(page, number):
    return page.locator(f'hiv-check[exercise="{number}"]')


def answer(page, number, text):
    field = box(page, number).get_by_role("textbox")
    field.fill(text)
    field.press("Enter")
    return box(page, number).get_by_role("status").inner_text()


def ticks(page):
    return page.locator("hiv-check").evaluate_all("all => all.map((x) => x.dataset.correct)")


def count(page):
    return page.locator("hiv-progress").first.inner_text().strip()


def test_enter_marks_and_editing_withdraws_the_mark(chapter):
    assert answer(chapter, FORMULA, " ") == "Type an answer first."
    assert answer(chapter, FORMULA, "μ²/β") == "Not yet. No α."
    assert answer(chapter, NUMBER, "3,9") == "Correct!"
    assert ticks(chapter) == ["true", "false", None, None]
    assert count(chapter) == f"1 of 4 done. Next: {FORMULA}"
    box(chapter, NUMBER).get_by_role("textbox").press("1")
    assert ticks(chapter) == [None, "false", None, None]


def test_the_keyboard_alone_reaches_and_answers_everything(chapter):
    box(chapter, NUMBER).get_by_role("textbox").focus()
    for text in ("3.85", "mu k/beta"):
        chapter.keyboard.type(f"{text}\n")
        chapter.keyboard.press("Tab")
        chapter.keyboard.press("Tab")
    chapter.keyboard.press("ArrowDown")
    chapter.keyboard.press("Enter")
    assert ticks(chapter) == ["true", "true", "true", None]
    assert chapter.get_by_role("radio", name="B. Two").is_checked()


def test_a_formula_can_be_tapped_and_is_shown_as_it_was_read(chapter):
    formula = box(chapter, FORMULA)
    assert "alpha, beta, k, mu" in formula.inner_text()
    for name in ["μ", "k", "/ divided by", "β", f"Check {FORMULA}"]:
        formula.get_by_role("button", name=name, exact=True).tap()
    assert ticks(chapter)[1] == "true"
    answer(chapter, FORMULA, "-mu/beta(k - (1 - alpha))^2")
    shown = formula.locator(".hiv-reading").text_content()
    assert shown == "Read as −μ over β · (k − (1 − α)) to the power 2"
    answer(chapter, NUMBER, "3,851")
    assert box(chapter, NUMBER).locator(".hiv-reading").inner_text() == "Read as 3.851"


def test_text_stays_text(chapter):
    assert answer(chapter, FORMULA, "μk/β") == "Correct! <b>Small</b> & 'so'."
    typed = '"><img src=x onerror=document.title=1> $&'
    assert "could not be read" in answer(chapter, NUMBER, typed)
    chapter.reload()
    assert box(chapter, NUMBER).get_by_role("textbox").input_value() == typed
    assert chapter.locator("hiv-check :is(img, b)").count() == 0


def test_answers_survive_a_reload_and_can_be_cleared_and_brought_back(chapter):
    answer(chapter, NUMBER, "3.9")
    answer(chapter, FORMULA, "μ")
    chapter.get_by_role("radio", name="B.").tap()
    chapter.get_by_role("button", name=f"Check {CHOICE}").tap()
    box(chapter, PYTHON).get_by_role("textbox").fill("10.3")  # a draft
    marked = ["true", "false", "true", None]
    chapter.reload()
    assert ticks(chapter) == marked
    assert box(chapter, PYTHON).get_by_role("textbox").input_value() == "10.3"

    chapter.get_by_role("button", name="Clear this page").tap()
    assert (count(chapter), chapter.evaluate("localStorage.length")) == ("0 of 4 done.", 0)
    assert chapter.locator("input:checked").count() == 0
    chapter.get_by_role("button", name="Undo").tap()
    chapter.reload()
    assert ticks(chapter) == marked


def test_the_stored_format_and_clearing_only_this_book(chapter):
    prefix = f"hivlib-answer {chapter.evaluate('new URL(`.`, location).pathname')} "
    record = json.dumps({"version": 1, "answer": "3.9", "marked": True})
    stored = {
        prefix + NUMBER: record,
        prefix + FORMULA: "{broken",
        prefix + CHOICE: json.dumps({"version": 2, "answer": "B", "marked": True}),
        prefix + "7.1": record,
        "hivlib-answer /another/ 1.1": record,
    }
    chapter.evaluate("(items) => Object.assign(localStorage, items) && 0", stored)
    chapter.reload()
    assert ticks(chapter) == ["true", None, None, None]
    assert chapter.evaluate("({...localStorage})") == stored
    chapter.get_by_role("button", name="Clear the whole book").tap()
    assert chapter.evaluate("Object.keys(localStorage)") == ["hivlib-answer /another/ 1.1"]


def test_a_books_pages_share_answers_and_another_book_has_its_own(chapter, book, tmp_path):
    answer(chapter, NUMBER, "3.9")
    chapter.goto((book / "more.html").as_uri())
    assert ticks(chapter) == ["true"]
    chapter.goto((shutil.copytree(book, tmp_path / "other") / "index.html").as_uri())
    assert ticks(chapter) == [None] * 4


@pytest.mark.parametrize(
    "fault",
    [
        "Object.defineProperty(window, 'localStorage', {get() { throw new Error('off'); }})",
        "Storage.prototype.setItem = () => { throw new Error('full'); }",
    ],
)
def test_marking_works_without_storage(chapter, fault):
    chapter.add_init_script(fault)
    chapter.reload()
    assert answer(chapter, NUMBER, "3.9") == "Correct!"
    assert count(chapter).startswith("1 of 4")
    assert chapter.get_by_text("This browser is not storing answers").is_visible()
    chapter.errors[:] = [x for x in chapter.errors if x != "off"]  # Sphinx's own search script


def test_a_wrong_retry_or_an_empty_box_keeps_the_tick(chapter):
    answer(chapter, NUMBER, "3.9")
    assert answer(chapter, NUMBER, "7").startswith("Not yet")
    for _ in range(2):
        chapter.reload()
        assert count(chapter).startswith("1 of 4")
        assert "Done. Your right answer: 3.9" in box(chapter, NUMBER).inner_text()
        answer(chapter, NUMBER, "")
    chapter.get_by_role("button", name="Clear this page").tap()
    assert (count(chapter), chapter.evaluate("localStorage.length")) == ("0 of 4 done.", 0)
    chapter.get_by_role("button", name="Undo").tap()
    assert count(chapter).startswith("1 of 4")


def put(page, exercise, **record):
    name = f"hivlib-answer {page.evaluate('new URL(`.`, location).pathname')} {exercise}"
    page.evaluate("(items) => Object.assign(localStorage, items) && 0", {name: json.dumps(record)})


def stored(page):
    items = page.evaluate("({...localStorage})").items()
    return {name.split()[-1]: json.loads(record) for name, record in items}


def test_a_tick_that_the_second_release_stored_survives_a_retry(chapter):
    put(chapter, NUMBER, version=1, answer="3.9", marked=True)
    chapter.reload()
    answer(chapter, NUMBER, "7")
    record = {"version": 1, "answer": "7", "marked": True, "checked": ["3.9"]}
    assert stored(chapter) == {NUMBER: record}


@pytest.mark.parametrize("promised", [False, True])
def test_a_reader_is_told_once_if_the_browser_will_not_promise(chapter, promised):
    chapter.add_init_script(f"""navigator.storage.persisted = async () => false;
        navigator.storage.persist = async () => {json.dumps(promised)}""")
    chapter.reload()
    warning = chapter.get_by_text("has not promised to keep them")
    expect(warning).to_be_visible()
    answer(chapter, NUMBER, "3.9")
    answer(chapter, FORMULA, "μ")
    expect(warning).to_have_count(int(not promised))
    expect(chapter.get_by_text("may delete your answers")).to_have_count(int(not promised))


def save_file(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save answers to a file").tap()
    return download.value.path().read_bytes()


def load_file(page, contents):
    outcome = page.locator(".hiv-outcome")
    outcome.evaluate("(x) => x.replaceChildren()")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Load answers from a file").tap()
    chooser.value.set_files({"name": "a.json", "mimeType": "application/json", "buffer": contents})
    expect(outcome).not_to_be_empty()
    return outcome.inner_text()


def file_of(answers, version=1):
    return json.dumps({"format": "hivlib-answers", "version": version, "answers": answers}).encode()


def test_a_file_takes_answers_to_another_device_and_erases_nothing(chapter, book, tmp_path):
    answer(chapter, NUMBER, "3.9")
    answer(chapter, FORMULA, "μ")
    for exercise in ["7.1", "7.2"]:
        put(chapter, exercise, version=1, answer="β", marked=True)
    contents = save_file(chapter)
    assert json.loads(contents)["version"] == 1

    chapter.evaluate("localStorage.clear()")
    chapter.goto((shutil.copytree(book, tmp_path / "other") / "index.html").as_uri())
    answer(chapter, NUMBER, "7")
    box(chapter, PYTHON).get_by_role("textbox").fill("10.3")
    put(chapter, "7.2", version=2, answer="later")
    said = "Loaded 4 answers. This browser already had a different answer for 2, and kept it."
    assert load_file(chapter, contents) == said
    assert count(chapter).startswith("1 of 4")  # the other device's tick
    after = stored(chapter)
    expected = {NUMBER: "7", FORMULA: "μ", PYTHON: "10.3", "7.1": "β", "7.2": "later"}
    assert {name: record["answer"] for name, record in after.items()} == expected
    assert load_file(chapter, contents) == said and stored(chapter) == after


def test_what_a_file_holds_stays_text(chapter):
    text = '"><img src=x onerror=document.title=1>'
    state = {"answer": text, "marked": True, "checked": [text]}
    assert load_file(chapter, file_of({NUMBER: state, CHOICE: state})) == "Loaded 2 answers."
    assert box(chapter, NUMBER).get_by_role("textbox").input_value() == text
    assert chapter.locator("img").count() == 0 and count(chapter) == "0 of 4 done."


def test_a_bad_file_is_explained_and_changes_nothing(chapter):
    good = {FORMULA: {"answer": "μ", "marked": True}}
    answer(chapter, NUMBER, "3.9")
    before = stored(chapter)
    for contents, words in [
        (b"", "not a file of answers"),
        (b"null", "not a file of answers"),
        (b'{"cells": []}', "not a file of answers"),
        (file_of(good)[:-5], "damaged"),
        (file_of(good) + b" " * 10**6, "not a file of answers"),
        (file_of(good, version=2), "newer edition"),
        (file_of(good, version=None), "damaged"),
        (file_of([]), "damaged"),
        (file_of(good | {NUMBER: None}), "damaged"),
        (file_of(good | {NUMBER: {"answer": 7, "marked": True}}), "damaged"),
        (file_of(good | {"a name": good[FORMULA]}), "damaged"),
    ]:
        said = load_file(chapter, contents)
        assert words in said and said.endswith("Nothing was changed.")
    assert stored(chapter) == before


def test_a_full_browser_can_still_save_a_file_and_says_what_it_cannot_load(chapter):
    chapter.get_by_role("button", name="Save answers to a file").tap()
    assert chapter.get_by_text("no answers to save").is_visible()
    chapter.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); } }")
    answer(chapter, NUMBER, "3.9")
    assert "could not store 1 answer." in load_file(chapter, save_file(chapter))


def test_only_an_exercise_that_needs_python_says_so_and_shows_code(chapter):
    for words in ("needs Python", "start = 1"):
        assert [n for n in SCHEMES if words in box(chapter, n).inner_text()] == [PYTHON]
    assert "answer = " not in chapter.content() and "three dots" not in chapter.content()


def test_axe_finds_nothing_in_the_boxes(chapter):
    answer(chapter, NUMBER, "3.9")
    answer(chapter, FORMULA, "μ²/β")
    found = Axe().run(chapter, context="hiv-check, hiv-progress", options={"preload": False})
    assert found.response["violations"] == []


def test_without_scripts_one_line_says_why(browser, book):
    page = browser.new_page(java_script_enabled=False)
    page.goto((book / "index.html").as_uri())
    assert page.locator("hiv-check :is(input, button)").count() == 0
    assert page.get_by_text("Answers cannot be marked here").count() == len(SCHEMES)
    assert page.get_by_text("Three").is_visible()


def test_paper_has_the_choices_and_no_controls(chapter, book):
    def assert_printable():
        assert (
            chapter.locator(":is(hiv-check, hiv-progress) :is(input, button):visible").count() == 0
        )
        text = chapter.locator("body").inner_text()
        assert "C. Three" in text and "Your answer" not in text and "cannot be marked" not in text

    chapter.emulate_media(media="print")
    assert_printable()
    source = BeautifulSoup((book / "index.html").read_bytes(), "html.parser")
    article = one_page.printable(chapter.url, source.section)
    chapter.set_content(f"<style>{one_page.STYLE.read_text(encoding='utf-8')}</style>{article}")
    assert_printable()


def test_the_course_has_a_box_for_every_exercise_and_no_dead_cell(site):
    for path in NOTEBOOKS:
        page = BeautifulSoup((site / f"{page_of(path)}.html").read_bytes(), "html.parser")
        assert [x["exercise"] for x in page.select("hiv-check[data-scheme]")] == asked_in(path)
        assert not page.select(".tag_exercise") and "waiting for you" not in page.text, path
