"""What every chapter must do. Run one with, for example, `pytest tests/course -k adu`."""

import ast
import re

import nbformat
import pytest
import sympy as sp
from chapters import (
    CHAPTERS,
    CHECKED,
    CODE,
    KEY_FILES,
    NOTEBOOKS,
    ROOT,
    asked_in,
    marked_correct,
    nudged,
    outputs,
    page_of,
    pages,
    run,
    stderr,
    tagged,
    unsupported_numbers,
)
from prose import is_prose

import hivlib
from hivlib import Choice, check
from hivlib.teaching import checker
from hivlib.teaching.checker import key_for

OPENING = re.compile(r"^(?:### |\*\*)Exercise (\d+b?\.\d+)", re.M)
CHOICE = re.compile(r"^- \*\*([A-Z])\.\*\* ", re.M)
SEEN = "What you should have seen"
IN_PER_CENT = ["appaw.no_vertical_transmission", "comparison.mature_epidemic"]  # 17, not 0.17
NUMBERED = [path for path in CHAPTERS if re.match(r"\d\d-", path.name)]


def each(paths):
    """Run a test for each notebook. One process takes all the tests of one notebook."""
    names = {path: page_of(path).removeprefix("notebooks/") for path in paths}
    cases = [pytest.param(p, id=n, marks=pytest.mark.xdist_group(n)) for p, n in names.items()]
    return pytest.mark.parametrize("path", cases)


def exercises_in(path):
    """The number of each exercise that a notebook sets, and its cells up to the next one."""
    found = []
    for cell in nbformat.read(path, 4).cells:
        if is_prose(cell):
            found += [(number, []) for number in OPENING.findall(cell.source)]
        if found:
            found[-1][1].append(cell)
    return found


def in_full(answer):
    """A number to all its figures, since 2.5 could be another number rounded."""
    return answer if sp.sympify(answer).free_symbols else f"{float(answer):#.12g}"


def folded(cell, summary):
    opening = f"<details>\n<summary>{summary}</summary>\n\n"
    return cell.source.startswith(opening) and cell.source.rstrip().endswith("</details>")


@pytest.fixture
def executed(path):
    return run(path)


@pytest.fixture(params=KEY_FILES, ids=lambda file: file.stem)
def keys(request):
    chapter = request.param.stem
    return {f"{chapter}.{name}": key for name, key in checker.keys(chapter).items()}


@each(NOTEBOOKS)
def test_runs_without_warnings(executed):
    assert stderr(executed) == []


def test_every_notebook_is_in_the_contents():
    assert {page_of(path) for path in NOTEBOOKS} <= set(pages())


@each(NOTEBOOKS)
def test_is_stored_plain_and_without_outputs(path):
    cells = nbformat.read(path, 4).cells
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)
    assert not any(re.search(r"```\{|:::|sys\.path", cell.source) for cell in cells)


@each(CHAPTERS)
def test_has_teaching_and_explorers(executed):
    prose = [c.source for c in executed.cells if is_prose(c)]
    assert len(re.findall(r"[A-Za-z]{2,}", re.sub(r"\$[^$]*\$", "", " ".join(prose)))) >= 1500
    markup = [o.get("data", {}).get("text/html", "") for o in outputs(executed)]
    assert sum("<hiv-explorer" in html for html in markup) >= 2


@each(NOTEBOOKS)
def test_every_figure_has_a_caption_and_alt_text(executed):
    for output in outputs(executed):
        data = output.get("data", {})
        assert "image/png" not in data, "end a figure with show(caption, alt)"
        if "<img" in data.get("text/html", ""):
            alt = re.search(r'alt="([^"]+)"', data["text/html"])[1]
            assert alt != re.search(r"<figcaption>([^<]+)", data["text/html"])[1]


@each(NOTEBOOKS)
def test_numbers_in_the_prose_are_computed(executed):
    assert unsupported_numbers(executed) == []


@each(NOTEBOOKS)
def test_every_exercise_has_a_folded_hint_and_solution(path):
    checked = []
    for number, cells in exercises_in(path):
        for tag in ("hint", "solution"):
            found = [folded(cell, tag.title()) for cell in cells if tagged(cell, tag)]
            assert found and all(found), f"exercise {number} needs a folded {tag}"
        for cell in (cell for cell in cells if tagged(cell, "exercise")):
            (part,) = CHECKED.findall(cell.source)
            checked.append(part)
    assert checked == asked_in(path)


