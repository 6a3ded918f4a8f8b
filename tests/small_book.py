"""A book of two pages, for the tests of how the site behaves."""

import shutil
import sys
import warnings
from unittest import mock

import executions
import forks
import nbformat
from chapters import CHAPTERS, ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell
from preview import preview

PAGES = ["book/welcome", "notebooks/long"]
FILLER = "\n\n".join(["Words that fill the screen."] * 60)
TALL_CELL = "\n".join(f"x = {i}" for i in range(40))
WIDE = " + ".join(f"x_{{{i}}}" for i in range(30))
EXPLORER = "papers.adu().explore('beta', t=5, eigenvalues=True)"
STEP = r"""$R_0$ rises with $\beta$, as $\frac{a}{b}$ does.

$$\frac{\frac{a}{b}}{\frac{c}{d}}$$"""
FORMULAS = "\n\n".join(f"Step {i}: {STEP}" for i in range(30))
TABLE = "| | Cases |\n|---|---|\n| Town | 3 |"
LONG_LINE = """```python
model.with_values(transmission_rate=other_model.next_generation().spectral_radius)
```"""


def start(folder):
    """A course with the book's own pages and settings, and no notebook yet."""
    shutil.copytree(ROOT / "book", folder / "book")
    shutil.copy(ROOT / "_config.yml", folder)
    (folder / "notebooks").mkdir()
    return folder


def build(folder, pages):
    """Build in this process, because a new one would spend most of its time on imports."""
    with (
        mock.patch.object(sys, "path", list(sys.path)),  # which the book's settings add to
        mock.patch.object(executions, "AsyncKernelManager", forks.kernel_manager),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", module="sphinx_jupyterbook_latex")
        preview(pages, folder)
    return folder / "_build" / "preview"


def write(folder):
    start(folder)
    notebook = nbformat.read(CHAPTERS[0], 4)
    notebook.cells = [
        new_markdown_cell(f"# A long page\n\nFirst $a^2$.\n\n{FILLER}"),
        *(new_code_cell(TALL_CELL) for _ in range(3)),
        new_markdown_cell(f"## Far below\n\n$$\\sqrt{{98765}} + {WIDE}$$"),
        new_code_cell(f"from hivlib import papers\n{EXPLORER}"),
        new_markdown_cell(f"## The threshold\n\n{FORMULAS}\n\n{TABLE}\n\n{LONG_LINE}"),
        new_markdown_cell(f"{FILLER}\n\nLast $\\boldsymbol{{z}} = 43210$."),
    ]
    nbformat.write(notebook, folder / "notebooks/long.ipynb")
    return folder
