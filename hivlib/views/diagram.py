"""A flow diagram, drawn from the flows."""

import textwrap
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from ..maths.flows import Flow
from ..maths.latex import rate_latex
from ..maths.system import System
from ..model import Model
from . import placing
from .colours import COLOURS, number
from .figures import picture
from .markup import Html

Ends = tuple[Any, Any]  # an arrow's source and target, where None is the outside

# Positions are complex numbers, in inches: column + row * 1j, with rows running down the page.
BOX, STUB = 0.48 + 0.48j, 0.36  # a box with only a letter, and an arrow from or to the outside
GAP, LEAST_GAP = 0.62 + 0.72j, 0.2  # between boxes. A long rate widens the first
OUTLINE_STEP = 0.95  # between boxes, when no rates are written
WIDEST_LABEL, WIDEST_MEANING = 1.25, 4.5
WORDS: Any = {"size": 11, "parse_math": False, "linespacing": 1.1}
WRAP: Any = {"width": 13, "max_lines": 4, "placeholder": "…", "break_long_words": False}
LETTER = 0.27  # the height that a box's letter takes above its words
ALONG = np.linspace(0, 1, 21)[1:-1]
WAYS = np.array([-1j, -1, -1 - 1j, 1 - 1j, 1, -1 + 1j, 1 + 1j, 1j])  # for an inflow, best first
INK = {True: COLOURS[1], False: "#333333"}  # for new infections, and for other flows
OUTLINE = "Only moves between compartments are drawn. Display the model to see the rates."


def draw(model: Model, caption: str, words: Mapping[Any, str]) -> Html:
    """Every flow with its rate or, for a large model, an outline."""
    system, layout = model.system, model.layout
    if layout and len(set(layout.values())) != len(system.states):
        raise ValueError("The layout needs a (column, row) of its own for every state.")
    who = {x: model.about[x.name].meaning for x in system.states}
    who |= {system.state(x): str(text) for x, text in words.items()}
    arrows: dict[Ends, list[Flow]] = {}
    for flow in sorted(system.written, key=lambda flow: None in (flow.source, flow.target)):
        arrows.setdefault((flow.source, flow.target), []).append(flow)
    size, index = len(system.states), system.states.index
    links = tuple((index(a), index(b)) for a, b in arrows if None not in (a, b))

    if size > placing.MOST and not layout:
        arrows = {ends: flows for ends, flows in arrows.items() if None not in ends}
        diagram = _Diagram(model, arrows, dict.fromkeys(who, ""))
        diagram.add_boxes(placing.tile(size, links) * OUTLINE_STEP)
        caption = f"{caption} {OUTLINE}".strip()
    else:
        grid = (
            [complex(*layout[x]) for x in system.states] if layout else placing.arrange(size, links)
        )
        diagram = _Diagram(model, arrows, who)
        diagram.add_boxes(diagram.spread(dict(zip(system.states, grid))))
        diagram.add_rates()
    moves = "; ".join(f"{a or 'outside'} to {b or 'outside'}" for a, b in arrows)
    boxes = "".join(f" {x}: {text}." for x, text in who.items() if text)
    alt = f"Flow diagram with arrows from {moves}.{boxes}"
    return picture(diagram.sheet.cropped(), caption, alt)


