"""Equations such as N' = Λ − μN − αI, which papers print for the total of their compartments.

A total is no compartment: everyone in it is somewhere else too. If the compartments are all there,
it becomes a name for their sum. If the paper has left one out, it must stay as a state.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
import sympy as sp

from ..flows import TIME, reachable
from ..inputs import warn
from ..system import ROUNDING, compiled
from .lines import Typed
from .terms import Terms


def as_sums(typed: Typed) -> Typed:
    """The same text, with N = S + I in place of each equation that is the sum of others."""
    terms = Terms(typed)
    signed = {x: set(terms.products(rate)) for x, rate in typed.equations.items()}
    opposite = {x: {(product, not added) for product, added in signed[x]} for x in signed}
    links = [(x, y) for x in signed for y in signed if x != y and signed[x] & opposite[y]]
    used = terms.states_in(sp.Tuple(*typed.equations.values()))
    # Nobody moves between a total and a compartment, though a box may count the same deaths.
    apart = [x for x in signed if not any(x == a and b in used for a, b in links)]
    links = [(a, b) for a, b in links if not {a, b} & set(apart) & used]
    groups = {frozenset(reachable([x], links)) for x in signed}
    # A box that only counts may be part of the total (the recovered) or not (the dead).
    sums = [part for group in groups for part in (group & used, group) if len(part) > 1]
    for total in [x for x in apart if {x} in groups]:
        fitting = [parts for parts in sums if _adds_up(typed, total, parts)]
        if fitting:
            nearest = min(
                fitting, key=lambda parts: (_gap(typed, total, parts), str(sp.Add(*parts)))
            )
            typed = _named(typed, total, nearest)
    return typed


def _adds_up(typed: Typed, total: sp.Symbol, parts: Collection[sp.Symbol]) -> bool:
    """Judged at one random set of values, where a coincidence is all but impossible."""
    if _gap(typed, total, parts) and not typed.equations[total].has(total):
        return False  # more likely a constant, or a box that counts arrivals
    rates = tuple(typed.equations[x].xreplace(typed.spelled_out) for x in [total, *parts])
    names = tuple(sorted(sp.Tuple(total, *parts, *rates).free_symbols - {TIME}, key=str))
    at = dict(zip(names, np.random.default_rng(0).uniform(0.1, 0.9, len(names))))
    at[total] = np.sum([at[x] for x in parts])
    with np.errstate(all="ignore"):
        own, *others = compiled(rates, names, ())(np.float64(1), list(at.values()), ())
        return bool(abs(own - sum(others)) < ROUNDING * sum(map(abs, others)))


def _start(typed: Typed, states: Iterable[sp.Symbol]) -> float:
    return sum(map(typed.number, states))


def _gap(typed: Typed, total: sp.Symbol, parts: Collection[sp.Symbol]) -> float:
    """How far the total starts from the sum of its parts, beyond rounding."""
    gap = abs(_start(typed, [total]) - _start(typed, parts))
    return gap if gap > ROUNDING * _start(typed, parts) else 0


def _named(typed: Typed, total: sp.Symbol, parts: Collection[sp.Symbol]) -> Typed:
    meaning = {total: sp.Add(*parts)}
    if _gap(typed, total, parts):
        warn(
            f"{total} is the total {meaning[total]}, so it starts at {_start(typed, parts):,.10g}, "
            f"and not at {_start(typed, [total]):,.10g} as given. Check the starting values."
        )
    return replace(
        typed,
        equations={x: rate for x, rate in typed.equations.items() if x != total},
        definitions=typed.definitions | meaning,
        spelled_out={x: v.xreplace(meaning) for x, v in typed.spelled_out.items()} | meaning,
        values={x: value for x, value in typed.values.items() if x != total},
    )
