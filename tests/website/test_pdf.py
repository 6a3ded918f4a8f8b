"""The whole book as one PDF."""

import re
import shutil
import subprocess
import sys

import chapters
from chapters import ROOT, pages
from conftest import unavailable

PAGES = pages()


def test_the_pdf_has_every_chapter_with_its_maths_set(site, chromium, tmp_path):
    shutil.which("pdftotext") or unavailable("pdftotext, from poppler, is not installed")
    target = site.parent / "tested.pdf"
    script = ROOT / "book/_ext/printing.py"
    subprocess.run([sys.executable, script, site, target, chromium], check=True)
    shutil.move(target, tmp_path)
    text = subprocess.check_output(["pdftotext", tmp_path / target.name, "-"]).decode()
    sheets = text.split("\f")
    numbers = {int(path.name[:2]) for path in chapters.CHAPTERS}
    assert all(any(re.match(rf"\s*{n}\. ", sheet) for sheet in sheets) for n in numbers)
    explorers = sum((site / f"{n}.html").read_bytes().count(b"<hiv-explorer") for n in PAGES)
    assert " ".join(text.split()).count("(a still picture") == explorers
    assert r"\frac" not in text and r"\displaystyle" not in text
    assert_contents_are_numbered(tmp_path / target.name, sheets)
    back = next(i for i, sheet in enumerate(sheets) if sheet.startswith("Solutions\n"))
    solutions = sum((site / f"{n}.html").read_bytes().count(b">Solution</summary>") for n in PAGES)
    assert "".join(sheets[back:]).count("Solution to exercise ") == solutions > 0
    assert not re.search(r"^Solution( to exercise|$)", "".join(sheets[:back]), re.M)


def assert_contents_are_numbered(pdf, sheets):
    contents = subprocess.check_output(["pdftotext", "-layout", "-l", "1", pdf, "-"]).decode()
    entries = re.findall(r"^ *(\S.*?)  +(\d+)$", contents, re.M)
    assert len(entries) == len(PAGES) + 1
    for title, number in entries:
        words = title.split()[:3]
        assert sheets[int(number) - 1].split()[: len(words)] == words
