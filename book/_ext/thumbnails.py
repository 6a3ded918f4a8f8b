"""A small picture of each lesson's idea, for its opening and for the welcome page's map.

None has a scale. Curves and sizes are computed from small models, and the rest are schematics.
`thumbnails.css` gives the three kinds of mark their colours.
"""

from collections.abc import Callable
from pathlib import Path
from random import Random

import first_page
import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import odeint

# It goes in the article, because the PDF takes nothing else from a page.
STYLE = f"<style>{Path(__file__).with_suffix('.css').read_text(encoding='utf-8')}</style>"
LEFT, RIGHT, TOP, BOTTOM = 8, 88, 8, 56  # of a chart, in a picture of 96 by 64
X = np.linspace(0, 1, 21)
COOL, WARM, GUIDE = "cool", "warm", "guide"


def path(kind: str, steps: str) -> str:
    return f'<path class="{kind}" d="{steps}"/>'


def disc(kind: str, x: float, y: float, radius: float) -> str:
    return f'<circle class="{kind}" cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}"/>'


def box(kind: str, x: float, y: float, width: float, height: float) -> str:
    size = f'width="{width:.1f}" height="{height:.1f}"'
    return f'<rect class="{kind}" x="{x:.1f}" y="{y:.1f}" {size} rx="2"/>'


def placed(x: float, y: float) -> tuple[float, float]:
    """Where a point lies in the picture, if both of the chart's axes run from 0 to 1."""
    return LEFT + x * (RIGHT - LEFT), BOTTOM - y * (BOTTOM - TOP)


