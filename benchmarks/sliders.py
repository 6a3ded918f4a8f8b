"""From a slider's move to the frame that shows its result."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import nbformat
from playwright.sync_api import Locator

from .lab import jupyterlab, open_and_run
from .website import CHAPTERS, chromium, open_chapter

# What people write today, for the same model, slider and end time as the explorer just shown.
USUAL = """
import matplotlib.pyplot as plt, numpy as np, sympy as sp
from ipywidgets import interact
from scipy.integrate import solve_ivp

def usual(explorer):
    m, end, slider = explorer.model, explorer.spec["end"], explorer.spec["sliders"][0]
    rhs = sp.lambdify((m.symbols("t"), m.states, *m.values), list(m.equations.values()))

    @interact(x=(slider["low"], slider["high"], (slider["high"] - slider["low"]) / 100))
    def draw(x):
        at = m.with_values(**{slider["name"]: x})
        start, values = list(at.initial.values()), list(at.parameters.values())
        run = solve_ivp(rhs, (0, end), start, "LSODA", np.linspace(0, end, 201), args=values)
        plt.figure()
        plt.plot(run.t, run.y.T)
        plt.title(x)
        plt.show()

usual(Out[max(Out)])
"""
DRAG = """async (box) => {
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const slider = box.querySelector("input[type=range], .noUi-target"), times = [];
  const picture = () => box.querySelector(".hiv-explorer svg") ?? box.querySelector("img");
  const charts = () => [...box.querySelectorAll(".hiv-explorer svg")].map((x) => x.innerHTML);
  const state = () => picture()?.src ?? charts().join();
  for (let i = 0; i < 21; i++) {
    box.scrollIntoView({behavior: "instant"});
    await new Promise((done) => setTimeout(done, 100 + 0.8 * i));  // at every phase of a frame
    const before = state(), share = 0.15 + 0.035 * i, started = performance.now();
    if (slider.noUiSlider) {
      const {min, max} = slider.noUiSlider.options.range;
      slider.noUiSlider.set(min + share * (max - min));
    } else {
      slider.value = +slider.min + share * (slider.max - slider.min);
      slider.dispatchEvent(new Event("input"));
    }
    const drawn = () => state() && state() !== before && picture().complete !== false;
    let taken;
    do {
      await frame();
      taken = performance.now() - started;  // before drawn(), which takes milliseconds itself
    } while (!drawn() && taken < 3000);
    if (drawn()) times.push(taken);
  }
  return times;
}"""


def drag(box: Locator) -> float:
    return median(box.evaluate(DRAG))


def measure() -> Iterator[list[str]]:
    yield ["Chapter", "`interact`", "JupyterLab", "Book", "Book, CPU slowed 4×"]
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for chapter in CHAPTERS:
            page = browser.new_page(viewport={"width": 1280, "height": 1800})
            code = [c.source for c in nbformat.read(chapter, 4).cells if c.cell_type == "code"]
            first = next(i for i, cell in enumerate(code) if ".explore(" in cell)
            cells = ["%%capture\n" + "\n".join(code[:first]) + ";", code[first], USUAL]
            with jupyterlab(Path(folder)) as address:
                open_and_run(page, address, Path(folder), cells)
                ours, usual = (
                    page.locator(".jp-OutputArea-child:has(.noUi-target)").nth(i) for i in (0, 1)
                )
                usual.locator("img").wait_for(state="attached", timeout=120_000)
                before, lab = drag(usual), drag(ours)
                page.close()
            page = browser.new_page(viewport={"width": 1280, "height": 900})
            open_chapter(page, chapter)
            book = max(map(drag, page.locator("hiv-explorer").all()))
            page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
            slow = max(map(drag, page.locator("hiv-explorer").all()))
            page.close()
            ratios = [f"{ms:.1f} ms ({before / ms:.0f}×)" for ms in (lab, book)]
            yield [chapter.stem, f"{before:.0f} ms", *ratios, f"{slow:.0f} ms"]
