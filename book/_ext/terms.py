"""A Sphinx extension that lets a term of the glossary, at its first use, show its meaning.

The term becomes a link to the glossary, and its meaning waits in a template for `terms.js`.
"""

import re
from collections.abc import Iterator
from functools import cache
from html import escape
from html.parser import HTMLParser
from pathlib import PurePosixPath
from typing import Any

import glossary
from docutils import nodes
from glossary import Entry
from slides import is_lesson
from sphinx.application import Sphinx

PROSE = {"section", "p", "ul", "ol", "li", "blockquote", "strong", "em"}
MATHS = 'class="math '


class Prose(HTMLParser):
    """Finds where running prose starts and ends in a page, whose markup can then stay as it is."""

    def __init__(self, body: str) -> None:
        super().__init__(convert_charrefs=False)
        self.lines = [0, *(found.end() for found in re.finditer("\n", body))]
        self.inside: list[tuple[str, bool]] = []  # each open tag, and whether it holds prose
        self.spans: list[tuple[int, int]] = []
        self.feed(body)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        about_code = "about-code" in (dict(attrs).get("class") or "").split()
        if tag not in ("br", "hr", "img", "wbr"):  # which have no end
            self.inside.append((tag, tag in PROSE and not about_code))

    def handle_endtag(self, tag: str) -> None:
        while any(tag == name for name, _ in self.inside):
            if self.inside.pop()[0] == tag:
                break

    def handle_data(self, data: str) -> None:
        if all(is_prose for _, is_prose in self.inside):
            line, column = self.getpos()
            start = self.lines[line - 1] + column
            self.spans.append((start, start + len(data)))


def first_uses(body: str, entries: list[Entry], lesson: str) -> Iterator[tuple[Entry, int, int]]:
    """The longest name wins, so that "standard incidence" is never a use of "incidence"."""
    names = [(name, entry) for entry in entries for name in glossary.names_for(entry)]
    names.sort(key=lambda each: -len(each[0]))
    choices = "|".join(f"({glossary.pattern(name)})" for name, _ in names)
    any_name = re.compile(rf"(?<![\w-])(?:{choices})(?![\w-])")
    waiting = {entry for entry in entries if glossary.applies(entry, lesson)}
    for start, end in Prose(body).spans:
        for use in any_name.finditer(body, start, end):
            if use.lastindex and (entry := names[use.lastindex - 1][1]) in waiting:
                waiting.remove(entry)
                yield entry, *use.span()


def marked(body: str, entries: list[Entry], lesson: str, address: str) -> str:
    """The body with its links and their meanings. ``address`` leads to the glossary."""
    if MATHS not in body:  # then the page has no MathJax
        entries = [entry for entry in entries if MATHS not in entry.meaning]
    pieces, meanings, done = [], [], 0
    for entry, start, end in first_uses(body, entries, lesson):
        link = f'<a class="hiv-term" href="{address}#{entry.anchor}">{body[start:end]}</a>'
        pieces += [body[done:start], link]
        meanings.append(f'<p id="{entry.anchor}"><b>{escape(entry.name)}</b>{entry.meaning}</p>')
        done = end
    template = f'<template id="hiv-meanings">{"".join(meanings)}</template>' if meanings else ""
    return "".join([*pieces, body[done:], template])


def has_terms(app: Sphinx, page: str) -> bool:
    return is_lesson(app, page) and glossary.PAGE in app.env.found_docs


def follow_glossary(app: Sphinx, doctree: nodes.document) -> None:
    if has_terms(app, app.env.docname):
        app.env.note_dependency(str(app.env.doc2path(glossary.PAGE)))


def setup(app: Sphinx) -> dict[str, Any]:
    entries = cache(lambda: glossary.entries(app))

    def finish_page(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
        if not has_terms(app, page):
            return
        lesson = PurePosixPath(page).name.split("-")[0]
        body = marked(context["body"], entries(), lesson, context["pathto"](glossary.PAGE))
        if body != context["body"]:
            context["body"] = body
            app.add_js_file("terms.js", defer="defer")
            app.add_css_file("terms.css")

    app.connect("doctree-read", glossary.give_anchors)
    app.connect("doctree-read", follow_glossary)
    app.connect("html-page-context", finish_page, priority=955)  # after the search and the slides
    return {"parallel_read_safe": True}
