"""The standard plots. Each draws on ``ax``, or on a new figure, and returns the axes."""

import textwrap
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import sympy as sp
from matplotlib.axes import Axes

from .maths.inputs import interval, warn
from .model import Model
from .views.colours import COLOURS, DASHES, GREY, PURPLE, line_styles, looks
from .views.figures import time_label

__all__ = ["bifurcation", "phase_plane", "sweep", "time_series", "tornado"]

FIRST_LOOKS, HALVINGS = 33, 6  # values across a bifurcation diagram, and rounds of looking between
BEND = 1 / 15  # a step this large, as a fraction of the plot's height, gets a closer look
LINE_WIDTH = 0.01  # as a fraction of a plot's height


def _maths(model: Model, quantity: Any) -> str:
    return f"${sp.latex(model.system.adopt(quantity))}$"


def _axis_label(model: Model, quantity: Any) -> str:
    about = model.about.get(str(quantity))
    return _maths(model, quantity) + (f" ({about.unit})" if about and about.unit else "")


def _styles(model: Model, quantities: Iterable[Any]) -> list[dict]:
    return line_styles(looks(model, [model.system.adopt(x) for x in quantities]))


def time_series(
    model: Model, t: Any, states: Sequence[str] = (), *, log: bool = False, ax: Axes | None = None
) -> Axes:
    """One run: the named states, or all of them, against time."""
    ax, run = ax or plt.subplots()[1], model.simulate(t)
    names = [model.system.state(name).name for name in states or model.states]
    for name, style in zip(names, _styles(model, names)):
        ax.plot(run[name], label=_maths(model, name), **style)
    ax.set(xlabel=time_label(model), ylabel=model.about[names[0]].unit)
    ax.set_yscale("log" if log else "linear")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return ax


def sweep(
    model: Model, name: str, values: Iterable[float], quantity: Any, t: Any, ax: Axes | None = None
) -> Axes:
    """A state or an expression against time, with a line for each value of one parameter."""
    ax, values = ax or plt.subplots()[1], list(values)
    colour = _styles(model, [quantity])[0]["color"]
    for i, value in enumerate(values):
        # The lines keep the quantity's colour, as long as there are dashes to tell them apart.
        style: Any = {"color": colour, "linestyle": DASHES[i]} if len(values) <= len(DASHES) else {}
        run = model.with_values(**{name: value}).simulate(t, {"shown": quantity})
        ax.plot(run["shown"], label=f"{_maths(model, name)} = {value:g}", **style)
    ax.set(xlabel=time_label(model), ylabel=_axis_label(model, quantity))
    ax.legend()
    return ax


