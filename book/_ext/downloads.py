"""A Sphinx extension that makes each figure a file with a sensible name, and links to it."""

import base64
import hashlib
import re
import unicodedata
from html import unescape
from pathlib import Path
from typing import Any

import dark
import pictures
from sphinx.application import Sphinx

PICTURE = re.compile(
    r'src="data:image/svg\+xml;base64,(?P<data>[^"]+)"(?P<rest>[^>]*>)'
    r"(?:<figcaption>(?P<caption>.*?)</figcaption>)?",
    re.S,
)
END_OF_CLAUSE = re.compile(r"[.,:;?](?:\s|$)|\(")
MOST_WORDS = 8


def file_name(page: str, caption: str) -> str:
    """The page's name and the caption's first clause: 04-waziri-prevalence-of-hiv.svg."""
    clause = END_OF_CLAUSE.split(unescape(caption))[0]
    plain = unicodedata.normalize("NFKD", clause).encode("ascii", "ignore").decode()
    words = re.findall("[a-z0-9]+", plain.lower().replace("'", ""))[:MOST_WORDS]
    return f"{Path(page).name}-{'-'.join(words) or 'figure'}.svg"


def finish_page(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    def as_file(match: re.Match[str]) -> str:
        picture = dark.with_dark_colours(pictures.lighter(base64.b64decode(match["data"])))
        caption = match["caption"]
        # The folder changes with the picture, so that no browser shows an old one.
        folder = f"_images/{hashlib.sha256(picture).hexdigest()[:12]}"
        name = f"{folder}/{file_name(page, caption or '')}"
        Path(app.outdir, folder).mkdir(parents=True, exist_ok=True)
        Path(app.outdir, name).write_bytes(picture)
        address = context["pathto"](name, 1)
        image = f'loading="lazy" src="{address}"{match["rest"]}'
        # Over file:// a browser may open the picture instead, which must not replace the page.
        link = f'<a class="hiv-download" href="{address}" download target="_blank">Download</a>'
        return f"{image}<figcaption>{caption} {link}</figcaption>" if caption else image

    if PICTURE.search(context.get("body", "")):
        context["body"] = PICTURE.sub(as_file, context["body"])
        app.add_js_file("figures.js", defer="defer", priority=390)  # ahead of the slower scripts


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", finish_page, priority=890)
    return {"parallel_read_safe": True}
