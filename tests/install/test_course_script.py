"""course.py, on a one-page book in a folder with a space in its name."""

import ast
import shutil
from functools import partial

import forks
import nbformat
import pytest
from chapters import ROOT

import course

ADDRESS = "https://github.com/example/course"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    root = tmp_path / "my course"
    for name in ["hivlib", "book/_ext", "book/_static"]:
        shutil.copytree(ROOT / name, root / name)
    for name in ["_config.yml", "pyproject.toml"]:
        shutil.copy(ROOT / name, root)
    (root / "notebooks").mkdir()
    (root / "_toc.yml").write_text("format: jb-book\nroot: notebooks/one\n")
    monkeypatch.setattr(course, "ROOT", root)
    return root


@pytest.fixture
def own_venv(folder, monkeypatch):
    """Has course.py keep its .venv in the folder, with nothing to install."""
    monkeypatch.setattr(course, "VENV", folder / ".venv")
    monkeypatch.setattr(course, "PYTHON", folder / ".venv" / course.BIN.name / course.PYTHON.name)
    (folder / "requirements.txt").write_text("")


@pytest.fixture
def build(folder, monkeypatch):
    monkeypatch.setattr(course, "install", lambda _: None)
    monkeypatch.setenv("PYTHONPATH", str(folder))
    forked = partial(forks.build, cwd=folder, env=course.environment())
    monkeypatch.setattr(course, "python", forked)

    def build(code=None, prose="# One"):
        if code:
            notebook = nbformat.read(ROOT / "notebooks/02-adu.ipynb", 4)
            notebook.cells[1:] = [
                nbformat.v4.new_markdown_cell(prose),
                nbformat.v4.new_code_cell(code),
            ]
            nbformat.write(notebook, folder / "notebooks/one.ipynb")
        course.book()
        return (folder / "_build/html/notebooks/one.html").read_text(encoding="utf-8")

    return build


def test_a_change_in_hivlib_reaches_the_page(build, folder):
    assert "12.156" in build("from hivlib import papers\npapers.adu().parameters")
    source = folder / "hivlib/papers/adu_model.py"
    source.write_bytes(source.read_bytes().replace(b"12.156", b"13.777"))
    assert "13.777" in build()


@pytest.mark.parametrize(
    "code, prose",
    [
        ("1 / 0", "# One"),
        ("import warnings\nwarnings.warn('x')", "# One"),
        ("1", "# One\n[a](no.md)"),
    ],
)
def test_a_failing_cell_or_a_warning_fails_every_build(build, code, prose):
    for arguments in [(code, prose), ()]:
        with pytest.raises(SystemExit, match="did not build"):
            build(*arguments)


def test_the_address_gives_launch_buttons_and_reaches_the_first_cell(build, folder):
    course.address("")
    assert "mybinder" not in build("1") and "colab.research" not in build()
    course.address(f"{ADDRESS}.git")
    page = build()
    assert "mybinder.org/v2/gh/example/course/main?urlpath=lab/tree/notebooks/one.ipynb" in page
    assert "colab.research.google.com/github/example/course/blob/main/notebooks/one.ipynb" in page
    first = nbformat.read(folder / "notebooks/one.ipynb", 4).cells[0].source
    assert f'REPOSITORY = "{ADDRESS}"' in first
    with pytest.raises(SystemExit, match="not a repository's address"):
        course.address('https://example.org/a/b"; print(1)')


def test_the_address_reaches_the_companions(folder):
    companion = folder / "notebooks/deeper/one.ipynb"
    companion.parent.mkdir()
    shutil.copy(ROOT / "notebooks/02-adu.ipynb", companion)
    course.address(ADDRESS)
    assert f'REPOSITORY = "{ADDRESS}"' in nbformat.read(companion, 4).cells[0].source


def test_an_interrupted_install_is_redone_and_a_finished_one_is_not(folder, own_venv, monkeypatch):
    real, installs = course.python, []

    def python(*arguments, **options):
        if "install" in arguments:
            installs.append(arguments)
            if len(installs) == 1:
                raise KeyboardInterrupt
        return real(*arguments, **options)

    monkeypatch.setattr(course, "python", python)
    with pytest.raises(KeyboardInterrupt):
        course.install("requirements.txt")
    course.install("requirements.txt")
    course.install("requirements.txt")
    assert ["--force-reinstall" in arguments for arguments in installs] == [False, True]
    (folder / "requirements.txt").write_text("# changed")
    course.install("requirements.txt")
    assert len(installs) == 3


@pytest.mark.parametrize(
    "said, cause",
    [
        ("NewConnectionError(...)\nERROR: No matching distribution found for x", "your connection"),
        ("ERROR: No matching distribution found for scipy==1.17.1", "no ready-made version"),
        ("Read timed out. Retrying\nerror: metadata-generation-failed", "no ready-made version"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("[SSL: CERTIFICATE_VERIFY_FAILED] ConnectionError", "certificate"),
        ("Something new", "shown above"),
    ],
)
def test_a_failed_install_gets_its_real_cause(said, cause):
    assert cause in course.why_not_installed(said)


def test_pips_own_refusal_is_shown_and_explained(folder, monkeypatch, capfd):
    monkeypatch.setattr(course, "VENV", folder)
    (folder / "requirements.txt").write_text("--no-index\nnothing-of-this-name==1")
    with pytest.raises(SystemExit, match="no ready-made version"):
        course.install("requirements.txt")
    assert "nothing-of-this-name" in capfd.readouterr().err


@pytest.mark.parametrize("line", ["version = 3.11.7", "version_info = 3.14"])
def test_an_environment_of_an_older_python_is_replaced_once(own_venv, line):
    course.VENV.mkdir()
    (course.VENV / "pyvenv.cfg").write_text(f"home = /somewhere\n{line}\n")
    stamp = course.VENV / "requirements-test.txt.stamp"
    stamp.touch()
    course.install("requirements.txt")
    assert not stamp.exists()
    assert course.python("-c", "import sys; assert sys.version_info >= (3, 15)")
    stamp.touch()
    course.install("requirements.txt")
    assert stamp.exists()


def test_an_older_python_is_told_which_one_to_install(monkeypatch):
    ast.parse((ROOT / "course.py").read_text(), feature_version=(3, 9))  # as macOS supplies
    assert (ROOT / ".python-version").read_text().strip() == "{}.{}".format(*course.NEEDED)
    monkeypatch.setattr(course.sys, "version_info", (3, 14, 8))
    with pytest.raises(SystemExit, match="needs Python 3.15 or newer"):
        course.main()


def test_the_linter_says_that_it_needs_node(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(SystemExit, match="need Node.js 26"):
        course.lint_javascript()
