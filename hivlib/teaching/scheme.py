"""A key reduced to plain numbers, from which Python and the browser both mark.

A formula is known by its values at a few points. A short name is then one more letter, whose
values follow from those of the letters that it stands for.
"""

import cmath
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from .questions import Key

# The largest value of any letter at each point. Some lie above 1, where 1 - p changes sign.
TOPS = [1, 1, 1, 1, 4, 4]
SMALLEST = 0.05
DECIMALS = 4  # of a letter's value, to keep the web page short
DRAWS = 200  # attempts to find a point at which the answer is a real number


@dataclass(frozen=True)
class Scheme:
    """What marking needs to know. A number has one value, and no letters."""

    key: Key
    answer: list[float]
    mistakes: list[tuple[str, list[float]]]
    points: dict[str, list[float]]  # each letter's value at each point
    spelled: dict[str, list[str]]  # the letters in each short name
    needed: list[str]  # the letters in the answer, as its author wrote it
    letters: list[str]  # those that a right answer may have


def scheme_of(key: Key) -> Scheme:
    short = {str(name): sp.sympify(meaning) for name, meaning in key.names.items()}
    answer = in_full(key.answer, short)
    mistakes = {hint: in_full(wrong, short) for hint, wrong in key.mistakes.items()}
    if not answer.free_symbols:
        values = [(hint, [value_at(wrong, {})]) for hint, wrong in mistakes.items()]
        return Scheme(key, [value_at(answer, {})], values, {}, {}, [], [])

    short = {name: in_full(meaning, short) for name, meaning in short.items()}
    points = sample(names_in(answer, *mistakes.values(), *short.values()), answer)
    needed, basic = names_in(sp.sympify(key.answer)), names_in(answer)
    short = {  # or "R0" would answer "Find R0"
        name: meaning
        for name, meaning in short.items()
        if name in needed or not alike(meaning, answer, points)
    }
    for point in points:
        point |= {name: value_at(meaning, point) for name, meaning in short.items()}
    spelled = {name: names_in(meaning) for name, meaning in short.items()}
    useful = [name for name, letters in spelled.items() if set(letters) <= set(basic)]
    return Scheme(
        key,
        answer=[value_at(answer, point) for point in points],
        mistakes=[(hint, [value_at(x, p) for p in points]) for hint, x in mistakes.items()],
        points={name: [point[name] for point in points] for name in points[0]},
        spelled=spelled,
        needed=needed,
        letters=list(dict.fromkeys([*needed, *basic, *useful])),
    )


def alike(a: sp.Expr, b: sp.Expr, points: list[dict[str, float]]) -> bool:
    return all(math.isclose(value_at(a, point), value_at(b, point)) for point in points)


def names_in(*formulas: sp.Expr) -> list[str]:
    return sorted({symbol.name for formula in formulas for symbol in formula.free_symbols})


def in_full(formula: Any, short: Mapping[str, sp.Expr]) -> sp.Expr:
    """The formula with its short names spelled out, and the short names within those."""
    formula = sp.sympify(formula).doit()
    for _ in range(len(short) + 1):
        found = {x: short[x.name] for x in formula.free_symbols if x.name in short}
        if not found:
            return formula
        formula = formula.xreplace(found)
    raise ValueError(f"A short name is defined by itself: {', '.join(map(str, found))}.")


def sample(names: Iterable[str], answer: sp.Expr) -> list[dict[str, float]]:
    """Seeded values for the letters, at which the answer is a real number."""
    rng = np.random.default_rng(0)

    def draw(top: float) -> dict[str, float]:
        for _ in range(DRAWS):
            point = {name: round(rng.uniform(SMALLEST, top), DECIMALS) for name in names}
            if not math.isnan(value_at(answer, point)):
                return point
        raise ValueError(f"The answer {answer} has no real value for letters up to {top}.")

    return [draw(top) for top in TOPS]


def value_at(formula: sp.Expr, point: Mapping[str, float]) -> float:
    """The formula's value, or NaN if that is not a finite real number."""
    values = {x: sp.Float(point[x.name]) for x in formula.free_symbols}
    try:
        # Inner parts go first, or sympy would work for ever on a tower such as x^x^x^x^x.
        for part in sp.postorder_traversal(formula):
            if (part.is_Pow or part.is_Function) and cmath.isinf(part.xreplace(values)):
                return math.nan
        result = formula.xreplace(values)
        value = complex(float(result) if result.is_Number else result)  # float is far quicker
    except (TypeError, ValueError, OverflowError):
        return math.nan
    real = abs(value.imag) <= 1e-12 * abs(value.real)  # np.roots leaves such traces
    return value.real if real and math.isfinite(value.real) else math.nan
