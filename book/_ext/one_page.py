"""Joins the built pages into one, for printing, with the solutions at the back."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urldefrag, urljoin, urlparse
from urllib.request import url2pathname

from bs4 import BeautifulSoup

EXERCISE = re.compile(r"Exercise ((\d+)b?\.(\d+))")
STYLE = Path(__file__).with_name("print.css")
MATHS = Path(__file__).with_name("print.js")
ONLY_ON_SCREEN = (
    ".headerlink, details.hide, .imports > summary, script, .toctree-wrapper, "
    "template, .hiv-why-still, .hiv-download"
)


def read(url: str) -> Any:
    return BeautifulSoup(Path(url2pathname(urlparse(url).path)).read_bytes(), "html.parser")


def pages(site: Path) -> Iterator[tuple[str, Any]]:
    """Each page's address and contents, in reading order."""
    index = (site / "index.html").as_uri()
    redirect = read(index).select_one('meta[http-equiv="Refresh" i]')
    first = urljoin(index, redirect["content"].partition("url=")[2]) if redirect else index
    links = read(first).select(".bd-docs-nav a.internal")  # this page's own is a bare "#"
    menu = [urljoin(first, link["href"].removesuffix("#")) for link in links]
    for url in dict.fromkeys([first, *menu]):  # "Next" would pass the companions
        yield url, read(url)


def anchor(url: str) -> str:
    """A name for a place in the book. A chapter and its companion may share a file name."""
    address, fragment = urldefrag(url)
    return f"{Path(address).parent.name}-{Path(address).stem}-{fragment}"


def printable(url: str, article: Any) -> Any:
    """The article with its folds open, its links kept inside the PDF, and no sliders."""
    for extra in article.select(ONLY_ON_SCREEN):
        extra.decompose()
    for wrapper in article.select("hiv-explorer, details.imports, a.hiv-term"):
        wrapper.unwrap()
    for fold in article.select("details"):
        fold["open"] = ""
    for image in article.select("img"):
        image["src"], image["loading"] = urljoin(url, image["src"]), "eager"
    for target in article.select("[id]"):
        target["id"] = anchor(f"{url}#{target['id']}")
    for link in article.select("a[href]"):
        if (address := urljoin(url, link["href"])).startswith("file:"):
            link["href"] = f"#{anchor(address)}"
    article["id"] = anchor(url)
    return article


def take_solutions(article: Any) -> str:
    """Remove an article's solutions, and return them in the order of their numbers."""
    found = []
    for fold in article.select("details"):
        if fold.summary.get_text() != "Solution":
            continue
        question = fold.find_previous(
            lambda tag: tag.name in ("h3", "strong") and EXERCISE.match(tag.get_text())
        )
        name, chapter, number = EXERCISE.findall(question.get_text())[0]
        fold.summary.string = f"Solution to exercise {name}"
        found.append((int(chapter), int(number), str(fold.extract())))
    solutions = "".join(markup for _, _, markup in sorted(found))
    return solutions and f"<section><h2>{article.h1.decode_contents()}</h2>{solutions}</section>"


@dataclass(frozen=True)
class Part:
    """A page of the website. ``title`` and ``markup`` are HTML."""

    anchor: str
    title: str
    markup: str
    nested: bool = False


class Book:
    def __init__(self, site: Path) -> None:
        self.site, self.parts, solutions = site, list[Part](), ""
        for url, page in pages(site):
            article = printable(url, page.select_one("article.bd-article"))
            nested = bool(page.select_one(".bd-docs-nav .toctree-l2.current"))
            solutions += take_solutions(article)
            title = article.h1.decode_contents()
            self.parts.append(Part(article["id"], title, str(article), nested))
        if solutions:
            markup = f'<article id="solutions"><h1>Solutions</h1>{solutions}</article>'
            self.parts.append(Part("solutions", "Solutions", markup))
        self.title = self.parts[0].title

    def whole(self) -> str:
        """The contents, with a gap for each page number, and then every part."""
        return self.document(self.contents({}) + "".join(part.markup for part in self.parts))

    def numbers_only(self, numbers: dict[str, int]) -> str:
        """The same contents, with nothing visible but the page numbers."""
        return self.document(f'<div class="numbers-only">{self.contents(numbers)}</div>')

    def contents(self, numbers: dict[str, int]) -> str:
        entries = "".join(
            f'<li class="{"nested" if part.nested else "top"}"><a href="#{part.anchor}">'
            f"{part.title}</a><span>{numbers.get(part.anchor, '')}</span></li>"
            for part in self.parts
        )
        return f"<header><h1>{self.title}</h1><ul>{entries}</ul></header>"

    def document(self, body: str) -> str:
        static = (self.site / "_static").as_uri()
        return f"""<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">
<title>{self.title}</title><link rel="stylesheet" href="{static}/pygments.css">
<style>{STYLE.read_text(encoding="utf-8")}</style>
<script>{MATHS.read_text(encoding="utf-8")}</script>
<script defer src="{static}/mathjax/tex-chtml.js"></script>
{body}</html>"""
