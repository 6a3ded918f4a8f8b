"""Problems: exercises with fresh numbers. docs/exercises.md shows how to write one."""

import inspect
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from random import Random
from textwrap import dedent

from .questions import Key

DRAWS = 200  # attempts to find numbers that make a fair question
NEAR_ANSWER = 0.06  # a right answer, rounded to two digits, can be 5% off
NEAR_MISTAKE = 0.02  # two mistakes nearer than this could get each other's hint

# Gives the question, a key for the prompt of each part, and the working. None asks to draw again.
Recipe = Callable[[Random], tuple[str, dict[str, Key], str] | None]


@dataclass(frozen=True)
class Problem:
    """One draw of a problem. Its texts are Markdown, and each part's answer is a number."""

    title: str
    question: str
    parts: dict[str, Key]
    working: str


def problem_names(code: str) -> list[str]:
    """The problems that a lesson's cell tagged `practice` names, such as ``"adu.stay"``."""
    return re.findall(r"""["'](\w+\.\w+)["']""", code)


def draw(name: str, recipe: Recipe, seed: int | str) -> Problem:
    """The same name and seed always give the same numbers."""
    rng = Random(f"{name} {seed}")
    title = (inspect.getdoc(recipe) or name).splitlines()[0].removesuffix(".")
    for _ in range(DRAWS):
        if drawn := recipe(rng):
            question, parts, working = drawn
            if all(map(is_fair, parts.values())):
                return Problem(title, dedent(question).strip(), parts, dedent(working).strip())
    raise ValueError(
        f"{name} gave no fair question in {DRAWS} draws. Every answer must be a number other "
        "than zero, well apart from its known mistakes."
    )


def is_fair(key: Key) -> bool:
    """Whether the marks would tell the answer from each known mistake, and those apart."""
    answer, mistakes = float(key.answer), [float(x) for x in key.mistakes.values()]
    if answer == 0 or not all(map(math.isfinite, [answer, *mistakes])):
        return False
    margin = max(NEAR_ANSWER * abs(answer), 2 * (key.within or key.tolerance * abs(answer)))
    if any(abs(x - answer) <= margin or f"{x:.2g}" == f"{answer:.2g}" for x in mistakes):
        return False
    return not any(math.isclose(x, y, rel_tol=NEAR_MISTAKE) for x, y in combinations(mistakes, 2))
