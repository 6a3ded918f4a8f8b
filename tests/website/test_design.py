"""The built book's design: the code switch, the cards, the openings and the previews of links."""

import json
import re
from functools import cache
from types import SimpleNamespace

import pytest
import sharing
from bs4 import BeautifulSoup
from chapters import CHAPTERS, NOTEBOOKS, page_of, pages
from PIL import Image

HIDDEN = ".about-code, .tag_about-code, .hiv-has-code tr > :nth-child(2)"
VISIBLE_CODE = """() => [...document.querySelectorAll("article .highlight-ipython3, \
    article .highlight-python")].filter((x) => x.checkVisibility()).length"""


@cache
def article(site, path):
    markup = (site / f"{page_of(path)}.html").read_text(encoding="utf-8")
    return BeautifulSoup(re.search("<article.*</article>", markup, re.S)[0], "html.parser")


def open_lesson(page, site, name="03-kgosimore"):
    page.goto((site / f"notebooks/{name}.html").as_uri())
    page.evaluate("document.querySelectorAll('article details').forEach((x) => (x.open = true))")
    return page.get_by_role("switch", name="Hide code")


def test_an_exercise_is_one_card_with_its_question_boxes_hint_and_solution(site):
    for path in NOTEBOOKS:
        page = article(site, path)
        cards = page.select(".hiv-exercise")
        assert len(cards) == len(page.select("[id^=question-]")), path.name
        for card in cards:
            assert card.get_text().strip().startswith("Exercise ")
            assert [x.get_text() for x in card.select("summary")][-1] == "Solution"
            assert not card.select(".hiv-exercise, section")
        parts = [*page.select("hiv-check"), *page.find_all("summary", string=["Hint", "Solution"])]
        assert all(part.find_parent(class_="hiv-exercise") for part in parts), path.name


def test_imports_are_folded(site):
    for path in NOTEBOOKS:
        first = article(site, path).select_one(".cell_input")
        assert "import " in first.get_text()
        assert first.parent.name == "details" and not first.parent.has_attr("open"), path.name


def test_a_lesson_opens_with_its_number_and_its_aims(site):
    for path in CHAPTERS:
        page = article(site, path)
        assert (
            page.select_one("h1 .hiv-chapter").get_text()
            == f"{path.stem.split('-')[0].lstrip('0')}. "
        )
        assert len(page.select(".hiv-aims li")) >= 3, path.name


def test_without_its_code_a_lesson_names_none(site):
    """But for an exercise, which may need Python, or give the letters to type."""
    named = {}
    for path in CHAPTERS:
        page = article(site, path)
        exempt = page.select(f"{HIDDEN}, .hiv-exercise, table")
        unseen = {id(code) for part in exempt for code in part.find_all("code")}
        names = {code.get_text() for code in page.find_all("code") if id(code) not in unseen}
        named[path.name] = names - {"hivlib", "sympy"}
    assert {lesson: names for lesson, names in named.items() if names} == {}


def test_the_switch_hides_all_the_code_and_no_result(page, site):
    switch = open_lesson(page, site)
    results = page.locator(".cell:not(.tag_about-code) > .cell_output:visible")
    before = results.count()
    assert page.evaluate(VISIBLE_CODE) > 20 and not switch.is_checked()
    switch.click()
    assert page.evaluate(VISIBLE_CODE) == 0 and switch.is_checked()
    assert results.count() == before > 10
    assert page.locator("th:visible", has_text="In code").count() == 0
    switch.press("Space")
    assert page.evaluate(VISIBLE_CODE) > 20
    page.set_viewport_size({"width": 320, "height": 600})
    assert page.evaluate("document.documentElement.scrollWidth") == 320
    assert page.errors == []


def test_the_switch_is_remembered_and_keeps_the_readers_place(page, site):
    switch = open_lesson(page, site)
    heading = page.locator("#stability > h2")
    heading.evaluate("(x) => x.scrollIntoView()")
    switch.evaluate("(x) => x.click()")
    assert 0 <= heading.bounding_box()["y"] < 400
    assert json.loads(page.evaluate("localStorage['hivlib-code']")) == {
        "version": 1,
        "hidden": True,
    }
    assert open_lesson(page, site, "02-adu").is_checked()
    assert page.evaluate(VISIBLE_CODE) == 0
    page.goto((site / "book/setup.html").as_uri())  # whose commands are its subject
    assert page.get_by_role("switch").count() == 0
    assert page.locator("article pre").first.is_visible()
    page.evaluate("localStorage['hivlib-code'] = '{damaged'")
    assert not open_lesson(page, site, "02-adu").is_checked()
    assert page.errors == []  # among them, any from leaving a page at its top


def test_every_page_has_a_preview_for_a_shared_link(site):
    for name in pages():
        file = site / f"{name}.html"
        head = BeautifulSoup(file.read_bytes().partition(b"</head>")[0], "html.parser")
        facts = {x["property"]: x["content"] for x in head.select("meta[property]")}
        assert head.title.get_text().startswith(facts["og:title"])
        assert 20 < len(facts["og:description"]) <= 200 and "\\" not in facts["og:description"]
        assert facts["og:image"].endswith(sharing.PICTURE)
    assert Image.open(site / sharing.PICTURE).size == (1200, 630)


@pytest.mark.parametrize(
    "base, repository, home",
    [
        ("", "", ""),
        ("", "https://git.example/ama/hiv", ""),
        ("", "https://github.com/Ama/HIV", "https://ama.github.io/HIV/"),
        ("", "https://github.com/Ama/ama.github.io", "https://ama.github.io/"),
        ("https://uni.example/hiv", "https://github.com/Ama/HIV", "https://uni.example/hiv/"),
    ],
)
def test_the_previews_picture_is_at_the_public_address(base, repository, home):
    config = SimpleNamespace(html_baseurl=base, html_theme_options={"repository_url": repository})
    assert sharing.home(SimpleNamespace(config=config)) == home


def test_a_links_target_stays_in_view_while_the_cards_above_it_take_shape(page, site):
    page.goto((site / "notebooks/03-kgosimore.html").as_uri() + "#more-practice")
    for section in ["more-practice", "stability", "what-each-term-means"]:
        if not page.url.endswith(section):
            page.locator(".secondary-toggle").tap()
            page.locator(f"dialog[open] a[href='#{section}']").tap()
        page.evaluate("MathJax.startup.promise")
        page.evaluate("""async () => {
            for (let i = 0; i < 20; i++) await new Promise(requestAnimationFrame);
        }""")
        assert 56 <= page.locator(f"#{section} > h2").bounding_box()["y"] < 200, section
