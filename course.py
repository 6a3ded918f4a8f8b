#!/usr/bin/env python3
"""Sets the course up in .venv on first use, then opens, builds or tests it."""

import argparse
import hashlib
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

NEEDED = (3, 15)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")
SITE = ROOT / "_build" / "html"
BROWSERS = runpy.run_path(str(ROOT / "book" / "_ext" / "browsers.py"))
browser = BROWSERS["browser"]
# The `jupyter-book` command, a few seconds quicker. It looks for garbage less often, and jsonschema
# does not build an optional grammar for a format that no notebook or setting uses.
JUPYTER_BOOK = [
    "-c",
    "import gc, sys; gc.set_threshold(50_000); sys.modules['rfc3987_syntax'] = None; "
    "from jupyter_book.cli.main import main; main()",
]
NO_WHEEL = (
    "A package has no ready-made version for this Python or this computer. Install a 64-bit "
    "Python 3.15, delete the .venv folder, and run the command with that Python."
)
# What pip says, and what it means. A lost connection also ends in "No matching distribution",
# so the order matters.
CAUSES = {
    r"No space left|not enough space|quota exceeded": (
        "The disk is full. Free about 1.5 GB, and run the same command again."
    ),
    r"Long Path|WinError 206": (
        "A path is too long for Windows. Move the course to a short one, such as C:\\hiv."
    ),
    r"Permission denied|Access is denied|WinError 32": (
        "A file could not be written. Close JupyterLab, or move the course to a folder of your own."
    ),
    r"CERTIFICATE_VERIFY_FAILED": (
        "The package index's certificate was refused. Check the computer's clock, log in to the "
        "network if it asks you to, or try another network."
    ),
    r"Failed building wheel|metadata-generation-failed|subprocess-exited-with-error": NO_WHEEL,
    r"Connection\w*Error|Connection (broken|reset)|ProxyError|timed out|Incomplete": (
        "Check your connection, and run the same command again."
    ),
    r"No matching distribution|requires a different Python|ResolutionImpossible": NO_WHEEL,
}


def environment() -> dict[str, str]:
    """PYTHONPATH finds hivlib even where Python skips a hidden .pth file, as on macOS."""
    first = {"PATH": BIN, "PYTHONPATH": ROOT}
    paths = {
        name: os.pathsep.join(filter(None, [str(folder), os.getenv(name)]))
        for name, folder in first.items()
    }
    return os.environ | paths


def python(*arguments: object, quiet: bool = False, errors: list[str] | None = None) -> bool:
    """Run the environment's Python in the course's folder, and say whether it succeeded.

    If ``errors`` is a list, it gains a copy of each line that is printed as an error.
    """
    command = [str(PYTHON), *map(str, arguments)]
    output = subprocess.DEVNULL if quiet else None
    stderr = output if errors is None else subprocess.PIPE
    try:
        process = subprocess.Popen(
            command, cwd=ROOT, env=environment(), stdout=output, stderr=stderr
        )
    except OSError:
        return False
    with process:
        for line in process.stderr or []:
            text = line.decode(errors="replace")
            print(text, end="", file=sys.stderr)
            if errors is not None:
                errors.append(text)
        return process.wait() == 0


def why_not_installed(errors: str) -> str:
    for signs, cause in CAUSES.items():
        if re.search(signs, errors, re.IGNORECASE):
            return cause
    return "pip's own reason is shown above. If it keeps failing, delete the .venv folder first."


def outdated() -> bool:
    """Whether .venv was made by a Python that is too old for the course."""
    settings = VENV / "pyvenv.cfg"
    text = settings.read_text(errors="replace") if settings.exists() else ""
    made_by = re.search(r"^version\w* = (\d+)\.(\d+)", text, re.MULTILINE)
    return made_by is not None and (int(made_by[1]), int(made_by[2])) < NEEDED


def create_environment(*options: str) -> None:
    print("Creating a Python environment in .venv ...", flush=True)
    if subprocess.run([sys.executable, "-m", "venv", *options, str(VENV)]).returncode:
        sys.exit(
            "Could not create .venv. On Debian or Ubuntu, install python3-venv. "
            "Otherwise delete the .venv folder and try again."
        )


def install(requirements: str) -> None:
    """Install a requirements file, unless its stamp shows that this is already done."""
    if outdated():
        print("The .venv folder was made by an older Python, so it is replaced.", flush=True)
        create_environment("--clear")
    recipe = (ROOT / requirements).read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    wanted = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"{requirements}.stamp"
    found = stamp.read_text() if stamp.exists() else ""
    if found == wanted and PYTHON.exists():
        return
    if not python("-m", "pip", "--version", quiet=True):
        create_environment()
    # An install that was cut short can leave half a package that looks whole, so redo them all.
    again = ["--force-reinstall"] if found == "unfinished" else []
    print(f"Installing {requirements}. This takes a few minutes, and only once ...", flush=True)
    stamp.write_text("unfinished")
    errors: list[str] = []
    options = ["--disable-pip-version-check", *again, "-r", requirements]
    if not python("-m", "pip", "install", *options, errors=errors):
        sys.exit(f"The install did not finish. {why_not_installed(''.join(errors))}")
    stamp.write_text(wanted)


