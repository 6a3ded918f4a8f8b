"""A Sphinx extension for the practice page, which offers each lesson's problems.

A lesson names its problems in a cell tagged `practice`. Each is drawn many times as the book is
built, into a script of its own that the page loads when it is wanted.
"""

import json
import re
import shutil
from collections.abc import Iterator
from html import escape
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import exercises
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from hivlib.teaching import website

LOG = logging.getLogger(__name__)
PAGE, PLACE, FOLDER = "book/practice", "<hiv-practice>", "_static/problems"
DRAWS = 100  # of each problem, with the seeds 0 to 99, as in check(problem, seed=7)
NUMBER = re.compile(r"(\d+(?:\.\d+)?)")
BOX = re.compile(r'<hiv-check exercise="([\w.]+)"')


def described(problem: website.Problem) -> dict[str, Any]:
    parts = [
        [
            website.for_mathjax(f"**({letter})** {prompt}"),
            exercises.describe(website.scheme_of(key)),
        ]
        for letter, (prompt, key) in zip(ascii_lowercase, problem.parts.items())
    ]
    question, working = map(website.for_mathjax, [problem.question, problem.working])
    return {"title": problem.title, "question": question, "parts": parts, "working": working}


def packed(draws: list[dict[str, Any]]) -> dict[str, Any]:
    """Draws differ only in their numbers, so the text between the numbers is sent once."""
    frames: dict[tuple[str, ...], int] = {}
    rows = []
    for draw in draws:
        pieces = NUMBER.split(json.dumps(draw, ensure_ascii=False, separators=(",", ":")))
        frame = frames.setdefault(tuple(pieces[::2]), len(frames))
        rows.append([frame, " ".join(pieces[1::2])])
    return {"frames": list(frames), "draws": rows}


def replace_cell(app: Sphinx, doctree: nodes.document) -> None:
    """Note a lesson's problems and answer boxes, and put links in place of its practice cell."""
    page = app.env.docname
    cells = [x for x in doctree.findall(nodes.container) if "tag_practice" in x["classes"]]
    for cell in cells:
        code = next(cell.findall(nodes.literal_block)).astext()
        folder = Path(app.srcdir, page).parent
        names = website.problem_names(code)
        try:
            titles = {x: website.problem_for(x, 0, folder).title for x in names}
        except ValueError as error:
            LOG.warning("A problem cannot be drawn. %s", error, location=cell)
            continue
        boxes = [x for raw in doctree.findall(nodes.raw) for x in BOX.findall(raw.astext())]
        stored_as = [website.released_number(x) or x for x in boxes]
        app.env.metadata[page]["practice"] = {"problems": titles, "exercises": stored_as}
        address = app.builder.get_relative_uri(page, PAGE)
        items = [f'<li><a href="{address}#{x}">{escape(y)}</a></li>' for x, y in titles.items()]
        listing = f"<ul>{''.join(items)}</ul>" if PAGE in app.env.found_docs else ""
        cell.replace_self(exercises.raw(listing))


def lessons(app: Sphinx) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each page that has problems, in the book's order."""
    for page in app.env.collect_relations():
        if own := app.env.metadata[page].get("practice"):
            yield page, {"title": app.env.titles[page].astext(), **own}


def always_rewrite(app: Sphinx, env: Any) -> list[str]:
    """The page lists the lessons, so it changes when they do."""
    return [PAGE] if PAGE in env.found_docs else []


def finish_page(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if PLACE not in context.get("body", ""):
        return
    target, found = Path(app.outdir, FOLDER), dict(lessons(app))
    shutil.rmtree(target, ignore_errors=True)
    target.mkdir(parents=True)
    for source, lesson in found.items():
        for name in lesson["problems"]:
            recipe = website.recipe_for(name, Path(app.srcdir, source).parent)
            draws = [described(website.draw(name, recipe, seed)) for seed in range(DRAWS)]
            data = json.dumps(packed(draws), separators=(",", ":"))
            script = f"document.currentScript.problem = {data};"
            (target / f"{name}.js").write_text(script, encoding="utf-8")
    script = exercises.script("practice", "startPractice();")
    (target.parent / "practice.js").write_text(script, encoding="utf-8")
    listing = escape(json.dumps(list(found.values()), ensure_ascii=False))
    context["body"] = context["body"].replace(PLACE, f'<hiv-practice data-lessons="{listing}">')
    app.add_js_file("practice.js", defer="defer")
    app.add_css_file("check.css")


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("exercises")
    app.connect("doctree-read", replace_cell, priority=600)  # when the boxes are in place
    app.connect("env-updated", always_rewrite)
    app.connect("html-page-context", finish_page)
    return {"parallel_read_safe": True}
