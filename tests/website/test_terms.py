"""A term of the glossary shows its meaning, at its first use in a lesson's running prose."""

import re

import glossary
import pytest
import terms
from chapters import ROOT
from playwright.sync_api import expect

NAMES = [
    "Incidence",
    "Standard incidence",
    "Matrix",
    "Latent",
    "ART, antiretroviral therapy",
    "Stochastic, or chance, model",
]
ENTRIES = [glossary.Entry(name, f"term-{i}", "Its meaning.") for i, name in enumerate(NAMES)]


def marks(body, lesson="01"):
    return re.findall(r'class="hiv-term"[^>]*>(.*?)</a>', terms.marked(body, ENTRIES, lesson, "g"))


@pytest.mark.parametrize(
    ("prose", "expected"),
    [
        ("Incidence &amp;\nmore <em>incidence</em>", ["Incidence"]),
        ("standard incidence, standard incidence", ["standard incidence"]),
        ("Two matrices and a chance model", ["matrices", "chance model"]),
        ("The art of coincidence, by chance, and low-incidence ART", ["ART"]),
    ],
)
def test_only_the_first_use_of_a_whole_name_is_marked(prose, expected):
    assert marks(f"<p>{prose}</p>") == expected


@pytest.mark.parametrize(
    "other",
    [
        "<h2>matrix</h2>",
        '<p><a title="a > matrix">matrix</a><br><code>matrix</code></p>',
        '<p><span class="math x">matrix</span></p>',
        "<hiv-check><ul><li><p>matrix</p></li></ul></hiv-check>",
        "<details><summary>Hint</summary><p>matrix</p></details>",
        '<ul class="simple about-code"><li><p>matrix</p></li></ul>',
    ],
)
def test_only_running_prose_is_marked(other):
    assert marks(f"<section>{other}<p>Matrices</p></section>") == ["Matrices"]


def test_a_word_with_another_sense_is_marked_only_where_it_has_the_glossarys():
    assert [marks("<p>latent</p>", lesson) for lesson in ["06", "07"]] == [["latent"], []]
    written = (ROOT / "book/glossary.md").read_text(encoding="utf-8")
    names = set(re.findall(r"^\[(.*?)(?:, \$.*\$)?\]", written, re.M))
    assert {*glossary.ONLY_IN, *glossary.WORDS} <= names


def test_a_meaning_opens_and_closes_by_touch_and_by_keyboard(page, site):
    page.goto((site / "notebooks/02-adu.html").as_uri())
    term = page.locator('.hiv-term[href$="#term-mass-action"]')
    note = page.get_by_role("dialog", name="Mass action")
    term.tap()
    expect(note.locator("mjx-math")).to_be_visible()
    expect(note).to_be_in_viewport(ratio=1)
    page.locator("article h1").tap()
    expect(note).to_have_count(0)
    term.press("Enter")
    expect(note).to_be_focused()
    page.keyboard.press("Escape")
    expect(note).to_have_count(0)
    expect(term).to_be_focused()
    for key in ["Enter", "Tab", "Enter"]:
        page.keyboard.press(key)
    page.wait_for_url("**/glossary.html#*")
    expect(page.locator("dt:target")).to_contain_text("Mass action")
    assert page.errors == []


def test_the_slides_and_the_search_have_no_marks(site):
    assert "hiv-term" not in (site / "slides/02-adu.html").read_text(encoding="utf-8")
    found = (site / "_static/sections.js").read_text(encoding="utf-8")
    assert found.count("The rate at which one susceptible person becomes infected.") == 1
