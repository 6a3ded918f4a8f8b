"""Prints the book as one PDF.

Alone, it builds the copy of the course that it is in, and prints that. Given SITE PDF CHROMIUM, it
prints a site that is already built.
"""

import gc
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import browsers
from one_page import Book
from pypdf import PdfReader, PdfWriter

PATIENCE = 600  # seconds
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-sync",
    "--disable-component-update",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup",  # pages of the address bar
    "--no-pdf-header-footer",
    "--generate-pdf-document-outline",
    "--virtual-time-budget=120000",
]


def finished(pdf: Path) -> bool:
    return pdf.exists() and pdf.read_bytes()[-32:].rstrip().endswith(b"%%EOF")


def print_page(html: str, pdf: Path, browser: list[str]) -> None:
    """Watch the file, not the browser: on macOS Chrome may write it and then never exit."""
    page, log = pdf.with_suffix(".html"), pdf.with_suffix(".log")
    page.write_text(html, encoding="utf-8")
    flags = [*FLAGS, f"--user-data-dir={pdf.with_suffix('.profile')}", f"--print-to-pdf={pdf}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    deadline = time.monotonic() + PATIENCE
    with log.open("wb") as said:
        process = subprocess.Popen([*browser, *flags, page.as_uri()], stdout=said, stderr=said)
        try:
            while process.poll() is None and not finished(pdf) and time.monotonic() < deadline:
                time.sleep(0.2)
        finally:
            process.kill()
            process.wait()
    if not finished(pdf):
        sys.exit(f"The browser made no PDF. It said:\n{log.read_text(errors='replace')}")


def page_numbers(pdf: Path, anchors: list[str]) -> dict[str, int]:
    reader = PdfReader(pdf)
    places = {name.lstrip("/"): place for name, place in reader.named_destinations.items()}
    return {x: 1 + (reader.get_destination_page_number(places[x]) or 0) for x in anchors}


def print_book(site: Path, target: Path, chromium: str) -> None:
    """A browser cannot number a table of contents, so the numbers are printed over it after."""
    book = Book(site)
    # Beside the site, because a browser installed as a snap cannot see the temporary folder.
    with tempfile.TemporaryDirectory(dir=target.parent, ignore_cleanup_errors=True) as scratch:
        whole, numbers, both = (Path(scratch, f"{x}.pdf") for x in ["whole", "numbers", "both"])
        print_page(book.whole(), whole, [chromium])
        found = page_numbers(whole, [part.anchor for part in book.parts])
        print_page(book.numbers_only(found), numbers, [chromium])
        writer = PdfWriter(whole, incremental=True)
        for page, overlay in zip(writer.pages, PdfReader(numbers).pages):
            page.merge_page(overlay)
        writer.write(both)
        both.replace(target)


def build_and_print(course: Path) -> None:
    if not (chromium := browsers.browser()):
        sys.exit(browsers.MISSING)
    start = "from jupyter_book.cli.main import main; main()"
    if subprocess.run([sys.executable, "-c", start, "build", course]).returncode:
        sys.exit("The book did not build. The failing cell is shown above.")
    target = course / "_build" / "modelling-hiv.pdf"
    print_book(course / "_build" / "html", target, chromium)
    print(f"The PDF is at {target}")


if __name__ == "__main__":
    gc.set_threshold(50_000)  # the pages and the PDF are millions of objects, to search less often
    if sys.argv[1:]:
        print_book(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), sys.argv[3])
    else:
        build_and_print(Path(__file__).resolve().parents[2])