class _Diagram:
    """Boxes of one size, which holds the longest words, with arrows between them."""

    def __init__(self, model: Model, arrows: dict[Ends, list[Flow]], who: dict[Any, str]) -> None:
        self.model, self.system, self.arrows, self.sheet = model, model.system, arrows, _Sheet()
        self.new = {ends: any(f.new_infection for f in flows) for ends, flows in arrows.items()}
        self.words = {x: textwrap.fill(text, **WRAP) for x, text in who.items()}
        sizes = [self.sheet.measure(text, **WORDS) for text in self.words.values() if text]
        needed = [BOX, *(size + 0.14 + (LETTER + 0.14) * 1j for size in sizes)]
        self.box = complex(np.real(needed).max(), np.imag(needed).max())

    def spread(self, grid: dict[sp.Symbol, complex]) -> Any:
        """The grid in inches, with room for the rates along a row, and no two boxes touching."""
        level = [(a, b) for a, b in self.arrows if a and b and grid[a].imag == grid[b].imag]
        widths = [self.sheet.measure(self.label(ends)).real for ends in level]
        gap = max([GAP.real, *(width + 0.2 for width in widths if width <= WIDEST_LABEL)])
        spots = np.array(list(grid.values()))
        places = spots.real * (self.box.real + gap) + spots.imag * (self.box + GAP).imag * 1j
        apart = self.box + LEAST_GAP * (1 + 1j)
        return places / min([1, *(_reach(a - b, apart) for a, b in combinations(places, 2))])

    def add_boxes(self, places: Any) -> None:
        self.at = dict(zip(self.system.states, places))
        for (x, place), colour in zip(self.at.items(), self.model.colours.values()):
            self.sheet.box(x, place, self.box, COLOURS[number(colour)], x in self.system.infected)
            self.sheet.name(f"${sp.latex(x)}$", self.words[x], place, self.box)
        self.curves = {ends: self.link(*ends) for ends in self.arrows if None not in ends}

    def link(self, a: sp.Symbol, b: sp.Symbol) -> Any:
        """An arrow, which bends if a box is in the way or another arrow comes back."""
        line = self.at[a] + ALONG * (self.at[b] - self.at[a])
        others = [place for x, place in self.at.items() if x not in (a, b)]
        blocked = any(_reach(line - place, self.box + 0.2 + 0.2j).min() < 0.5 for place in others)
        clear = max(0.3, (self.box.imag + 0.4) / abs(self.at[b] - self.at[a]))
        bend = clear if blocked else 0.17 * ((b, a) in self.arrows)
        return self.sheet.arrow(self.at[a], self.at[b], bend, (a, b), self.new[a, b])

    def rates(self, ends: Ends) -> list[sp.Expr]:
        return [_plainest(self.system, flow.rate) for flow in self.arrows[ends]]

    def label(self, ends: Ends) -> str:
        return _maths(_label(self.arrows[ends], self.rates(ends), self.system.states))

    def add_rates(self) -> None:
        """A label for each arrow, and a key to long rates and to the names in them."""
        key: list[str] = []
        used: set[sp.Symbol] = set()
        for ends, flows in self.arrows.items():
            rates, text = self.rates(ends), self.label(ends)
            used |= sp.Tuple(*(r for r, flow in zip(rates, flows) if not flow.label)).free_symbols
            size = self.sheet.measure(text)
            if size.real > WIDEST_LABEL:
                full = text if np.isfinite(size) else str(sum(rates))
                text = f"[{len(key) + 1}]"
                key.append(f"{text}  {full}")
            place = self.by_link if ends in self.curves else self.by_stub
            self.sheet.write(text, place(ends, self.sheet.measure(text)), c=INK[self.new[ends]])
        for line in key + self.meanings(used):
            self.sheet.footnote(line)

    def by_link(self, ends: Ends, size: complex) -> complex:
        """The emptiest place beside an arrow, as near to its middle as can be."""
        normal = -1j * (self.at[ends[1]] - self.at[ends[0]])
        points = self.curves[ends][[9, 7, 11, 5, 13]]
        spots = [_beside(point, side * normal, size) for point in points for side in (1, -1)]
        return max(spots, key=lambda spot: self.sheet.room(_patch(spot, size), 0.06))

    def by_stub(self, ends: Ends, size: complex) -> complex:
        """Draws a short arrow from or to the outside, and finds the place for its label.

        It goes the emptiest way, and if it can, a way that makes the diagram no wider.
        """
        a, b = ends
        home, ways = (self.at[b], WAYS) if a is None else (self.at[a], -WAYS)
        left, right = np.real(self.sheet.taken).min(), np.real(self.sheet.taken).max()

        def option(way: complex) -> tuple[tuple[float, float], complex, complex, complex]:
            edge = home + complex(way.real * self.box.real, way.imag * self.box.imag) / 2
            tip = edge + STUB * way / abs(way)
            spot = _beside(tip, way, size)
            room = self.sheet.room([(edge + tip) / 2, tip, *_patch(spot, size)], 0.12)
            beyond = max(0.1, left - spot.real + size.real / 2, spot.real + size.real / 2 - right)
            return (room, -beyond), edge + 0.03 * way, tip, spot

        _, edge, tip, spot = max(map(option, ways), key=lambda found: found[0])
        start, end = (tip, edge) if a is None else (edge, tip)
        self.sheet.arrow(start, end, 0, (None, None), self.new[ends])
        return spot

    def meanings(self, used: set[sp.Symbol]) -> list[str]:
        """What the defined names in view stand for, where that fits the page."""
        definitions, lines = self.system.definitions, []
        names = [name for name in definitions if name in used]
        for name in names:  # the list grows as one meaning brings in another name
            line = _maths(f"{sp.latex(name)} = {rate_latex(definitions[name], self.system.states)}")
            if self.sheet.measure(line).real <= WIDEST_MEANING:
                lines.append(line)
                names += [x for x in definitions if definitions[name].has(x) and x not in names]
        return lines


def _plainest(system: System, rate: sp.Expr) -> sp.Expr:
    """The rate as written, unless a name partly cancels: with k = μ + τ, (k − τ) I is μ I."""
    for name in sorted(rate.free_symbols & set(system.definitions), key=str):
        opened = rate.xreplace({name: system.definitions[name]})
        if rate.free_symbols - opened.free_symbols - {name}:
            rate = opened
    return rate


