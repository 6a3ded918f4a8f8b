"""What each release gave to students still works.

Each archive is the folder that `hivlib copy` wrote at a release (1.0.0 is commit 79fc9ce, and 1.1.0
is 60ee3e8), with its `.hivlib-copy.json`. `answers-1.1.0.json` has an answer that 1.1.0 accepted
for each number. These files must never be edited.
"""

import json
import os
import re
import tarfile

import forks
import nbformat
import pytest
import yaml
from chapters import CHECKED, ROOT, marked_correct, nudged, pages, run, stderr, tagged
from nbformat.v4 import new_code_cell, new_markdown_cell

from course import JUPYTER_BOOK
from hivlib import check, cli
from hivlib.teaching import checker, copies

RELEASED = ROOT / "tests" / "install" / "released"
ANSWERS = json.loads((RELEASED / "answers-1.1.0.json").read_bytes())


def files_of(version):
    with tarfile.open(RELEASED / f"copy-{version}.tar.xz") as archive:
        members = [member for member in archive if member.isfile()]
        return {x.name.removeprefix("./"): archive.extractfile(x).read() for x in members}


FILES = {version: files_of(version) for version in ["1.0.0", "1.1.0"]}
NOTEBOOKS = [
    pytest.param(version, name, marks=pytest.mark.xdist_group(f"{version} {name}"))
    for version, files in FILES.items()
    for name in files
    if name.endswith(".ipynb")
]


def unpack(files, folder):
    for name, contents in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(contents)


@pytest.mark.parametrize("version, name", NOTEBOOKS)
def test_a_released_notebook_and_its_worked_answers_run(version, name, tmp_path):
    unpack({name: FILES[version][name]}, tmp_path)
    executed = run(tmp_path / name)
    checks = [c for c in executed.cells if c.cell_type == "code" and CHECKED.search(c.source)]
    exercises = sum(tagged(cell, "exercise") for cell in checks)
    # A band that never had a meaning now says so. That corrects a result, and breaks nothing.
    assert [text for text in stderr(executed) if "This band cannot be trusted" not in text] == []
    assert nudged(executed) == exercises
    assert marked_correct(executed) == sum(tagged(cell, "solution") for cell in checks)
    assert exercises >= 4 or not re.match(r"notebooks/\d", name)


def test_every_released_number_reaches_the_key_that_it_always_did():
    assert set(checker.released()) == set(ANSWERS)
    assert [number for number, answer in ANSWERS.items() if not check(number, answer)] == []


@pytest.mark.xdist_group("stored answers")
def test_a_readers_stored_answers_appear_in_todays_boxes(site, page):
    page.goto((site / "book/welcome.html").as_uri())
    prefix = f"hivlib-answer {page.evaluate('new URL(`..`, location).pathname')} "
    stored = {
        prefix + number: json.dumps({"version": 1, "answer": answer, "marked": True})
        for number, answer in ANSWERS.items()
    }
    page.evaluate("(items) => Object.assign(localStorage, items) && 0", stored)
    page.route(re.compile("mathjax|/_images/"), lambda route: route.abort())  # half of the work
    ticked = set()
    files = [site / f"{name}.html" for name in pages()]
    for file in (file for file in files if b" formerly=" in file.read_bytes()):
        page.goto(file.as_uri())
        boxes = page.locator('hiv-check[data-correct="true"]')
        ticked.update(boxes.evaluate_all("all => all.map((x) => x.getAttribute('formerly'))"))
    assert ticked == {number for number in ANSWERS if not checker.key_for(number).withdrawn}
    assert page.evaluate("({...localStorage})").items() >= stored.items()


@pytest.mark.parametrize("version", FILES)
def test_the_pages_keep_their_addresses(version):
    assert set(pages(yaml.safe_load(FILES[version]["_toc.yml"]))) <= set(pages())


@pytest.mark.parametrize("student", [False, True])
@pytest.mark.parametrize("version", FILES)
def test_a_released_copy_is_updated_and_keeps_the_students_work(version, student, tmp_path, capsys):
    files, worked_in = FILES[version], "notebooks/02-adu.ipynb"
    work = files[worked_in].replace(b"answer = ...", b"answer = 42")
    unpack(files | {worked_in: work}, tmp_path)
    cli.main(["copy", str(tmp_path), *["--student"] * student])
    assert capsys.readouterr().out.count("Kept your changed") == 1
    for name, contents in copies.course_files(student).items():
        assert (tmp_path / name).read_bytes() == (work if name == worked_in else contents)
    before, after = map(json.loads, [files[copies.RECORD], (tmp_path / copies.RECORD).read_bytes()])
    assert after[worked_in] == before[worked_in]


def build_a_short_page(version, folder):
    """A released copy's site, with only a slider and one exercise, built by its own extension."""
    unpack(FILES[version], folder)
    notebook = nbformat.read(folder / "notebooks/02-adu.ipynb", 4)
    notebook.cells = [
        new_markdown_cell("# Short"),
        new_code_cell("from hivlib import check, papers\npapers.adu().explore('beta')"),
        new_code_cell('answer = ...\ncheck("2.1", answer)', metadata={"tags": ["exercise"]}),
    ]
    nbformat.write(notebook, folder / "short.ipynb")
    (folder / "_toc.yml").write_text("format: jb-book\nroot: short\n")
    assert forks.build(*JUPYTER_BOOK, "build", "-W", folder, cwd=ROOT, env=dict(os.environ))
    site = folder / "_build/html"
    assert b"<hiv-explorer" in (site / "short.html").read_bytes()
    assert b"function renderElement(" in (site / "_static/explorer.js").read_bytes()
    return site / "short.html"


def test_a_copy_of_the_first_release_still_builds(tmp_path):
    assert b"is waiting for you" in build_a_short_page("1.0.0", tmp_path).read_bytes()


def test_a_copy_of_the_second_release_still_builds_and_marks(tmp_path, page):
    page.goto(build_a_short_page("1.1.0", tmp_path).as_uri())
    field = page.locator('hiv-check[exercise="2.1"]').get_by_role("textbox")
    field.fill(ANSWERS["2.1"])
    field.press("Enter")
    assert page.locator('hiv-check[data-correct="true"]').count() == 1