def curve(kind: str, heights: ArrayLike, along: ArrayLike = X) -> str:
    points = map(placed, np.asarray(along), np.asarray(heights))
    return path(kind, "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points))


def level(height: float) -> str:
    return curve(f"{GUIDE} dashed", [height, height], [0, 1])


def chart(*marks: str) -> str:
    return path(GUIDE, f"M{LEFT},{TOP}V{BOTTOM}H{RIGHT}") + "".join(marks)


def two_waits() -> str:
    """The welcome page's epidemic grows with slow treatment, and fades with quick treatment."""
    model = first_page.epidemic()
    slow, quick = (model.with_values(wait=x).simulate(60 * X)["I"] for x in (6, 1.2))
    return chart(curve(WARM, slow / slow.max()), curve(COOL, quick / slow.max()))


def matrix() -> str:
    entries = [(WARM, 37, 21, 7), (COOL, 59, 21, 4), (COOL, 37, 43, 4), (WARM, 59, 43, 5.5)]
    discs = [disc(f"{kind} filled", x, y, radius) for kind, x, y, radius in entries]
    return path(GUIDE, "M28,8H22V56H28M68,8H74V56H68") + "".join(discs)


def two_incidences() -> str:
    """R0 against a town's size: in proportion under mass action, and otherwise constant."""
    ends = np.array([0, 1])
    return chart(level(0.55), curve(COOL, [0.28, 0.28], ends), curve(WARM, ends, ends))


def critical_rate() -> str:
    """The reproduction number falls through 1 as the rate of treatment rises."""
    untreated, treated, leaving = 2.5, 0.3, 0.2
    number = (untreated * leaving + treated * X) / (leaving + X)
    critical = leaving * (untreated - 1) / (1 - treated)
    crossing = disc(f"{WARM} filled", *placed(critical, 1 / untreated), 3.5)
    return chart(level(1 / untreated), curve(COOL, number / untreated), crossing)


def dilution() -> str:
    """Areas are numbers of people. Those with HIV double, in a population that grows faster."""
    marks = []
    for step, x in enumerate([12, 34, 70]):
        everyone, with_hiv = 6.5 * 3.1 ** (step / 2), 3.8 * 2 ** (step / 2)
        marks.append(disc(COOL, x, 52 - everyone, everyone))
        marks.append(disc(f"{WARM} filled", x, 52 - with_hiv, with_hiv))
    return "".join(marks)


def growing_up() -> str:
    child = disc(COOL, 18, 30, 4) + path(COOL, "M11,48v-4a7,7 0 0 1 14,0v4z")
    adult = disc(COOL, 75, 17, 6) + path(COOL, "M64,48v-10a11,11 0 0 1 22,0v10z")
    ageing = path(GUIDE, "M33,43H56m-4,-4l4,4l-4,4")
    return child + adult + ageing + path(WARM, "M61,16Q42,8 28,22m1,-6l-1,6l6,-1")


def fitted() -> str:
    """A logistic curve, among points that were drawn from it with errors."""
    rng, heights = Random(4), 0.9 / (1 + np.exp(4.5 - 9 * X))
    points = [placed(x, y + rng.gauss(0, 0.08)) for x, y in zip(X[4::3], heights[4::3])]
    return chart(curve(COOL, heights), *(disc(f"{WARM} filled", *x, 2) for x in points))


def nobody_at_risk() -> str:
    empty, infected = box(f"{COOL} dashed", 8, 19, 26, 26), box(f"{WARM} tinted", 62, 19, 26, 26)
    arrow = path(GUIDE, "M39,32H57m-4,-4l4,4l-4,4")
    return empty + arrow + infected + disc(f"{WARM} filled", 75, 32, 3)


def five_models() -> str:
    marks = []
    for row, boxes in enumerate([2, 3, 4, 4, 5]):
        y = 6 + 11 * row
        marks.append(box(f"{COOL} tinted", 9, y, 10, 7))
        for x in range(26, 9 + 17 * boxes, 17):
            marks += [path(GUIDE, f"M{x - 6},{y + 3.5}h5"), box(f"{WARM} tinted", x, y, 10, 7)]
    return "".join(marks)


def two_stories() -> str:
    """Two models follow the same data, and part when transmission is halved."""
    growth, plateau, change = 22, 0.85, 0.6

    def prevalence(leaving: float) -> np.ndarray:
        beta = growth + leaving
        at_risk = plateau * beta / growth

        def slope(p: float, t: float) -> float:
            return (beta / 2 if t > change else beta) * p * (1 - p / at_risk) - leaving * p

        return odeint(slope, 0.01, X)[:, 0]

    slow, quick = prevalence(2), prevalence(24)
    points = [disc(f"{GUIDE} filled", *placed(x, y), 2) for x, y in zip(X[2:13:2], slow[2:13:2])]
    return chart(curve(WARM, slow), curve(COOL, quick), *points)


def unequal_partners() -> str:
    partners = [(14, 16), (11, 42), (30, 55), (36, 8), (58, 14), (58, 50)]
    links = path(GUIDE, "".join(f"M35,31L{x},{y}" for x, y in partners) + "M82,20L84,44")
    others = [disc(f"{COOL} filled", x, y, 3) for x, y in [*partners, (82, 20), (84, 44)]]
    return links + "".join(others) + disc(f"{WARM} filled", 35, 31, 6.5)


def chance_runs() -> str:
    """Cases after each event, from two at first, with R0 = 1.5. Some runs die out."""
    rng, events, most, marks = Random(2082), 24, 12, []
    for _ in range(3):
        cases = [2]
        while cases[-1] and len(cases) <= events:
            cases.append(cases[-1] + (1 if rng.random() < 1.5 / 2.5 else -1))
        along = np.arange(len(cases)) / events
        marks.append(curve(WARM if cases[-1] else COOL, np.array(cases) / most, along))
    return chart(*marks)


def likelihood() -> str:
    """Of a prevalence, after 4 positive tests in 10. The 95% interval is shaded."""

    def relative(p: np.ndarray) -> np.ndarray:
        return (p / 0.4) ** 4 * ((1 - p) / 0.6) ** 6

    fine = np.linspace(0, 1, 41)
    inside = fine[relative(fine) > np.exp(-1.92)]
    shade = curve(f"{WARM} shade", [0, *relative(inside), 0], [inside[0], *inside, inside[-1]])
    return chart(shade, curve(COOL, relative(fine), fine), curve(WARM, [0, 0], inside[[0, -1]]))


def cascade() -> str:
    """Everyone living with HIV, and then 95% of each bar before."""
    heights = [(BOTTOM - TOP) * 0.95**step for step in range(4)]
    return "".join(
        box(f"{COOL if i else WARM} tinted", 11 + 20 * i, BOTTOM - height, 14, height)
        for i, height in enumerate(heights)
    )


def any_model() -> str:
    boxes = box(f"{COOL} tinted", 8, 19, 26, 26) + box(f"{WARM} tinted", 62, 19, 26, 26)
    return boxes + path(GUIDE, "M39,32H57m-4,-4l4,4l-4,4")


# By a notebook's name without its number, so that a lecturer may number the lessons anew.
PICTURES: dict[str, Callable[[], str]] = {
    "primer": two_waits,
    "by-hand": matrix,
    "adu": two_incidences,
    "kgosimore": critical_rate,
    "waziri": dilution,
    "appaw": growing_up,
    "ghana-data": fitted,
    "okhuese": nobody_at_risk,
    "comparison": five_models,
    "your-model": two_stories,
    "risk-groups": unequal_partners,
    "chance": chance_runs,
    "likelihood": likelihood,
    "test-and-treat": cascade,
}


def thumbnail(page: str) -> str:
    marks = PICTURES.get(page.partition("-")[2], any_model)()
    return f'<svg class="hiv-thumbnail" viewBox="0 0 96 64" aria-hidden="true">{marks}</svg>'