def bifurcation(
    model: Model, name: str, span: tuple[float, float], quantity: Any, ax: Axes | None = None
) -> Axes:
    """A state or an expression at every steady state, as one parameter crosses ``span``."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "No steady state")  # a gap in the plot shows that
        branches = _branches(model, name, interval(name, span), quantity)
    ax, labelled = ax or plt.subplots()[1], set()
    colours = [COLOURS[GREY], _styles(model, [quantity])[0]["color"]]
    for (endemic, stable, *_), branch in _without_overlaps(branches).items():
        kind = f"{'endemic' if endemic else 'disease-free'}, {'stable' if stable else 'unstable'}"
        style = {"color": colours[endemic], "linestyle": "-" if stable else "--"}
        ax.plot(branch, label=None if kind in labelled else kind, **style)
        labelled.add(kind)
    ax.set(xlabel=_axis_label(model, name), ylabel=_axis_label(model, quantity))
    if labelled:
        ax.legend()
    else:
        with warnings.catch_warnings(action="ignore"):
            nothing = model.with_values(**{name: span[1]}).equilibria()
        reason = getattr(nothing, "reason", f"{quantity} has no value at any steady state.")
        ax.text(0.5, 0.5, textwrap.fill(reason, 44), ha="center", transform=ax.transAxes)
        ax.set(xlim=span, yticks=[])
        warn(f"The bifurcation diagram is empty. {reason}")
    return ax


def _branches(model: Model, name: str, span: tuple[float, float], quantity: Any) -> pd.DataFrame:
    """A column of heights for each branch, with a gap wherever it might become another branch.

    A branch is known by its kind, its empty boxes, and its rank among so many others like it.
    """
    used = {x.name for x in model.system.adopt(quantity).free_symbols}

    def look(value: float) -> dict[tuple, float]:
        at, alike = model.with_values(**{name: value}), defaultdict(list)
        for eq in at.equilibria():
            if rising := ", ".join(sorted(used.intersection(eq.counting))):
                raise ValueError(f"{rising} keeps counting, so it has no steady value to plot.")
            empty = " ".join(x for x, size in eq.state.items() if size == 0)
            alike[eq.endemic, eq.stable, empty].append(at.evaluate(quantity, eq.state))
        return {
            (*kind, len(heights), rank): height
            for kind, heights in alike.items()
            for rank, height in enumerate(sorted(heights))
        }

    seen = {value: look(value) for value in np.linspace(*span, FIRST_LOOKS)}
    for halvings in range(HALVINGS + 1):  # close in on where branches begin, end or bend sharply
        frame = pd.DataFrame(seen.values(), list(seen)).sort_index()
        jumps = frame.diff().abs() > BEND * (frame.max().max() - frame.min().min())
        changes = (jumps | frame.isna().ne(frame.isna().shift())).any(axis=1).to_numpy()[1:]
        middles = (frame.index[1:] + frame.index[:-1]) / 2
        if halvings < HALVINGS:
            seen |= {value: look(value) for value in middles[changes][:FIRST_LOOKS]}
    return frame.mask(jumps)  # a step that no closer look has made small is a jump


def _without_overlaps(branches: pd.DataFrame) -> pd.DataFrame:
    """Two dashed lines in one place fill each other's gaps and look stable, so keep only one."""
    shown = branches.copy()
    close = LINE_WIDTH * (branches.max().max() - branches.min().min())
    for first, second in combinations([key for key in branches if not key[1]], 2):
        together = (shown[first] - shown[second]).abs() <= close
        along = together & (together.shift(fill_value=False) | together.shift(-1, fill_value=False))
        shown[second] = shown[second].mask(along)
    return shown.dropna(axis="columns", how="all")


def phase_plane(
    model: Model,
    x: str,
    y: str,
    t: Any,
    starts: Iterable[Mapping[str, float]] = ({},),
    ax: Axes | None = None,
) -> Axes:
    """Runs from several starts in the plane of two states, with the steady states marked."""
    ax, x, y = ax or plt.subplots()[1], model.system.state(x).name, model.system.state(y).name
    paths = [model.with_values(**start).simulate(t)[[x, y]].to_numpy() for start in starts]
    extent = np.ptp(np.vstack(paths), axis=0) + 1e-300
    for path in paths:
        ax.plot(*path.T, color=COLOURS[PURPLE], linestyle="-", linewidth=1.3)
        travelled = np.hypot(*(np.diff(path, axis=0) / extent).T).cumsum()
        i = int(np.searchsorted(travelled, 0.35 * travelled[-1]))
        head = {"arrowstyle": "-|>", "color": COLOURS[PURPLE], "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", tuple(path[i + 1]), tuple(path[i]), arrowprops=head)
    with suppress(ValueError), warnings.catch_warnings():  # paths need no steady states
        warnings.filterwarnings("ignore", "No steady state")
        steady = model.equilibria()
        for stable, kind in [(True, "stable"), (False, "unstable")]:
            if spots := [(eq.state[x], eq.state[y]) for eq in steady if eq.stable == stable]:
                fill = "black" if stable else "white"
                ax.plot(*zip(*spots), "o", c="black", mfc=fill, ms=8, mew=2, label=kind)
                ax.legend()
    ax.set(xlabel=_axis_label(model, x), ylabel=_axis_label(model, y))
    return ax


def tornado(table: pd.DataFrame | pd.Series, ax: Axes | None = None) -> Axes:
    """Bars sorted by size, from :func:`~hivlib.prcc` (with intervals) or elasticities."""
    frame = pd.DataFrame(table)
    column = frame.columns[0]
    frame = frame.sort_values(column, key=abs)
    ax = ax or plt.subplots(figsize=(5.6, 1 + 0.27 * len(frame)))[1]
    sizes = frame[column].astype(float)
    errors = [sizes - frame["low"], frame["high"] - sizes] if "low" in frame else None
    labels = [f"${sp.latex(sp.Symbol(str(name)))}$" for name in frame.index]
    ax.barh(labels, sizes, xerr=errors, color=[COLOURS[int(size > 0)] for size in sizes])
    ax.axvline(0, color="black", linewidth=0.8, linestyle="-")
    ax.set_xlabel("partial rank correlation" if column == "prcc" else str(column))
    return ax
