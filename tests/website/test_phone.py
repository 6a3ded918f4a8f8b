"""The site on a small screen, under a finger, in the dark theme and from the keyboard."""

import re

import legible
import pytest
import searching
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

expect.set_options(timeout=30_000)
LONG = "notebooks/long.html"
FRAMES = """async (count) => {
  while (count--) await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
}"""
TOP = "(node) => node.getBoundingClientRect().top"
UNCOVERED = """(node) => {
  const {left, right, top, bottom} = node.getBoundingClientRect();
  const at = (y) => node.contains(document.elementFromPoint((left + right) / 2, y));
  return at(top + 2) && at(bottom - 2);
}"""
LINES_OF_EACH_NAME = """(code) => {
  const [texts, counts] = [document.createTreeWalker(code, NodeFilter.SHOW_TEXT), []];
  while (texts.nextNode())
    for (const name of texts.currentNode.data.matchAll(/\\w+/g)) {
      const range = new Range();
      range.setStart(texts.currentNode, name.index);
      range.setEnd(texts.currentNode, name.index + name[0].length);
      counts.push(range.getClientRects().length);
    }
  return counts;
}"""
WITHOUT_ANCHORING = """CSS.supports = () => false;
addEventListener("DOMContentLoaded", () => {
  for (const node of [document.documentElement, document.body]) node.style.overflowAnchor = "none";
});"""


@pytest.fixture
def chapter(page, small_site):
    page.goto((small_site / LONG).as_uri())
    yield page
    assert page.errors == []


def settle(page):
    page.evaluate("MathJax.startup.promise")
    page.evaluate(FRAMES, 20)


def reach_the_slider(page):
    page.locator("hiv-explorer").scroll_into_view_if_needed()
    expect(page.locator(".hiv-r0")).to_contain_text("=")
    settle(page)
    page.get_by_role("slider").focus()
    page.evaluate(FRAMES, 3)
    return page.get_by_role("slider")


def swipe(page, slider, share, across, down):
    box = slider.bounding_box()
    x, y = box["x"] + 8 + share * (box["width"] - 16), box["y"] + box["height"] / 2
    device = page.context.new_cdp_session(page)
    for step in range(6 if across or down else 1):
        point = {"x": x + across * step / 5, "y": y + down * step / 5}
        kind = "touchMove" if step else "touchStart"
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        page.evaluate(FRAMES, 1)
    device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.evaluate(FRAMES, 5)


@pytest.mark.parametrize(
    ("from_thumb", "across", "down", "moves"),
    [(0.3, 0, -90, False), (0.3, 0, 0, False), (0.03, 5, -90, False), (0.03, 80, 5, True)],
    ids=["scroll from the track", "tap the track", "scroll from the thumb", "drag the thumb"],
)
def test_only_a_drag_of_the_thumb_moves_a_slider(chapter, from_thumb, across, down, moves):
    slider = reach_the_slider(chapter)
    thumb = slider.evaluate("(x) => (x.value - x.min) / (x.max - x.min)")
    steps, r0 = slider.input_value(), chapter.locator(".hiv-r0").inner_text()
    scrolled = chapter.evaluate("scrollY")
    swipe(chapter, slider, thumb + from_thumb, across, down)
    assert (slider.input_value() != steps) == moves
    assert (chapter.locator(".hiv-r0").inner_text() != r0) == moves
    assert (chapter.evaluate("scrollY") > scrolled) == (down < 0)
    steps = slider.input_value()
    slider.click(position={"x": 2, "y": 14})  # a mouse may still use the track
    assert slider.input_value() != steps


@pytest.mark.parametrize("size", [(390, 560), (640, 360)], ids=["phone", "zoomed to 200%"])
def test_every_chart_is_in_view_with_the_slider(chapter, size):
    chapter.set_viewport_size({"width": size[0], "height": size[1]})
    slider = reach_the_slider(chapter)
    slider.evaluate("(x) => x.scrollIntoView({block: 'end'})")
    parts = [
        slider,
        chapter.locator(".hiv-status"),
        *chapter.locator(".hiv-explorer svg[role]").all(),
    ]
    assert [part.evaluate(UNCOVERED) for part in parts] == [True] * 4
    chapter.evaluate("scrollBy(0, 60)")
    assert all(part.evaluate(UNCOVERED) for part in parts[1:])

    chapter.get_by_role("button", name="Reset").focus()
    chapter.evaluate("scrollBy(0, 200)")
    chapter.keyboard.press("Shift+Tab")
    chapter.evaluate(FRAMES, 3)
    assert chapter.locator(":focus").evaluate(UNCOVERED)

    chapter.set_viewport_size({"width": 1280, "height": 1200})
    slider.scroll_into_view_if_needed()
    expect(chapter.locator(".hiv-stage")).to_have_count(0)
    assert slider.evaluate(TOP) < parts[1].evaluate(TOP)


def test_charts_that_cannot_all_fit_take_turns(chapter):
    chapter.set_viewport_size({"width": 320, "height": 400})
    reach_the_slider(chapter)
    charts = chapter.locator(".hiv-explorer svg[role]").all()
    assert [chart.is_visible() for chart in charts] == [True, False]
    chapter.get_by_role("button", name="Next chart").press("Enter")
    assert [chart.is_visible() for chart in charts] == [False, True]


