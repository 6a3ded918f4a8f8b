"""Numbers the exercises in the order of the page. Run it after adding or moving one.

Prose refers to an exercise by a link to its question's cell, which JupyterLab can follow:
[exercise 2.3](02-adu.ipynb#cell-id=village_r0). As a script, this renews every number, in the
questions and in such links. As a Sphinx extension, it makes the links work on the website.
"""

import os
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from prose import is_prose
from sphinx.application import Sphinx

ROOT = Path(__file__).resolve().parents[2]
LESSON = re.compile(r"0*(\d+[a-z]?)-")  # 05b-ghana-data.ipynb is lesson 5b
QUESTION = re.compile(r"^(### Exercise |\*\*Exercise )(\w+\.\d+)", re.M)
OPENING = re.compile(r"Exercise (\w+\.\d+)")
LINK = re.compile(r"(\[[^][]*?)\d+[a-z]?\.\d+([a-z]?\]\(([^()#]+)#cell-id=([\w-]+)\))")

Numbers = dict[tuple[Path, str], str]  # from a notebook and a cell's id


def questions(notebook: Any) -> Iterator[Any]:
    for cell in notebook.cells:
        if is_prose(cell) and QUESTION.search(cell.source):
            yield cell


def numbers_in_order(root: Path) -> Numbers:
    """A companion's numbers carry on from its lesson's."""
    numbers: Numbers = {}
    count: Counter[str] = Counter()
    for path in [*root.glob("notebooks/*.ipynb"), *root.glob("notebooks/deeper/*.ipynb")]:
        if lesson := LESSON.match(path.name):
            for cell in questions(nbformat.read(path, 4)):
                count[lesson[1]] += 1
                numbers[path, cell.id] = f"{lesson[1]}.{count[lesson[1]]}"
    return numbers


def with_links_renewed(text: str, page: Path, numbers: Numbers) -> str:
    def renewed(link: re.Match[str]) -> str:
        target = Path(os.path.normpath(page.parent / link[3])), link[4]
        if not target[0].exists():  # a chapter that a lecturer has dropped
            return link[0]
        if target not in numbers:
            raise ValueError(f"{page.name} has the link {link[0]}, which leads to no exercise.")
        return link[1] + numbers[target] + link[2]

    return LINK.sub(renewed, text)


def changes(root: Path) -> dict[Path, str]:
    """The new text of each page whose numbers are out of date."""
    numbers, changed = numbers_in_order(root), {}
    for page in root.glob("book/*.md"):
        text = page.read_text(encoding="utf-8")
        if (new := with_links_renewed(text, page, numbers)) != text:
            changed[page] = new
    for page in [*root.glob("book/*.ipynb"), *root.glob("notebooks/**/*.ipynb")]:
        if ".ipynb_checkpoints" in page.parts:
            continue
        notebook = nbformat.read(page, 4)
        before = [cell.source for cell in notebook.cells]
        for cell in notebook.cells:
            cell.source = with_links_renewed(cell.source, page, numbers)
            if number := numbers.get((page, cell.get("id"))):
                cell.source = QUESTION.sub(rf"\g<1>{number}", cell.source, count=1)
        if before != [cell.source for cell in notebook.cells]:
            changed[page] = nbformat.writes(notebook) + "\n"
    return changed


def name_questions(app: Sphinx, doctree: nodes.document) -> None:
    """Give each question an id on the page, and tell MyST that #cell-id=... leads to it."""
    path = Path(app.env.doc2path(app.env.docname))
    if path.suffix != ".ipynb":
        return
    cells = {
        QUESTION.findall(x.source)[0][1]: x.get("id") for x in questions(nbformat.read(path, 4))
    }
    slugs = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
    for node in doctree.findall(lambda x: isinstance(x, nodes.title | nodes.strong)):
        if (title := OPENING.match(node.astext())) and (cell := cells.pop(title[1], None)):
            node.parent["ids"].append(f"question-{cell}")
            slugs[f"cell-id={cell}"] = (node.line, f"question-{cell}", title[0])


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-read", name_questions, priority=600)  # after Sphinx has its metadata
    return {"parallel_read_safe": True}


if __name__ == "__main__":
    try:
        for page, text in changes(ROOT).items():
            page.write_text(text, encoding="utf-8", newline="\n")
            print(f"Renumbered {page.relative_to(ROOT)}")
    except ValueError as error:
        raise SystemExit(f"Nothing was changed. {error}") from None
