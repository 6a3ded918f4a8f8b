"""One file holds a figure's light colours and its dark ones."""

import base64
import io
import re

import dark
import pytest
from matplotlib.figure import Figure
from PIL import Image
from playwright.sync_api import expect

from hivlib.views.figures import picture

NAVY = "#102040"  # outside the palette


def colours_in(image):
    """Those that cover more than a few pixels."""
    shot = Image.open(io.BytesIO(image.screenshot())).convert("RGB")
    return {bytes(colour).hex() for count, colour in shot.getcolors(10**6) if count > 200}


@pytest.mark.parametrize(
    ("ending", "expected"),
    [
        ("", {"ffffff", "000000", "0072b2", "c45500"}),
        ("#dark", {"14181e", "e8eaed", "4aa8e8", "ff9147"}),
    ],
)
def test_paper_text_lines_and_markers_change_and_other_colours_stay(page, ending, expected):
    figure = Figure(figsize=(3, 3))
    ax = figure.add_axes(
        (0, 0, 1, 1), frameon=False, xticks=[], yticks=[], xlim=(0, 4), ylim=(0, 4)
    )
    ax.plot([0, 4], [1, 1], color="#0072b2", linewidth=10)
    ax.plot([0, 4], [2, 2], color=NAVY, linewidth=10)
    ax.plot(1, 3, "x", color="#c45500", markersize=30, markeredgewidth=10)
    ax.text(2, 2.5, "H", size=70)
    svg = base64.b64decode(re.search('base64,([^"]+)', picture(figure, "", "").markup)[1])
    data = base64.b64encode(dark.with_dark_colours(svg)).decode()
    page.set_content(f'<img src="data:image/svg+xml;base64,{data}{ending}">')
    assert colours_in(page.locator("img")) >= expected | {NAVY[1:]}


def test_figures_follow_the_system_and_the_button_but_print_and_download_light(small_site, page):
    page.set_viewport_size({"width": 1280, "height": 800})
    page.emulate_media(color_scheme="dark")
    page.goto((small_site / "notebooks/long.html").as_uri())
    image, light, in_dark = (
        page.locator(".hiv-figure img"),
        re.compile(r"\.svg$"),
        re.compile("#dark$"),
    )
    expect(image).to_have_attribute("src", in_dark)
    expect(page.locator(".hiv-download")).to_have_attribute("href", light)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(image).to_have_attribute("src", light)
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    expect(image).to_have_attribute("src", in_dark)
    page.emulate_media(color_scheme="light")
    expect(image).to_have_attribute("src", light)
    page.locator(".theme-switch-button:visible").first.click()
    expect(image).to_have_attribute("src", in_dark)
