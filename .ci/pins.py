"""Renews the pinned requirements, or checks that every supported computer has wheels for them."""

import argparse
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHON = (ROOT / ".python-version").read_text().strip()
BINDERS_PYTHON = (ROOT / "runtime.txt").read_text().strip().removeprefix("python-")
SYSTEMS = ["windows", "x86_64-apple-darwin", "aarch64-apple-darwin", "linux"]
COMPUTERS = [*((PYTHON, system) for system in SYSTEMS), (BINDERS_PYTHON, "linux")]
HEADERS = {
    "requirements.txt": "# Pinned for every supported computer, by .ci/pins.py.\n-e .\n",
    "requirements-test.txt": "# What the tests need besides requirements.txt.\n",
}
SOURCES = {
    "requirements.txt": ["pyproject.toml", "--extra=course"],
    "requirements-test.txt": ["--group=test"],
}


def resolve(*arguments: str, text: str = "") -> subprocess.CompletedProcess[str]:
    """Ask uv for a list of exact versions, with nothing that would have to be compiled."""
    options = ["--quiet", "--only-binary=:all:", "--no-header", "--no-annotate"]
    command = [sys.executable, "-m", "uv", "pip", "compile", *options, *arguments]
    return subprocess.run(command, cwd=ROOT, input=text, capture_output=True, text=True)


def renew() -> None:
    for name, source in SOURCES.items():
        result = resolve(*source, "--universal", f"--python-version={BINDERS_PYTHON}")
        if result.returncode:
            sys.exit(result.stderr)
        (ROOT / name).write_text(HEADERS[name] + result.stdout, encoding="utf-8")


def faults(pins: str, computers: list[tuple[str, str]] = COMPUTERS) -> list[str]:
    """A sentence for each computer on which these pins cannot be installed from wheels."""
    found = []
    for python, system in computers:
        result = resolve(
            "-", f"--python-version={python}", f"--python-platform={system}", text=pins
        )
        if result.returncode:
            found.append(f"Python {python} on {system}: {result.stderr}")
    return found


def students_pins() -> str:
    return (ROOT / "requirements.txt").read_text(encoding="utf-8").replace("-e .\n", "")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["renew", "check"])
    if parser.parse_args().action == "renew":
        renew()
    if found := faults(students_pins()):
        sys.exit("\n".join(found))
    print(f"Every pin has a wheel on all {len(COMPUTERS)} kinds of computer.")
