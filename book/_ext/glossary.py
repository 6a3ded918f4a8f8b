"""The glossary's entries, and the words by which a lesson may use each of them."""

import re
from dataclasses import dataclass

from docutils import nodes
from legible import tied
from sphinx import addnodes
from sphinx.application import Sphinx

PAGE = "book/glossary"
# These words have other senses too. Each is marked only in the lessons that use it in this one.
ONLY_IN = {
    "Balancing": "09",
    "Band": "05b 08 11 12",
    "Bias": "11",
    "Bounds": "05b 08",
    "Convergence": "11",
    "Curvature": "11",
    "Dispersion": "11 12",
    "Elimination": "12",
    "Event": "10",
    "Flow": "01 01b 05b 08 10",
    "Generation": "01 01b 06 09 10",
    "Growth rate": "01 01b 03 11",
    "Introduction": "10",
    "Inverse": "01b 02 03 04 11",
    "Jacobian": "01b 02 03 04 05 06 08",
    "Latent": "06",
    "Loop": "01b 04 06",
    "Prior": "11",
    "Profile": "08 11",
    "Rate": "01",
    "Recruits": "04",
    "Run": "",
    "Scatter": "10",
    "Stock": "05b",
    "Threshold": "01 02 04 06 07",
    "Trace": "01b 02 03 06 09",
    "Treatment for all": "12",
    "Vector": "01b 06",
    "World": "",
}
# What a lesson writes, where that is not the entry's name.
WORDS = {
    "Circumcision, voluntary medical male": ["circumcision"],
    "Spectrum, EPP, Goals and Thembisa": ["EPP", "Thembisa"],
}


@dataclass(frozen=True)
class Entry:
    """``meaning`` is HTML."""

    name: str
    anchor: str
    meaning: str


def name_of(term: nodes.term) -> str:
    """A term's words, less its chapter and any symbol."""
    words = [x for x in term.findall(nodes.Text) if not isinstance(x.parent, nodes.math)]
    return re.sub(r"[, ]*(\([^()]*\))?$", "", "".join(x.astext() for x in words))


def give_anchors(app: Sphinx, doctree: nodes.document) -> None:
    if app.env.docname == PAGE:
        for term in doctree.findall(nodes.term):
            term["ids"].append(nodes.make_id(f"term {name_of(term)}"))


def entries(app: Sphinx) -> list[Entry]:
    found = []
    for item in app.env.get_doctree(PAGE).findall(nodes.definition_list_item):
        term, definition = next(item.findall(nodes.term)), next(item.findall(nodes.definition))
        words = nodes.inline("", "", *next(definition.findall(nodes.paragraph)).deepcopy().children)
        for link in list(words.findall(addnodes.pending_xref)):
            link.replace_self(nodes.Text(link.astext()))
        meaning = app.builder.render_partial(words)["fragment"]  # type: ignore[attr-defined]
        found.append(Entry(name_of(term), term["ids"][-1], tied(meaning.strip())))
    return found


def names_in(name: str) -> list[str]:
    """There are two in "Steady state, or equilibrium", and in "Stochastic, or chance, model"."""
    if shared := re.fullmatch(r"(.+), or (.+), (.+)", name):
        return [f"{shared[1]} {shared[3]}", f"{shared[2]} {shared[3]}"]
    return re.split(", (?:or )?", name)


def pattern(words: str) -> str:
    """Singular or plural, and with a capital letter if it starts a sentence."""
    first = re.escape(words[0])
    if words[1:2].islower():
        first = f"(?i:{first})"
    rest = re.sub("(y|ix)$", r"(?:\1|ies|ices)", re.escape(words[1:].removesuffix("s")))
    return first + rest.replace(r"\ ", r"\s") + "(?:e?s)?"


def names_for(entry: Entry) -> list[str]:
    return WORDS.get(entry.name, names_in(entry.name))


def applies(entry: Entry, lesson: str) -> bool:
    """``lesson`` is the start of a notebook's name, such as 01b."""
    return entry.name not in ONLY_IN or lesson in ONLY_IN[entry.name].split()
