"""The welcome page's map: its cards, the routes, the reader's progress and "Continue"."""

import json
import re

import pytest
import thumbnails
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from chapters import CHAPTERS
from playwright.sync_api import expect

from hivlib.teaching import checker

WELCOME = "book/welcome.html"
RIGHT = {"answer": "μ(μ + α)/β", "marked": True}  # for the exercise that was released as 2.2
STORAGE_OFF = "Object.defineProperty(window, 'localStorage', {get() { throw new Error('off'); }})"


def card(page, name):
    return page.locator(f'.hiv-lesson[data-page="notebooks/{name}"]')


def button(page):
    return page.locator(".hiv-onward .hiv-go")


def open_with(page, site, items):
    """The welcome page, for a reader who has these items. {} stands for the book's path."""
    page.goto((site / WELCOME).as_uri())
    book = page.evaluate("new URL('..', location).pathname")
    items = {name.format(book): json.dumps(item) for name, item in items.items()}
    page.evaluate("(items) => Object.assign(localStorage, items) && 0", items)
    page.reload()


def test_each_lesson_has_a_small_picture_of_its_own():
    pictures = {thumbnails.thumbnail(f"notebooks/{path.stem}") for path in CHAPTERS}
    assert len(pictures - {thumbnails.thumbnail("notebooks/13-mine")}) == len(CHAPTERS)
    assert max(map(len, pictures)) < 2000


def test_a_lesson_that_is_added_gets_a_card_and_one_that_is_dropped_has_no_link(small_site):
    page = BeautifulSoup((small_site / WELCOME).read_bytes(), "html.parser")
    assert "../notebooks/long.html" in [x["href"] for x in page.select(".hiv-map svg + div a")]
    assert "3. Botswana" in [x.text for x in page.select(".hiv-absent .hiv-name")]
    assert page.select(".hiv-absent a") == []


def test_without_scripts_the_map_has_its_links_and_the_routes_their_advice(browser, site):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((site / WELCOME).as_uri())
        expect(page.locator(".hiv-map").get_by_role("link")).to_have_count(len(CHAPTERS))
        expect(page.get_by_text("Skipping them saves")).to_be_visible()
        assert page.get_by_role("radio").count() == 0


def test_a_route_marks_its_lessons_and_steers_continue(page, site):
    place = {"page": "notebooks/01b-by-hand", "section": "the-jacobian"}
    earlier = {"page": "notebooks/03-kgosimore", "section": "the-model"}
    open_with(page, site, {"hivlib-reader {}": {"version": 1, "places": [place, earlier]}})
    expect(button(page)).to_have_attribute("href", re.compile("01b-by-hand.html#the-jacobian$"))
    page.get_by_role("radio", name="The public-health route").check()
    page.reload()
    names = page.locator("[data-on-route] .hiv-name").all_inner_texts()
    assert [x.split(".")[0] for x in names] == ["1", "2", "3", "5b", "8", "9", "12"]
    expect(button(page)).to_have_attribute("href", re.compile("03-kgosimore.html#the-model$"))
    expect(page.locator(".hiv-onward")).to_contain_text("After that: 5b.")
    expect(page.get_by_text("Skipping them saves")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.errors == []


def test_answers_from_version_1_1_count_as_on_the_lessons_page_until_they_are_cleared(page, site):
    answers = {"2.2": RIGHT, "2.1": {"answer": "-7", "marked": True}}
    open_with(
        page, site, {f"hivlib-answer {{}} {x}": {"version": 1, **y} for x, y in answers.items()}
    )
    count = card(page, "02-adu").locator(".hiv-count").inner_text().strip()
    assert count.startswith("1 of ")
    page.locator(".hiv-resume").get_by_role("link", name="Continue with 2.").click()
    page.wait_for_url("**/02-adu.html#*")
    expect(page.locator("hiv-progress").first).to_contain_text(count)
    page.get_by_role("button", name="Clear this page").click()
    page.go_back()
    expect(card(page, "02-adu")).not_to_contain_text(count)


def test_loading_a_file_renews_the_map(page, site):
    page.goto((site / WELCOME).as_uri())
    expect(button(page)).to_have_text("Start with 1. Primer")
    answers = {"2.2": {"answer": "β", "marked": False, "checked": [RIGHT["answer"]]}}
    file = json.dumps({"format": "hivlib-answers", "version": 1, "answers": answers}).encode()
    upload = {"name": "answers.json", "mimeType": "application/json", "buffer": file}
    page.locator("[type=file]").set_input_files(upload)
    expect(card(page, "02-adu")).to_contain_text(re.compile(r"\D1 of \d+ done"))


def test_continue_leads_to_the_section_last_read_and_leaves_the_epidemic_in_view(page, small_site):
    page.set_viewport_size({"width": 390, "height": 664})
    page.goto((small_site / "notebooks/long.html").as_uri())
    page.evaluate("location.hash = 'the-threshold'")
    page.wait_for_function("JSON.stringify(localStorage).includes('the-threshold')")
    page.evaluate("scrollTo(0, 0)")
    page.goto((small_site / WELCOME).as_uri())
    for part in [page.locator(".hiv-resume a"), page.get_by_role("img").first]:
        expect(part).to_be_in_viewport(ratio=1)
    page.locator(".hiv-resume a").tap()
    page.wait_for_url("**/long.html#the-threshold")
    expect(page.get_by_role("heading", name="The threshold")).to_be_in_viewport()


@pytest.mark.parametrize(
    "item", ["junk", {"version": 1, "route": 7, "places": [None, 3]}, {"version": 2}, STORAGE_OFF]
)
def test_a_route_can_be_chosen_whatever_the_storage_holds(page, small_site, item):
    open_with(page, small_site, {"hivlib-reader {}": item})
    if item == STORAGE_OFF:
        page.add_init_script(STORAGE_OFF)
        page.reload()
    page.get_by_role("radio", name="The full course").check()
    expect(card(page, "long")).to_contain_text("On your route")
    if item == {"version": 2}:
        assert json.dumps(item) in page.evaluate("Object.values(localStorage)")


def test_a_finished_lesson_leads_on_to_the_next(page, site):
    page.goto((site / "notebooks/01-primer.html").as_uri())
    boxes = page.evaluate("""[...document.querySelectorAll("hiv-check")].map((box) =>
        [box.getAttribute("exercise"), box.id.replace("answer-", "")])""")
    items = {}
    for name, stored_as in boxes:
        answer = str(checker.key_for(name).answer)
        items[f"hivlib-answer {{}} {stored_as}"] = {"version": 1, "answer": answer, "marked": True}
    open_with(page, site, items)
    expect(card(page, "01-primer")).to_contain_text(f"{len(boxes)} of {len(boxes)} done")
    expect(button(page)).to_contain_text("Continue with 1b.")
    page.get_by_role("radio", name="The public-health route").check()
    expect(button(page)).to_contain_text("Continue with 2.")
    parts = ".hiv-resume, .hiv-routes, .hiv-onward, .hiv-map"
    found = Axe().run(page, context=parts, options={"preload": False})
    assert found.violations_count == 0, found.generate_report()