def _label(flows: list[Flow], rates: list[sp.Expr], states: tuple[sp.Symbol, ...]) -> str:
    """The flows' total rate in LaTeX, with shared factors taken out."""
    if any(flow.label for flow in flows):
        return " + ".join(f.label or rate_latex(rate, states) for f, rate in zip(flows, rates))
    return rate_latex(sp.factor_terms(sum(rates)), states)


def _maths(latex: str) -> str:
    return f"${latex}$".replace(r"\frac", r"\dfrac")


class _Sheet:
    """The drawing, and the points on it that are already inked."""

    def __init__(self) -> None:
        self.figure = Figure()
        self.figure.set_layout_engine("none")
        self.ruler = FigureCanvasAgg(self.figure).get_renderer()  # remembers each text's size
        self.ax = self.figure.add_axes((0, 0, 1, 1), frameon=False, xticks=[], yticks=[])
        self.taken: list[complex] = []
        self.boxes: dict[sp.Symbol | None, Any] = {None: None}

    def measure(self, text: str, **style: Any) -> complex:
        style.setdefault("size", 12)
        probe = self.ax.text(0, 0, text, **style)
        try:
            return complex(*probe.get_window_extent(self.ruler).size) / self.figure.dpi
        except ValueError:  # LaTeX that matplotlib cannot set
            return complex(np.inf, 0)
        finally:
            probe.remove()

    def room(self, points: Any, enough: float) -> float:
        return min(abs(np.subtract.outer(points, self.taken)).min(), enough)

    def write(self, text: str, centre: complex, **style: Any) -> None:
        style.setdefault("size", 12)
        self.ax.text(centre.real, centre.imag, text, ha="center", va="center", **style)
        self.taken += list(_patch(centre, self.measure(text, **style)))

    def box(self, x: sp.Symbol, centre: complex, size: complex, colour: str, shaded: bool) -> None:
        """An infected box is shaded and has a thick edge, which show without colour too."""
        corner, style = centre - size / 2, "round,pad=0,rounding_size=0.07"
        look: Any = {"ec": colour, "fc": (colour, 0.2 * shaded), "lw": 2.6 if shaded else 1.3}
        patch = FancyBboxPatch((corner.real, corner.imag), size.real, size.imag, style, **look)
        self.boxes[x] = self.ax.add_patch(patch)
        self.taken += list(_patch(centre, size))

    def name(self, letter: str, words: str, centre: complex, box: complex) -> None:
        """What is in a box: its letter, above any words."""
        below = self.measure(words, **WORDS).imag if words else 0
        size = min(15, 12 * (box.real - 0.06) / self.measure(letter).real)
        self.write(letter, centre - below * 0.5j, size=size)
        if words:
            self.write(words, centre + LETTER * 0.5j, **WORDS)

    def arrow(self, start: complex, end: complex, bend: float, ends: Ends, new: bool) -> Any:
        """Draws it, stopping short of the boxes at its ends, and gives points along it."""
        look: Any = {"arrowstyle": "-|>", "mutation_scale": 13, "ec": INK[new], "fc": INK[new]}
        look |= {"linewidth": 2.6 if new else 1.2}
        for side, x in zip("AB", ends):
            look |= {f"patch{side}": self.boxes[x], f"shrink{side}": 2 if x else 0}
        points = (start.real, start.imag), (end.real, end.imag)
        self.ax.add_artist(FancyArrowPatch(*points, connectionstyle=f"arc3,rad={-bend}", **look))
        curve = start + (end - start) * ALONG * (1 - 2j * bend * (1 - ALONG))
        self.taken += list(curve)
        return curve

    def footnote(self, text: str) -> None:
        """A line below all that is drawn."""
        corner = complex(np.real(self.taken).min(), np.imag(self.taken).max() + 0.14)
        self.write(text, corner + self.measure(text) / 2)

    def cropped(self) -> Figure:
        xs, ys = np.real(self.taken), np.imag(self.taken)
        self.ax.set(xlim=(xs.min() - 0.1, xs.max() + 0.1), ylim=(ys.max() + 0.1, ys.min() - 0.1))
        self.figure.set_size_inches(np.ptp(xs) + 0.2, np.ptp(ys) + 0.2)
        return self.figure


def _patch(centre: complex, size: complex) -> Any:
    """Points that cover a rectangle."""
    across, down = (np.linspace(-x / 2, x / 2, int(x / 0.08) + 2) for x in (size.real, size.imag))
    return centre + np.add.outer(across, down * 1j).ravel()


def _reach(offset: Any, size: complex) -> Any:
    """How far an offset goes, in widths or in heights of a rectangle, whichever is more."""
    return np.maximum(abs(offset.real) / size.real, abs(offset.imag) / size.imag)


def _beside(point: complex, way: complex, size: complex) -> complex:
    """The centre of a label that just clears a point, in a given direction."""
    way /= abs(way)
    return point + way * (0.07 + (abs(way.real) * size.real + abs(way.imag) * size.imag) / 2)