def test_the_contents_close_at_the_chosen_section(chapter):
    chapter.locator(".secondary-toggle").tap()
    chapter.locator("dialog[open]").get_by_role("link", name="The threshold").tap()
    expect(chapter.locator("dialog[open]")).to_have_count(0)
    settle(chapter)
    assert chapter.get_by_role("heading", name="The threshold").evaluate(UNCOVERED)


def test_a_reload_keeps_the_place(chapter):
    for step in [0, 8, 16, 24]:
        line = chapter.get_by_text(f"Step {step}:")
        line.evaluate("(x) => x.scrollIntoView()")
        settle(chapter)
    before = line.evaluate(TOP)
    chapter.reload()
    settle(chapter)
    assert line.evaluate(TOP) == pytest.approx(before, abs=12)


@pytest.mark.parametrize("script", ["", WITHOUT_ANCHORING], ids=["anchoring", "no anchoring"])
def test_scrolling_up_does_not_jump(page, small_site, script):
    page.add_init_script(script)
    page.goto((small_site / LONG).as_uri())
    line = page.get_by_text("Step 29:")
    line.evaluate("(x) => x.scrollIntoView()")
    settle(page)
    for _ in range(6):
        before = line.evaluate(TOP)
        page.evaluate("scrollBy(0, -250)")
        settle(page)
        assert line.evaluate(TOP) - before == pytest.approx(250, abs=3)


def test_the_dark_theme_has_dark_figures_and_prints_as_the_light_one(chapter):
    colour = "getComputedStyle(document.querySelector('article p')).color"
    light = chapter.evaluate(colour)
    chapter.evaluate("document.documentElement.dataset.theme = 'dark'")
    expect(chapter.locator("hiv-explorer img")).to_have_attribute("src", re.compile("#dark$"))
    chapter.evaluate(f"addEventListener('beforeprint', () => {{ window.printed = {colour}; }})")
    chapter.pdf(page_ranges="1")
    assert chapter.evaluate("printed") == light != chapter.evaluate(colour)


def test_every_button_of_the_header_shows_its_focus(chapter):
    chapter.keyboard.press("Tab")
    buttons = chapter.locator(".bd-header-article button:visible").all()
    assert len(buttons) >= 4
    for button in buttons:
        button.focus()
        expect(button).to_have_css("outline-style", "solid")


def test_labels_headers_and_marked_words_pass_axe_in_the_dark(page, small_site):
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 1280, "height": 800})
    rules = ["label-content-name-mismatch", "empty-table-header"]
    for name, more in [(LONG, []), ("search.html?q=fill", ["color-contrast"])]:
        page.goto(f"{small_site.as_uri()}/{name}")
        found = Axe().run(page, options={"runOnly": rules + more}).response["violations"]
        assert [node["html"] for fault in found for node in fault["nodes"]] == []


def test_code_wraps_between_names(chapter):
    code = chapter.locator("pre", has_text="spectral_radius")
    assert code.evaluate(LINES_OF_EACH_NAME) == [1] * 6
    assert code.evaluate("(x) => x.scrollWidth <= x.clientWidth")
    assert "with_values(transmission_rate=other_model.next_generation()" in code.inner_text()


def test_a_blank_header_keeps_its_width():
    row = '<th colspan="2" halign="left"></th><th>a</th><thead></thead>'
    assert legible.without_empty_headers(row) == '<td colspan="2"></td><th>a</th><thead></thead>'


@pytest.mark.parametrize("query", ["R0 rising", "R₀ step", "r_0 beta step", "β rises"])
def test_search_quotes_plain_words_and_leads_to_the_section(page, small_site, query):
    page.goto(f"{small_site.as_uri()}/search.html?q={query}")
    icon, box = (
        page.locator(f".bd-search-container form {x}").bounding_box() for x in ["i", "input"]
    )
    assert icon["x"] + icon["width"] <= box["x"]
    first = page.locator("ul.search li").first
    expect(first).to_contain_text("Step 0: R₀ rises with β, as … does. … Step 1")
    first.get_by_role("link").click()
    page.wait_for_load_state()
    settle(page)
    expect(page.get_by_role("heading", name="The threshold")).to_be_in_viewport()
    expect(page.get_by_text("Step 0:").locator("mjx-math")).to_have_count(3)
    assert page.errors == []


def test_the_course_comes_before_the_library_unless_code_is_sought(page, small_site):
    body = r"""<section id="a"><h1>Lesson</h1><p>Find <span class="math">\(R_0\)</span>.</p>
      <pre>model.with_values()</pre><details>The answer is R0 = 3.</details></section>
      <dl class="py"><dt id="hivlib.Model.r0">r0()</dt><dd>R0, the R0 of with_values.</dd></dl>"""
    listing = f"window.hivSections = {{'a.html': {searching.sections(body)}}}"
    page.route("**/sections.js*", lambda route: route.fulfill(body=listing))
    for query, titles in [
        ("R0", ["Lesson", "Model.r0"]),
        ("with_values", ["Model.r0", "Lesson"]),
        ("<b>[(*", []),
    ]:
        page.goto(f"{small_site.as_uri()}/search.html?q={query}")
        assert page.locator("ul.search a").all_inner_texts() == titles
        assert "answer" not in page.locator("#search-results").inner_text()
    assert page.errors == []