@each(NOTEBOOKS)
def test_choices_match_their_keys(path):
    for _, cells in exercises_in(path):
        solution = "".join(cell.source for cell in cells if tagged(cell, "solution"))
        for question, cell in zip(cells, cells[1:]):
            if tagged(cell, "exercise"):
                key = key_for(*CHECKED.findall(cell.source))
                letters = key.letters if isinstance(key, Choice) else []
                assert CHOICE.findall(question.source) == letters, cell.source
                if letters:
                    assert CHOICE.match(question.source.strip().splitlines()[-1]), cell.source
                    assert f"**{key.answer}.**" in solution, cell.source


@each(NOTEBOOKS)
def test_what_should_be_seen_is_folded(path):
    for cell in nbformat.read(path, 4).cells:
        assert tagged(cell, "seen") == folded(cell, SEEN), cell.source


@each(NUMBERED)
def test_a_lesson_suits_a_reader_without_python(path):
    keys = {number: key_for(number) for number in asked_in(path)}
    assert any(isinstance(key, Choice) for key in keys.values())
    assert len(keys) >= 8 and sum(not key.python for key in keys.values()) >= 5
    assert [number for number, key in keys.items() if not key.meaning] == []
    assert [n for n in IN_PER_CENT if n in keys and keys[n].unit != "%"] == []
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "markdown":
            assert (f"**{SEEN}" not in cell.source) or tagged(cell, "seen"), cell.source
            assert not re.search("replace the three dots", cell.source, re.I), cell.source


@each(NOTEBOOKS)
def test_blank_answers_are_nudged_and_solutions_pass(path, executed):
    cells, asked = nbformat.read(path, 4).cells, asked_in(path)
    solved = [n for c in cells for code in CODE.findall(c.source) for n in CHECKED.findall(code)]
    assert solved == [n for n in asked if n in solved or not isinstance(key_for(n), Choice)]
    assert nudged(executed) == len(asked)
    assert marked_correct(executed) == len(solved)


def test_every_key_is_asked_for_once_unless_withdrawn(keys):
    welcome = re.findall(r'exercise="(.+?)"', (ROOT / "book/welcome.md").read_text("utf-8"))
    asked = welcome + [name for path in NOTEBOOKS for name in asked_in(path)]
    current = [name for name, key in keys.items() if not key.withdrawn]
    assert sorted(name for name in asked if name in keys) == sorted(current)


def test_exercises_are_asked_by_name_and_no_two_share_a_number():
    assert not [name for path in NOTEBOOKS for name in asked_in(path) if name[0].isdigit()]
    numbers = [number for path in NOTEBOOKS for number, _ in exercises_in(path)]
    assert len(numbers) == len(set(numbers))


def test_keys_and_printed_results_import_only_public_names():
    for file in ROOT.glob("notebooks/**/*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.ImportFrom) and (node.level or "hivlib" in node.module):
                assert node.module == "hivlib", file
                assert {alias.name for alias in node.names} <= set(hivlib.__all__), file


def test_no_known_mistake_passes_and_each_has_its_own_hint(keys):
    for number, key in keys.items():
        assert check(number, key.answer).message == f"Correct! {key.meaning}".strip()
        if isinstance(key, Choice):
            mistakes = {why: letter for letter, why in key.wrong.items()}
            assert len(mistakes) == len(key.wrong) and key.answer not in key.wrong
        else:
            mistakes = {hint: in_full(mistake) for hint, mistake in key.mistakes.items()}
            assert not check(number, 1.3 * sp.sympify(key.answer) + 0.1 + 2 * (key.within or 0))
        assert mistakes, f"exercise {number} knows no common mistake"
        for hint, mistake in mistakes.items():
            assert check(number, mistake).message == f"Not yet. {hint}", number


def test_no_known_mistake_passes_when_rounded(keys):
    for number, key in keys.items():
        if isinstance(key, Choice) or sp.sympify(key.answer).free_symbols:
            continue
        for mistake in key.mistakes.values():
            for figures in (3, 4) if key.within else (2, 3, 4):
                rounded = f"{float(mistake):#.{figures}g}"
                if float(rounded) != pytest.approx(float(key.answer), rel=1e-8):
                    assert not check(number, rounded), f"{rounded} passes in {number}"
