"""A Sphinx extension that folds a notebook's imports, and marks all its code for one switch."""

import re
from typing import Any

from docutils import nodes
from exercises import raw
from sphinx.application import Sphinx

CODE = "about-code"  # the class that `_static/code.css` hides, which is also a cell's tag
IMPORT = re.compile(r"^(?:import|from) \w", re.M)
PYTHON = {"python", "ipython3"}
# In hivlib's tables of values, the second column has the names that code uses.
TABLE_OF_VALUES = re.compile(
    r'(?<=class="hiv-table )(?="><thead><tr><th[^>]*>Symbol</th><th[^>]*>In code<)'
)


def part(cell: nodes.Element, name: str) -> nodes.Element | None:
    return next(cell.findall(lambda x: isinstance(x, nodes.Element) and name in x["classes"]), None)


def fold(source: nodes.Element, kind: str, summary: str) -> None:
    opening = f'<details class="hiv-fold {kind} {CODE}"><summary>{summary}</summary>'
    source.parent.replace(source, [raw(opening), source, raw("</details>")])


def mark_cell(cell: nodes.Element) -> None:
    source, output = part(cell, "cell_input"), part(cell, "cell_output")
    if output is None or not output.children:
        cell["classes"].append(CODE)
    if source is None:
        return
    source["classes"].append(CODE)
    if cell.get("hide_mode") == "input":  # myst-nb's own fold is as heavy as a warning
        cell["hide_mode"] = None
        fold(source, "hide", "The code")
    elif len(IMPORT.findall(source.astext())) > 1:  # one may be part of what a cell teaches
        fold(source, "imports", "Imports and set-up")


def mark_code(app: Sphinx, doctree: nodes.document) -> None:
    """On other pages, such as the library's, the code is what the reader came for."""
    if not str(app.env.doc2path(app.env.docname)).endswith(".ipynb"):
        return
    for block in doctree.findall(nodes.literal_block):
        if block.get("language") in PYTHON:
            block["classes"].append(CODE)
    for cell in list(doctree.findall(nodes.container)):
        if "cell" in cell["classes"]:
            mark_cell(cell)


def add_switch(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if re.search(rf'class="[^"]*{CODE}', context.get("body", "")):
        context["body"] = TABLE_OF_VALUES.sub("hiv-has-code", context["body"])
        app.add_js_file("code.js", priority=100)
        app.add_css_file("code.css")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-read", mark_code, priority=700)  # when the exercises have their boxes
    app.connect("html-page-context", add_switch)
    return {"parallel_read_safe": True}
