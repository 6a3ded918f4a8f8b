"""A Sphinx extension that gives each lesson its slides, in slides/, and a link to them."""

from html import escape
from pathlib import Path, PurePosixPath
from string import Template
from typing import Any

import classic
from outline import Topic, outline
from sphinx.application import Sphinx

from hivlib.teaching import website

DECK = Path(__file__).with_name("deck")
LESSONS = PurePosixPath("notebooks")


def is_lesson(app: Sphinx, page: str) -> bool:
    in_place = page in app.env.found_docs and PurePosixPath(page).parent == LESSONS
    return in_place and Path(app.env.doc2path(page)).suffix == ".ipynb"


def write_files(app: Sphinx) -> None:
    static = Path(app.outdir, "_static/deck")
    static.mkdir(parents=True, exist_ok=True)
    script = classic.script(website.source("show", DECK), "start();")
    (static / "deck.js").write_text(script, encoding="utf-8")
    (static / "deck.css").write_bytes((DECK / "deck.css").read_bytes())


def markup(topic: Topic, book: str) -> str:
    if topic.kind == "title":
        return f'<section class="title"><p>{book}</p><h1>{topic.heading}</h1></section>'
    parts = "".join(f'<div class="part">{part}</div>' for part in topic.parts)
    inside = f'<h2>{topic.heading}</h2><div class="body">{parts}</div>'
    return f'<section class="{topic.kind}">{inside}</section>'


def write_slides(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if not is_lesson(app, page) or not (topics := outline(context["body"])):
        return
    name = f"slides/{PurePosixPath(page).name}.html"  # as deep as the lesson, for its pictures
    book = escape(app.config.html_title or "")
    document = Template((DECK / "deck.html").read_text(encoding="utf-8")).substitute(
        title=escape(app.env.titles[page].astext()),
        lesson=escape(f"../{app.builder.get_target_uri(page)}"),
        version=app.config.hivlib_fingerprint,
        topics="\n".join(markup(topic, book) for topic in topics),
    )
    Path(app.outdir, "slides").mkdir(exist_ok=True)
    Path(app.outdir, name).write_text(document, encoding="utf-8")
    link = {"type": "link", "url": context["pathto"](name, 1), "text": "Slides", "label": "slides"}
    context.get("header_buttons", []).insert(0, link)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("builder-inited", write_files)
    app.connect("html-page-context", write_slides, priority=950)  # when the body is final
    return {"parallel_read_safe": True}
