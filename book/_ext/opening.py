"""A Sphinx extension that sets a lesson's first screen as the opening of a chapter."""

import re
from typing import Any

import thumbnails
from sphinx.application import Sphinx

TITLE = re.compile(r"<h1>(\d+)([a-z]?)\. ")
# A list of what the reader will learn, and whatever follows it, such as the time to allow.
AIMS = re.compile(r"<p>By the end .*:</p>\n<ul.*\n(?:<li>.*\n)+</ul>\n(?:<p>.*</p>\n)*")


def title(found: re.Match[str]) -> str:
    chapter, letter = found.groups()
    kind = "Lesson" if letter else "Chapter"
    number = f'<span class="hiv-chapter" data-kind="{kind}">{chapter}{letter}<span>. </span></span>'
    return f"<h1>{number}"


def set_opening(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    body, is_lesson = TITLE.subn(title, context.get("body", ""), count=1)
    if is_lesson:
        opening, heading, rest = body.partition("<h2>")
        opening = AIMS.sub(r'<div class="hiv-aims">\g<0></div>', opening, count=1)
        picture = f'<div class="hiv-emblem">{thumbnails.STYLE}{thumbnails.thumbnail(page)}</div>'
        context["body"] = opening.replace("<h1>", f"{picture}<h1>", 1) + heading + rest


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", set_opening, priority=960)  # after the slides are made
    return {"parallel_read_safe": True}
