"""The time to build the book, and the weight and the work of opening a chapter."""

import gzip
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from pathlib import Path
from statistics import median
from urllib.parse import urlparse
from urllib.request import url2pathname

import nbformat
from nbclient import NotebookClient
from playwright.sync_api import Browser, Page, Request, ViewportSize, sync_playwright

import course

CHAPTERS = sorted((course.ROOT / "notebooks").glob("*.ipynb"))
# Leaves a page as if the reader had been through all of it.
SETTLED = """async () => {
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  document.querySelectorAll("article details").forEach((fold) => (fold.open = true));
  const nothingWaits = "<style>article * { content-visibility: visible !important }</style>";
  document.head.insertAdjacentHTML("beforeend", nothingWaits);
  const shown = [...document.querySelectorAll("article img:not(.hiv-live img)")];
  await Promise.all(shown.map((image) => ((image.loading = "eager"), image.decode())));
  await window.MathJax?.startup?.promise;
  dispatchEvent(new Event("beforeprint"));  // which sets the rest of the maths
  dispatchEvent(new Event("afterprint"));
  for (const explorer of document.querySelectorAll(".hiv-live"))
    for (let tries = 0; tries < 100 && !explorer.view.run; tries++) {
      explorer.scrollIntoView();
      await frame();
    }
  scrollTo(0, 0);
  await document.fonts.ready;
  await frame();
  await new Promise((done) => setTimeout(done, 50));
}"""

PHONE: ViewportSize = {"width": 390, "height": 800}
LONG_TASKS = """window.longTasks = [];
new PerformanceObserver((list) => longTasks.push(...list.getEntries().map((task) => task.duration)))
  .observe({type: "longtask", buffered: true});"""
QUIET = 3000  # milliseconds after loading, by which a page has done all that it does unasked
VISITS = 5


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=course.browser())


def open_chapter(page: Page, chapter: Path) -> None:
    page.goto((course.SITE / "notebooks" / f"{chapter.stem}.html").as_uri())
    page.evaluate(SETTLED)


def timed_build() -> str:
    started = time.perf_counter()
    subprocess.run([sys.executable, course.__file__, "book"], check=True, capture_output=True)
    return f"{time.perf_counter() - started:.0f} s"


def rebuild(chapter: Path, cell: nbformat.NotebookNode) -> str:
    """The time to build with one more cell in a chapter, which is then put back as it was."""
    original, notebook = chapter.read_bytes(), nbformat.read(chapter, 4)
    notebook.cells.append(cell)
    try:
        nbformat.write(notebook, chapter)
        return timed_build()
    finally:
        chapter.write_bytes(original)


def rebuilds() -> Iterator[list[str]]:
    yield ["A change to", "Its prose", "Its code"]
    for chapter in [CHAPTERS[0], max(CHAPTERS, key=lambda path: path.stat().st_size)]:
        timed_build()
        prose = rebuild(chapter, nbformat.v4.new_markdown_cell("One more sentence."))
        code = rebuild(chapter, nbformat.v4.new_code_cell(f"never_run_before = {time.time()}"))
        yield [chapter.stem, prose, code]
    timed_build()


def build() -> Iterator[list[str]]:
    yield ["Work", "Time"]
    for folder in ["html", ".doctrees", "executed", "jupyter_execute"]:
        shutil.rmtree(course.SITE.parent / folder, ignore_errors=True)
    yield ["The whole book", timed_build()]


def chapters() -> Iterator[list[str]]:
    yield ["Chapter", "Time", "Slowest cell"]
    for chapter in CHAPTERS:
        executed = NotebookClient(nbformat.read(chapter, 4)).execute()
        stamps = [cell.metadata.execution for cell in executed.cells if cell.cell_type == "code"]
        ends = [sorted(map(datetime.fromisoformat, stamp.values())) for stamp in stamps]
        cells = [(each[-1] - each[0]).total_seconds() for each in ends]
        yield [chapter.stem, f"{sum(cells):.0f} s", f"{max(cells):.1f} s"]


def weight() -> Iterator[list[str]]:
    yield ["Chapter", "Gzipped, with every figure", "Of which figures"]
    with chromium() as browser:
        for chapter in CHAPTERS:
            page, requests = browser.new_page(), list[Request]()
            page.on("request", partial(list.append, requests))
            open_chapter(page, chapter)
            urls = [request.url for request in requests]
            files = {Path(url2pathname(urlparse(url).path)) for url in urls if url[:5] == "file:"}
            sizes = {file: len(gzip.compress(file.read_bytes(), 6)) / 1e6 for file in files}
            figures = sum(size for file, size in sizes.items() if "_images" in file.parts)
            yield [chapter.stem, f"{sum(sizes.values()):.2f} MB", f"{figures:.2f} MB"]
            page.close()


def long_tasks(browser: Browser, name: str) -> list[float]:
    """The main thread's tasks of over 50 ms, on a first visit from a phone four times as slow."""
    page = browser.new_page(viewport=PHONE)
    page.add_init_script(LONG_TASKS)
    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
    page.goto((course.SITE / f"{name}.html").as_uri())
    page.evaluate("window.MathJax?.startup?.promise")
    page.wait_for_timeout(QUIET)
    tasks = page.evaluate("longTasks")
    page.close()
    return tasks


def opening() -> Iterator[list[str]]:
    yield ["Page", "In long tasks", "Ratio to the references", "Longest freeze"]
    names = ["book/references", *(f"notebooks/{path.stem}" for path in CHAPTERS)]
    with chromium() as browser:  # in rounds, so that a slow minute does not fall on one page
        rounds = [[long_tasks(browser, name) for name in names] for _ in range(VISITS)]
    totals = []
    for name, visits in zip(names, zip(*rounds)):
        totals.append(median(map(sum, visits)))
        freeze = median(max(tasks, default=0) for tasks in visits)
        ratio = f"{totals[-1] / totals[0]:.1f}×" if totals[0] else ""
        yield [Path(name).name, f"{totals[-1]:.0f} ms", ratio, f"{freeze:.0f} ms"]
