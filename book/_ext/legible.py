"""A Sphinx extension that helps a narrow screen with code, and a screen reader with tables."""

import re
from typing import Any

from sphinx.application import Sphinx

# After an opening bracket, and before the dot of an attribute.
BREAKS = re.compile(
    r'<span class="(?:p|sig-paren)">[^<]*[(\[{]</span>|(?<=</span>)(?=<span class="o">\.</span>)'
)
# Names, operators, punctuation and spaces, which are most of a page's elements and need no colour.
PLAIN_TOKEN = re.compile(r'<span class="(?:n|nn|o|p|w)">([^<]*)</span>')
FORMULA_AND_STOP = re.compile(r'<span class="math [^>]*>[^<]*</span>[.,;:?)]+')
EMPTY_HEADER = re.compile(r"<th(?: [^>]*)?>\s*(?:<p>\s*</p>)?\s*</th>")
SPAN = re.compile(r' (?:col|row)span="\d+"')


def with_breaks(body: str) -> str:
    """Gives a long line of code somewhere to wrap other than the middle of a name."""
    return BREAKS.sub(r"\g<0><wbr>", body)


def tied(body: str) -> str:
    """Keeps a comma or a full stop on the line of the formula before it."""
    return FORMULA_AND_STOP.sub(r'<span class="hiv-tie">\g<0></span>', body)


def without_empty_headers(body: str) -> str:
    """A table's blank corner is a header of nothing."""
    return EMPTY_HEADER.sub(lambda cell: f"<td{''.join(SPAN.findall(cell[0]))}></td>", body)


def mend(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if "body" in context:
        body = PLAIN_TOKEN.sub(r"\1", with_breaks(context["body"]))
        context["body"] = without_empty_headers(body)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", mend, priority=950)
    return {"parallel_read_safe": True}
