"""What every problem must do. Run one file's with `pytest tests/course/test_problems.py -k adu`."""

import re
from functools import cache
from random import Random

import nbformat
import numpy as np
import pytest
from chapters import CHAPTERS, KEY_FILES, ROOT, tagged

from hivlib import check
from hivlib.teaching import checker, typeset
from hivlib.teaching.homework.record import Homework
from hivlib.teaching.homework.setting import add_papers
from hivlib.teaching.homework.students import Student
from hivlib.teaching.problems import draw, is_fair

RECIPES = {
    f"{file.stem}.{name}": recipe
    for file in KEY_FILES
    for name, recipe in checker.problems(file.stem).items()
}
UNTIDY = re.compile(r"\de[-+]\d|\.\d{9}|\bnan\b|\binf\b|[-+] -\d|^ {4,}\S", re.M)
DECIMAL = re.compile(r"\.\d+")
each = pytest.mark.parametrize("name", RECIPES)


@cache
def drawn_with(name, seed):
    return draw(name, RECIPES[name], seed)


def draws(name, n):
    return [drawn_with(name, seed) for seed in range(n)]


def test_each_lesson_offers_three_or_more_and_every_problem_is_offered_once():
    offered = []
    for path in CHAPTERS:
        (cell,) = [cell for cell in nbformat.read(path, 4).cells if tagged(cell, "practice")]
        offered.append(re.findall(r'"(\w+\.\w+)"', cell.source))
    assert min(map(len, offered)) >= 3
    assert sorted(sum(offered, [])) == sorted(RECIPES)


@each
def test_has_a_title_and_a_name_of_its_own(name):
    chapter, _, short = name.partition(".")
    assert RECIPES[name].__doc__
    assert short not in checker.keys(chapter)


@each
def test_many_draws_are_fair(name):
    rng = Random(0)
    drawn = [RECIPES[name](rng) for _ in range(2000)]
    assert np.mean([bool(x) and all(map(is_fair, x[1].values())) for x in drawn]) > 0.2


@each
def test_a_copied_answer_rarely_passes(name):
    parts = zip(*(problem.parts.values() for problem in draws(name, 400)), strict=True)
    for letter, keys in zip("abcdefgh", parts):
        answers = np.array([float(key.answer) for key in keys])
        margins = np.array([key.within or key.tolerance * abs(key.answer) for key in keys])
        passes = abs(answers[:, None] - answers) <= margins
        assert passes[~np.eye(len(keys), dtype=bool)].mean() < 0.02, f"part ({letter})"


def test_a_copied_homework_answer_passes_for_under_two_in_a_hundred_pairs():
    homework = Homework("", list(RECIPES), "a seed")
    add_papers(homework, [Student(str(n), "", [str(n)]) for n in range(80)], ROOT / "notebooks")
    shares = []
    for question in zip(*(paper.questions() for paper in homework.papers), strict=True):
        answers = np.array([key.answer for _, key in question], float)
        margins = np.array([key.within or key.tolerance * abs(key.answer) for _, key in question])
        copied = np.array([float(f"{x:.2g}") for x in answers])[:, None]
        passes = (abs(copied - answers) <= margins) | (copied == copied.T)
        shares.append(passes[~np.eye(80, dtype=bool)].mean())
    assert np.mean(shares) < 0.02


@each
def test_answers_pass_and_each_mistake_gets_its_hint(name):
    for seed, problem in enumerate(draws(name, 5)):
        keys = list(problem.parts.values())
        assert check(name, [f"{key.answer:.3g}" for key in keys], seed=seed)
        for i, key in enumerate(keys):
            assert key.mistakes and not key.python
            for hint, mistake in key.mistakes.items():
                said = check(name, [...] * i + [f"{mistake:#.6g}"], seed=seed).message
                assert f"> Not yet. {hint}" in said.replace("\\", "")


@each
def test_the_texts_are_tidy_and_work_every_part(name):
    for problem in draws(name, 100):
        assert len(problem.parts) >= 2
        for text in [problem.question, *problem.parts, problem.working]:
            prose = re.sub(r"\$\$.*?\$\$", lambda x: " ".join(x[0].split()), text, flags=re.S)
            assert not UNTIDY.search(prose), text
            assert text.replace(r"\$", "").count("$") % 2 == 0, text
            assert text.count("{") == text.count("}"), text
        for letter, _ in zip("abcdefgh", problem.parts):
            assert f"**({letter})**" in problem.working


@each
def test_is_set_for_paper_with_its_own_numbers(name):
    for problem in draws(name, 3):
        for text in [problem.question, *problem.parts, problem.working]:
            html = typeset.with_mathml(text)
            assert not re.search(r"\\[a-zA-Z]|\$\$|987654", html), text
            shown = re.sub("<[^>]*>|&#?\\w+;", " ", html)
            assert DECIMAL.findall(shown) == DECIMAL.findall(text), text
