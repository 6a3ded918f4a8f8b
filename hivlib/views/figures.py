"""The course's figure style, and figures as captioned pictures with a text alternative."""

import base64
import io
import os
import textwrap
import warnings
from dataclasses import dataclass
from typing import Any

import matplotlib.pyplot as plt
from cycler import cycler
from IPython.display import display
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from ..model import Model
from .colours import COLOURS, DASHES
from .markup import Html

LETTERS_PER_INCH = 14  # in a caption
STYLE: Any = {
    "figure.figsize": (5.6, 3.5),
    "figure.constrained_layout.use": True,
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.prop_cycle": cycler(color=COLOURS * len(DASHES), linestyle=DASHES * len(COLOURS)),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e6e6",
    "lines.linewidth": 2,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "legend.handlelength": 2.6,
}


def time_label(model: Model) -> str:
    return f"time ({model.time_unit})" if model.time_unit else "time"


def use_style() -> None:
    """Give every matplotlib figure from now on the course's colours, dashes and size."""
    plt.rcParams.update(STYLE)


@dataclass(frozen=True, repr=False)
class Picture(Html):
    """A captioned figure. An export to LaTeX or PDF drops HTML, so it has a PNG form too."""

    figure: Figure
    caption: str

    def _repr_png_(self) -> bytes | None:
        if os.getenv("HIVLIB_WEBSITE"):  # which shows the HTML, and builds a fifth faster for it
            return None
        figure, png = self.figure, io.BytesIO()
        figure.set_layout_engine("none")  # it is laid out already
        lines = textwrap.fill(self.caption, int(LETTERS_PER_INCH * figure.get_figwidth()))
        caption = figure.text(0.5, -0.02, lines, ha="center", va="top", size=9, parse_math=False)
        with warnings.catch_warnings(action="ignore"):  # of a letter that the font lacks
            figure.savefig(png, format="png", dpi=130, facecolor="white", bbox_inches="tight")
        caption.remove()
        return png.getvalue()


def _set_plain_ticks_as_text(figure: Figure) -> None:
    """Only an axis with a power of ten needs formulas, and they take half of a figure's time."""
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        formatter = axis.get_major_formatter()
        if isinstance(formatter, ScalarFormatter):
            formatter.set_locs(list(axis.get_majorticklocs()))
            if not formatter.get_offset():
                formatter.set_useMathText(False)


def picture(figure: Figure, caption: str, alt: str) -> Picture:
    _set_plain_ticks_as_text(figure)
    svg = io.BytesIO()
    figure.set(dpi=130, facecolor="white")
    with plt.rc_context({"svg.hashsalt": "hivlib"}):  # savefig would draw it twice
        FigureCanvasSVG(figure).print_svg(svg, metadata={"Date": None})
    width, height = (f"{inches * 105:.0f}" for inches in figure.get_size_inches())
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
    fit = "max-width:100%;height:auto"
    image = Html.wrap("img", src=source, alt=alt, width=width, height=height, style=fit)
    below = Html.wrap("figcaption", caption) if caption else ""
    whole = Html.wrap("figure", image, below, class_="hiv-figure", style="margin:0.5em 0")
    return Picture(whole.markup, figure, caption)


def show(caption: str, alt: str = "") -> None:
    """Display the current figure above a caption. ``alt`` describes it for those who cannot see."""
    figure = plt.gcf()
    plt.close(figure)
    display(picture(figure, caption, alt or caption))
