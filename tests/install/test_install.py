"""Installing from a wheel and from git, copying the course out, and building the copy."""

import importlib.metadata
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import environments
import executions
import nbformat
import pytest
from chapters import CHAPTERS, NOTEBOOKS, ROOT, RUNS, page_of, run

from course import JUPYTER_BOOK

# Left out of each new environment, so that pip has to find a dependency and fetch it.
FETCHED = {"anywidget"}
EXTENSIONS = ["-c", "from jupyterlab.labextensions import main; main()", "list"]


def call(*command, cwd, **options):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def address(repository):
    """Older versions of pip refuse a git URL that names no host."""
    return repository.as_uri().replace("file://", "file://localhost")


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, committed to a repository of its own."""
    if os.getenv("CI") != "true":
        pytest.skip("the install tests download packages, and run only when CI=true")
    folder = tmp_path_factory.mktemp("repository")
    for name in call("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "-m", "The course"]):
        call(*git, *step, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", repository, cwd=folder)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def requirements(wheel):
    with zipfile.ZipFile(wheel) as archive:
        metadata = archive.read(next(n for n in archive.namelist() if n.endswith("METADATA")))
    return re.findall(r"^Requires-Dist: (.*)", metadata.decode(), re.M)


def test_only_the_extra_brings_the_course_tools(wheel, requirements):
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    assert {"hivlib/views/static/solver.js", "hivlib/_course/_toc.yml"} <= names
    assert {f"hivlib/_course/{page_of(path)}.ipynb" for path in NOTEBOOKS} <= names
    tools = [line for line in requirements if line.startswith("jupyter")]
    assert len(tools) == 2 and all("extra == 'course'" in line for line in tools)


def lend_runs(python, copy):
    """Give a copy our runs of all but the first chapter, which it must execute for itself.

    Its hivlib and its pins are ours, and only the tools for testing are missing.
    """
    ask = "import executions as e; print(e.software_key()); print(e.library())"
    key, library = call(python, "-c", ask, cwd=copy / "book/_ext").splitlines()
    assert Path(library).is_relative_to(python.parents[1])
    assert executions.checksums(Path(library)) == executions.checksums(ROOT / "hivlib")
    shelf = copy / "_build" / "executed" / key
    shelf.mkdir(parents=True)
    for path in [*NOTEBOOKS[1:], *ROOT.glob("book/*.ipynb")]:
        own = executions.notebook_key(nbformat.read(path, 4), path.parent)
        run(path)
        for file in executions.shelf(RUNS).glob(f"{own}-*.json"):
            shutil.copy(file, shelf)


def every_import():
    """Code that imports all of hivlib, and whatever the notebooks' cells import."""
    cells = [c for path in NOTEBOOKS for c in executions.code_cells(nbformat.read(path, 4))]
    files = [file.read_text(encoding="utf-8") for file in ROOT.glob("hivlib/**/*.py")]
    statement = re.compile(r"^ *(?:import (\w[\w.]*)(?: as \w+)?$|from (\w[\w.]*) import )", re.M)
    found = statement.findall("\n".join([*(cell.source for cell in cells), *files]))
    return "import " + ", ".join(sorted({"hivlib", *(plain or source for plain, source in found)}))


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_install_brings_the_whole_course(route, wheel, requirements, repository, tmp_path):
    source = wheel.as_uri() if route == "wheel" else f"git+{address(repository)}"
    declared = environments.needed_by(requirements, extras=["course"])
    python, copy = (
        environments.create(tmp_path / "an env", declared - FETCHED),
        tmp_path / "my course",
    )
    # The versions that we have, or pip would replace our own packages through the links.
    pins = "\n".join(f"{name}=={importlib.metadata.version(name)}" for name in declared)
    (tmp_path / "pins.txt").write_text(pins)
    wanted = f"hivlib[course] @ {source}"
    call(python, "-m", "pip", "install", "-c", "pins.txt", wanted, cwd=tmp_path)
    call(python, "-c", every_import(), cwd=tmp_path)
    call(python.with_name("hivlib"), "copy", copy, *["--student"] * (route == "git"), cwd=tmp_path)
    lend_runs(python, copy)
    call(python, *JUPYTER_BOOK, "build", "--warningiserror", copy, cwd=tmp_path)
    for chapter in CHAPTERS:
        page = (copy / "_build/html" / f"{page_of(chapter)}.html").read_text(encoding="utf-8")
        assert "<hiv-explorer" in page
        assert "is waiting for you" in page or "<hiv-check" in page
        assert ("<summary>Solution" in page) == (route == "wheel")
    listed = subprocess.run([python, *EXTENSIONS], capture_output=True, text=True)
    assert "anywidget" in listed.stderr + listed.stdout


def test_the_first_cell_installs_hivlib_where_it_is_missing(requirements, repository, tmp_path):
    present = environments.needed_by(["ipython", *requirements]) - FETCHED
    python = environments.create(tmp_path / "env", present)
    cell = nbformat.read(CHAPTERS[0], 4).cells[0].source
    cell = cell.replace(cell.split("\n")[3], f'REPOSITORY = "{address(repository)}"')
    (tmp_path / "first.ipy").write_text(f"{cell}\nimport hivlib\nprint(hivlib.papers.adu().r0())")
    said = call(python, "-m", "IPython", "first.ipy", cwd=tmp_path)
    assert "3.495" in said and "notebooks/02-adu.ipynb" in said
