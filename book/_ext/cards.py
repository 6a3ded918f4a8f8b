"""A Sphinx extension that puts an exercise's question, boxes, hint and solution in one card."""

import re
from typing import Any

from docutils import nodes
from exercises import raw
from numbering import OPENING
from sphinx.application import Sphinx

HELP = re.compile("<summary>(Hint|Solution)</summary>")


def asks(block: nodes.Node) -> bool:
    """A question starts with its number, as a heading or in bold."""
    if isinstance(block, nodes.paragraph):
        bold = block.next_node(nodes.strong)
        if bold is None or not block.astext().startswith(bold.astext()):
            return False
    elif not isinstance(block, nodes.title):
        return False
    return bool(OPENING.match(block.astext()))


def length(blocks: list[nodes.Node]) -> int:
    """How many blocks, from the question on, it takes to reach the last box, hint or solution."""
    end, in_help = 1, False
    for count, block in enumerate(blocks[1:], start=2):
        if isinstance(block, nodes.section) or (asks(block) and not in_help):
            break
        markup = block.astext() if isinstance(block, nodes.raw) else ""
        in_help = in_help or bool(HELP.search(markup))
        if "</hiv-check>" in markup or (in_help and "</details>" in markup):
            end, in_help = count, False
    return end


def make_cards(app: Sphinx, doctree: nodes.document, page: str) -> None:
    for section in list(doctree.findall(nodes.section)):
        start = 0
        while start < len(section):
            end = start + 1
            if asks(section[start]):
                end = start + length(section.children[start:])
                section.insert(end, raw("</div>"))
                section.insert(start, raw('<div class="hiv-exercise">'))
                end += 2
            start = end


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", make_cards)
    return {"parallel_read_safe": True}
