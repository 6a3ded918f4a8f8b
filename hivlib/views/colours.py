"""The palette, and the colour and the dashes that each curve gets."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import sympy as sp

from ..maths import inputs
from ..model import COLOUR_NAMES, Model

# C0 to C7, as in static/explorer.css. They follow Okabe and Ito's colour-blind-safe palette, but
# are dark enough to show on white. Dashes tell the lines apart in grey too.
COLOURS = ["#0072b2", "#c45500", "#009e73", "#cc79a7", "#bd8c00", "#3a9ad4", "#444444", "#6f42b5"]
DASHES = ["-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 3))]
GREY, PURPLE = 6, 7  # for what is not a compartment


def number(colour: str) -> int:
    return inputs.position(colour, COLOUR_NAMES, "colour of the palette")


def looks(
    model: Model, exprs: Sequence[sp.Expr], chosen: Mapping[int, str] | None = None
) -> list[tuple[int, int]]:
    """A place in COLOURS and in DASHES for each curve, with any colours ``chosen`` by position.

    A state, or a number times one, has the state's colour. Other curves take colours that no
    state has. The dashes take turns, and differ between curves of one colour.
    """
    own = {model.system.state(x): number(colour) for x, colour in model.colours.items()}
    own |= {i: number(colour) for i, colour in (chosen or {}).items()}
    free = [c for c in (PURPLE, GREY, *range(GREY)) if c not in own.values()]
    spare = cycle(free or [PURPLE])
    found: list[tuple[int, int]] = []
    for i, expr in enumerate(exprs):
        colour = own.get(i, own.get(expr.as_coeff_Mul()[1]))
        colour = next(spare) if colour is None else colour
        options = [(colour, (i + step) % len(DASHES)) for step in range(len(DASHES))]
        found.append(min(options, key=found.count))
    return found


def line_styles(found: Sequence[Sequence[int]]) -> list[dict]:
    """Those places as matplotlib's arguments."""
    return [{"color": COLOURS[colour], "linestyle": DASHES[dashes]} for colour, dashes in found]
