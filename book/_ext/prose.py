"""A Sphinx extension that makes a Markdown cell's tags into classes, as myst-nb does for code."""

from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

TAGS = {"slide", "no-slide", "about-code"}  # these say where prose is shown, and nothing more
LINES_PER_CELL = 10_000  # myst-nb numbers the lines of the nth cell from n times this


def tags(cell: nbformat.NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", []))


def is_prose(cell: nbformat.NotebookNode) -> bool:
    """Whether a cell is a lesson's running text, and not a hint, a solution or the like."""
    return cell.cell_type == "markdown" and tags(cell) <= TAGS


def mark_tagged_prose(app: Sphinx, doctree: nodes.document) -> None:
    path = Path(app.env.doc2path(app.env.docname))
    if path.suffix != ".ipynb":
        return
    cells = nbformat.read(path, 4).cells
    for section in doctree.findall(nodes.section):
        for block in section.children:
            place = (block.line or 0) // LINES_PER_CELL - 1
            is_text = isinstance(block, nodes.Body) and isinstance(block, nodes.Element)
            if is_text and 0 <= place < len(cells) and cells[place].cell_type == "markdown":
                block["classes"] += sorted(tags(cells[place]) & TAGS)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-read", mark_tagged_prose)
    return {"parallel_read_safe": True}