def book(*pages: str) -> None:
    """build the website (name pages to preview only those)"""
    install("requirements.txt")
    if not pages:
        build_site()
    elif not python("book/_ext/preview.py", *pages):
        sys.exit(1)


def build_site() -> None:
    # Sphinx does not repeat a warning for a page that it has already read.
    clean = ROOT / "_build" / "last-build-was-clean"
    everything = [] if clean.exists() else ["--all"]
    clean.unlink(missing_ok=True)
    if not python(*JUPYTER_BOOK, "build", ".", "--warningiserror", "--keep-going", *everything):
        sys.exit("The book did not build. The warning or the failing cell is shown above.")
    clean.touch()
    print(f"The book is at {SITE / 'index.html'}")


def lab(*options: str) -> None:
    """open the chapters in JupyterLab (further options go to JupyterLab)"""
    install("requirements.txt")
    first = "--LabApp.default_url=/lab/tree/notebooks/01-primer.ipynb"
    if not python("-m", "jupyterlab", first, *options):
        sys.exit("JupyterLab stopped with an error, which is shown above.")


def pdf() -> None:
    """print the whole book to one PDF"""
    chromium = browser()
    if not chromium:
        sys.exit(BROWSERS["MISSING"])
    book()
    target = ROOT / "_build" / "modelling-hiv.pdf"
    if not python("book/_ext/printing.py", SITE, target, chromium):
        sys.exit("The PDF could not be printed.")
    print(f"The PDF is at {target}")


def lint_javascript() -> bool:
    """Run Biome, after installing it if package.json asks for another version."""
    npm = shutil.which("npm")
    if not npm:
        sys.exit("The tests need Node.js 26, for Biome. Install it from https://nodejs.org.")

    def run(*arguments: str, quiet: bool = False) -> bool:
        return subprocess.run([npm, *arguments], cwd=ROOT, capture_output=quiet).returncode == 0

    return (run("ls", quiet=True) or run("ci")) and run("run", "--silent", "lint")


def test(*options: str) -> None:
    """run ruff, Biome, mypy and pytest (further options go to pytest)"""
    install("requirements.txt")
    install("requirements-test.txt")
    # The whole suite uses every core, with a process to spare, since tests wait for kernels and
    # pages. A few chosen tests start sooner in one process.
    processes = (os.process_cpu_count() or 1) + 1
    pytest_options = options or (f"--numprocesses={processes}", "--maxprocesses=6")
    steps = {
        "ruff check": lambda: python("-m", "ruff", "check"),
        "ruff format": lambda: python("-m", "ruff", "format", "--check"),
        "Biome": lint_javascript,
        "mypy": lambda: python("-m", "mypy"),
        "pytest": lambda: python("-m", "pytest", *pytest_options),
    }
    for number, (name, step) in enumerate(steps.items(), start=1):
        print(f"[{number}/{len(steps)}] {name}", flush=True)
        if not step():
            sys.exit(f"{name} failed.")


def benchmark(*parts: str) -> None:
    """measure speed and page weight (name parts to run only those)"""
    install("requirements.txt")
    install("requirements-test.txt")
    if not python("-m", "benchmarks", *parts):
        sys.exit("The benchmark failed.")


def address(url: str) -> None:
    """set the repository's public address, for launch buttons and Colab ("" removes it)"""
    url = url.rstrip("/").removesuffix(".git")
    if url and not re.fullmatch(r"https://[\w.-]+(:\d+)?(/[\w.~-]+){2,}", url, re.ASCII):
        sys.exit(f"{url!r} is not a repository's address, such as https://github.com/NAME/COURSE.")
    edits = {ROOT / "_config.yml": (r"(repository:\r?\n  url: )[^\r\n]*", f'"{url}"')}
    for notebook in [*ROOT.glob("notebooks/**/*.ipynb"), *ROOT.glob("book/*.ipynb")]:
        if ".ipynb_checkpoints" not in notebook.parts:
            edits[notebook] = (r'(REPOSITORY = \\")[^\\]*', url)
    for path, (pattern, value) in edits.items():
        text = re.sub(pattern, rf"\g<1>{value}", path.read_bytes().decode(), count=1)
        path.write_bytes(text.encode())
    print(
        "Changed _config.yml and each chapter's first cell. Commit them, and build the book again."
    )


def main() -> None:
    if sys.version_info < NEEDED:  # so this file keeps to syntax that an old Python can read
        sys.exit(
            f"The course needs Python 3.15 or newer, and this is {sys.version.split()[0]}. "
            "Install it from https://www.python.org/downloads/, and run the command again."
        )
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (lab, book, pdf, test, benchmark, address):
        choice = commands.add_parser(command.__name__, help=command.__doc__)
        choice.set_defaults(run=command)
    choice.add_argument("url")
    chosen, rest = parser.parse_known_args()
    if rest and chosen.run not in (lab, book, test, benchmark):
        parser.error(f"unrecognised arguments: {' '.join(rest)}")
    try:
        chosen.run(*([chosen.url] if chosen.run is address else rest))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command again to carry on.")


if __name__ == "__main__":
    main()
