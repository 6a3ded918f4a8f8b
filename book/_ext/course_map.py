"""A Sphinx extension that turns the welcome page's table of lessons into a map.

The page stays plain Markdown. `check/map.js` adds the reader's progress, route and "Continue".
"""

import json
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import urldefrag

import classic
import exercises
import thumbnails
from docutils import nodes
from exercises import raw
from practice import BOX
from routes import Route, offer_routes
from slides import is_lesson
from sphinx.application import Sphinx

from hivlib.teaching import website

SECTION = "a-map-of-the-course"
STYLE = Path(__file__).with_name("map.css")
RESUME = '<div class="hiv-resume"></div>'
ONWARD = '<div class="hiv-onward"></div>'
MAP = '<ol class="hiv-map" role="list">'  # Safari would forget that it is a list


@dataclass(frozen=True)
class Card:
    """A row that links to nothing has no ``address``. Only a lesson of this book has a ``page``."""

    title: str
    address: str
    page: str
    lines: list[nodes.Node] = field(default_factory=list)


def note_lesson(app: Sphinx, doctree: nodes.document) -> None:
    """Keep a lesson's sections, and which of them holds each answer box."""
    if not is_lesson(app, app.env.docname):
        return
    sections, boxes = [], []
    for node in doctree.findall():
        if isinstance(node, nodes.section) and isinstance(node.parent, nodes.section):
            sections.append([node["ids"][0], node[0].astext()])
        elif isinstance(node, nodes.raw):
            boxes += [(x, len(sections) - 1) for x in BOX.findall(node.astext())]
    app.env.metadata[app.env.docname]["map"] = {"sections": sections, "boxes": boxes}


def cards_of(app: Sphinx, table: nodes.table) -> list[Card]:
    """A card for each row, and one for any lesson in the contents that the table lacks."""
    lessons = [page for page in app.env.collect_relations() if is_lesson(app, page)]
    addresses = {x: app.builder.get_relative_uri(app.config.root_doc, x) for x in lessons}
    pages = {address: page for page, address in addresses.items()}
    cards = []
    for row in next(table.findall(nodes.tbody)).children:
        first, *rest = row.children
        address = next((x.get("refuri", "") for x in first.findall(nodes.reference)), "")
        lines = [line for cell in rest for line in cell.children]
        cards.append(Card(first.astext(), address, pages.get(urldefrag(address).url, ""), lines))
    for i, page in enumerate(lessons):
        listed = [card.page for card in cards]
        if page not in listed:
            place = listed.index(lessons[i - 1]) + 1 if i else 0
            cards.insert(place, Card(app.env.titles[page].astext(), addresses[page], page))
    return cards


def drawn(card: Card) -> list[nodes.Node]:
    title = escape(card.title)
    if not card.address:
        opening = f'<li class="hiv-lesson hiv-absent"><div><p class="hiv-name">{title}</p>'
        return [raw(f"{opening}<p>This copy of the course leaves it out.</p></div></li>")]
    picture = thumbnails.thumbnail(card.page)
    opening = (
        f'<li class="hiv-lesson" data-page="{escape(card.page)}">{picture}<div>'
        f'<p class="hiv-name"><a href="{escape(card.address)}">{title}</a></p>'
    )
    return [raw(opening), *card.lines, raw('<p class="hiv-count"></p></div></li>')]


def bare_key(exercise: str, folder: Path) -> str:
    """All that decides whether an answer is right, without the words of the verdicts."""
    key = exercises.describe(website.scheme_for(exercise, folder))
    key["meaning"] = ""
    if "wrong" in key:
        key["wrong"] = dict.fromkeys(key["wrong"], "")
    else:
        key["mistakes"] = [["wrong", values] for _, values in key["mistakes"]]
    return json.dumps(key, separators=(",", ":"))


def described(app: Sphinx, card: Card, routes: list[Route]) -> dict[str, Any]:
    noted: dict[str, Any] = app.env.metadata[card.page]["map"]
    folder = Path(app.srcdir, card.page).parent
    return {
        "page": card.page,
        "title": card.title,
        "address": urldefrag(card.address).url,
        "routes": [route.name for route in routes if route.has(card.title)],
        "sections": noted["sections"],
        "exercises": [
            {"name": website.released_number(x) or x, "section": i, "key": bare_key(x, folder)}
            for x, i in noted["boxes"]
        ],
    }


def make_map(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if page != app.config.root_doc:
        return
    sections = [x for x in doctree.findall(nodes.section) if SECTION in x["ids"]]
    tables = [x for section in sections for x in section.findall(nodes.table)]
    if not tables or not tables[0].next_node(nodes.tbody):
        return
    cards, routes = cards_of(app, tables[0]), offer_routes(doctree)
    # The styles are in the article, because the PDF takes nothing else from a page.
    opening = f"<style>{STYLE.read_text(encoding='utf-8')}</style>{ONWARD}{MAP}"
    items = [node for card in cards for node in drawn(card)]
    tables[0].parent.replace(tables[0], [raw(thumbnails.STYLE + opening), *items, raw("</ol>")])
    leave_room_to_resume(next(doctree.findall(nodes.section)))
    lessons = [described(app, card, routes) for card in cards if card.page]
    start = f"startMap({json.dumps(lessons, separators=(',', ':'))});"
    write(app, "map.js", exercises.script("map", start))


def leave_room_to_resume(page: nodes.section) -> None:
    """On a phone, "Continue" takes the place of a bold line under the title."""
    first = page.children[1]
    bold = first.next_node(nodes.strong)
    if isinstance(first, nodes.paragraph) and bold and bold.astext() == first.astext():
        first["classes"].append("hiv-tagline")
        page.insert(2, raw(RESUME))
    else:
        page.insert(1, raw(RESUME))


def write(app: Sphinx, name: str, script: str) -> None:
    Path(app.outdir, "_static").mkdir(parents=True, exist_ok=True)
    Path(app.outdir, "_static", name).write_text(script, encoding="utf-8")


def write_bookmark(app: Sphinx) -> None:
    start = "keepBookmark(document.currentScript.dataset.page);"
    write(app, "bookmark.js", classic.script(website.source("bookmark", exercises.SCRIPTS), start))


def always_rewrite(app: Sphinx, env: Any) -> list[str]:
    """The map holds the lessons' sections and keys, so it changes when they do."""
    return [app.config.root_doc]


def add_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if MAP in context.get("body", ""):
        app.add_js_file("map.js", defer="defer")
    elif is_lesson(app, page):
        app.add_js_file("bookmark.js", 500, None, **{"defer": "defer", "data-page": page})


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("exercises")
    app.connect("builder-inited", write_bookmark)
    app.connect("doctree-read", note_lesson, priority=600)  # when the boxes are in place
    app.connect("env-updated", always_rewrite)
    app.connect("doctree-resolved", make_map)
    app.connect("html-page-context", add_scripts)
    return {"parallel_read_safe": True}
