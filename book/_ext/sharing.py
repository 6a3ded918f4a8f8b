"""A Sphinx extension that gives a shared link its preview: a title, a sentence and a picture."""

import re
import textwrap
from html import escape
from typing import Any

from docutils import nodes
from searching import plain
from sphinx.application import Sphinx

PICTURE = "_static/preview.png"
PICTURE_SHOWS = "Curves of an epidemic, each lower than the last as treatment comes sooner."
ON_GITHUB = re.compile(r"https://github\.com/([\w.-]+)/([\w.-]+)")
LONGEST = 200  # letters in a description, of which an app shows about two lines


def home(app: Sphinx) -> str:
    """The site's public address, if the book knows it."""
    if app.config.html_baseurl:
        return f"{app.config.html_baseurl.rstrip('/')}/"
    if found := ON_GITHUB.fullmatch(app.config.html_theme_options.get("repository_url") or ""):
        host = f"{found[1].lower()}.github.io"
        return f"https://{host}/" if found[2].lower() == host else f"https://{host}/{found[2]}/"
    return ""


def words(part: nodes.Node) -> str:
    pieces = [
        plain(text) if isinstance(text.parent, nodes.math) else text
        for text in part.findall(nodes.Text)
    ]
    return textwrap.shorten("".join(pieces), LONGEST, placeholder=" …")


def add_preview(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    if doctree is None:
        return
    first = doctree.next_node(nodes.paragraph)
    description = words(first) if first else ""
    # Most apps need the picture's whole address. A few can follow a relative one.
    address = home(app)
    picture = address + PICTURE if address else context["pathto"](PICTURE, 1)
    facts = {
        "og:type": "website",
        "og:site_name": app.config.html_title,
        "og:title": app.env.titles[page].astext(),
        "og:description": description,
        "og:image": picture,
        "og:image:alt": PICTURE_SHOWS,
    }
    tags = [f'<meta property="{name}" content="{escape(text)}">' for name, text in facts.items()]
    tags.append(f'<meta name="description" content="{escape(description)}">')
    tags.append('<meta name="twitter:card" content="summary_large_image">')
    context["metatags"] = "\n".join([context.get("metatags", ""), *tags])


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", add_preview)
    return {"parallel_read_safe": True}
