"""A Sphinx extension that turns each exercise's code cell into a box, marked in the browser."""

import json
import math
import re
from collections.abc import Iterator
from functools import partial
from html import escape
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import classic
from docutils import nodes
from numbering import OPENING
from sphinx.application import Sphinx
from sphinx.util import logging

from hivlib import Choice
from hivlib.teaching import website
from hivlib.teaching.website import WORDING, Scheme

LOG = logging.getLogger(__name__)
SCRIPTS = Path(__file__).with_name("check")
CALL = re.compile(r"""^check\(\s*["']([\w.]+)["'].*""", re.M)
BLANK = re.compile(r"^answer = \.\.\..*", re.M)
# Markdown wraps a box written on one line in a paragraph, which could not hold the box's own.
BOX = re.compile(r'(<p>)?<hiv-check exercise="([\w.]+)"([^>]*)>(.*?)</hiv-check>(?(1)</p>)', re.S)
PROGRESS = "<hiv-progress></hiv-progress>"
NEEDS_PYTHON = (
    '<p class="hiv-needs">This one needs Python: work it out in the chapter’s notebook.</p>'
)
UNMARKED = (
    '<p class="hiv-unmarked">Answers cannot be marked here, because the page’s script has not '
    "run. Compare yours with the solution.</p>"
)


def describe(scheme: Scheme | Choice) -> dict[str, Any]:
    """All that the browser needs to mark an exercise. JSON has no NaN, so null stands for it."""
    if isinstance(scheme, Choice):
        return {"answer": scheme.answer, "wrong": dict(scheme.wrong), "meaning": scheme.meaning}
    key = scheme.key

    def plain(values: list[float]) -> list[float | None]:
        return [None if math.isnan(x) else x for x in values]

    return {
        "answer": scheme.answer,
        "mistakes": [[hint, plain(values)] for hint, values in scheme.mistakes],
        "points": {name: plain(values) for name, values in scheme.points.items()},
        "spelled": scheme.spelled,
        "needed": scheme.needed,
        "letters": scheme.letters,
        "tolerance": key.tolerance,
        "within": key.within,
        "unit": key.unit,
        "inequality": key.inequality,
        "meaning": key.meaning,
    }


def script(entry: str, last_line: str) -> str:
    wording = f"Object.assign(WORDING, {json.dumps(WORDING)});"
    return classic.script(website.source(entry, SCRIPTS), wording, last_line)


def write_files(app: Sphinx) -> None:
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    (static / "check.js").write_text(script("page", "start();"), encoding="utf-8")
    (static / "check.css").write_bytes((SCRIPTS / "check.css").read_bytes())


def raw(markup: str) -> nodes.raw:
    return nodes.raw("", markup, format="html")


def numbered(doctree: nodes.document) -> Iterator[tuple[str, nodes.container]]:
    """Each exercise's cell, with the number that the page gives it. Parts get a, b and so on."""
    exercises: list[tuple[str, list[nodes.container]]] = [("", [])]
    for node in doctree.findall():
        if isinstance(node, nodes.title | nodes.strong) and (found := OPENING.match(node.astext())):
            exercises.append((found[1], []))
        elif isinstance(node, nodes.container) and "tag_exercise" in node["classes"]:
            exercises[-1][1].append(node)
    for number, cells in exercises:
        for i, cell in enumerate(cells):
            yield number + ascii_lowercase[i] if number and len(cells) > 1 else number, cell


def replace_cells(app: Sphinx, doctree: nodes.document) -> None:
    folder = Path(app.srcdir, app.env.docname).parent
    for number, cell in list(numbered(doctree)):
        code = next(cell.findall(nodes.literal_block), nodes.literal_block()).astext()
        if call := CALL.search(code):
            try:
                inside = contents(cell, code, website.scheme_for(call[1], folder))
            except ValueError as error:
                LOG.warning("Exercise %s has no usable key. %s", call[1], error, location=cell)
                continue
            opening = raw(f'<hiv-check exercise="{call[1]}" number="{number}">')
            cell.parent.replace(cell, [opening, *inside, raw("</hiv-check>")])


def contents(cell: nodes.container, code: str, scheme: Scheme | Choice) -> list[nodes.Node]:
    """What a cell's box holds: the choices, and any code that Python starts from."""
    inside: list[nodes.Node] = []
    if isinstance(scheme, Choice):
        choices = cell.previous_sibling()
        if not isinstance(choices, nodes.bullet_list) or len(choices) != len(scheme.letters):
            raise ValueError(f"A list of {len(scheme.letters)} choices must come just before it.")
        cell.parent.remove(choices)
        inside.append(choices)
    start = BLANK.sub("", CALL.sub("", code)).strip()
    if start and needs_python(scheme):
        inside.append(nodes.literal_block(start, start, language="python"))
    return inside


def needs_python(scheme: Scheme | Choice) -> bool:
    return scheme.python if isinstance(scheme, Choice) else scheme.key.python


def filled(folder: Path, match: re.Match[str]) -> str:
    _, exercise, attributes, inside = match.groups()
    scheme = website.scheme_for(exercise, folder)
    if "formerly=" not in attributes and (formerly := website.released_number(exercise)):
        attributes = f' formerly="{formerly}"{attributes}'
    data = json.dumps(describe(scheme), ensure_ascii=False, separators=(",", ":"))
    data = escape(data, quote=False).replace("'", "&#39;")
    inside = (NEEDS_PYTHON if needs_python(scheme) else "") + inside + UNMARKED
    return (
        f"<hiv-check exercise=\"{exercise}\"{attributes} data-scheme='{data}'>{inside}</hiv-check>"
    )


def finish_page(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Give each box its key, whether it came from a cell or was written into a page by hand."""
    folder = Path(app.srcdir, page).parent
    body, boxes = BOX.subn(partial(filled, folder), context.get("body", ""))
    if not boxes:
        return
    if boxes > 1:
        body = body.replace("</h1>", f"</h1>{PROGRESS}", 1) + PROGRESS
    context["body"] = body
    app.add_js_file("check.js", defer="defer")
    app.add_css_file("check.css")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("builder-inited", write_files)
    app.connect("doctree-read", replace_cells)
    app.connect("html-page-context", finish_page)
    return {"parallel_read_safe": True}
