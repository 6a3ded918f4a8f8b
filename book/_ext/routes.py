"""The welcome page's routes, which are the items of the list under "Choose a route".

An item starts with its name in bold, and names its chapters before the first colon. If it names
none, it has them all. Its further paragraphs are advice for those who choose it.
"""

import re
from dataclasses import dataclass

from docutils import nodes
from exercises import raw

SECTION = "choose-a-route"
NUMBER = re.compile(r"\b\d+[a-z]?\b")


@dataclass(frozen=True)
class Route:
    name: str
    chapters: list[str]

    def has(self, title: str) -> bool:
        return not self.chapters or title.partition(".")[0] in self.chapters


def offer_routes(doctree: nodes.document) -> list[Route]:
    """Put a card in place of each item, and its advice below the cards."""
    sections = [x for x in doctree.findall(nodes.section) if SECTION in x["ids"]]
    lists = [x for section in sections for x in section.findall(nodes.bullet_list)]
    items = [item.children for item in lists[0].children] if lists else []
    if not items or not all(item and item[0].next_node(nodes.strong) for item in items):
        return []
    routes: list[Route] = []
    cards, notes = [], []
    for first, *advice in items:
        name = next(first.findall(nodes.strong)).astext()
        chapters = NUMBER.findall(first.astext().removeprefix(name).partition(":")[0])
        routes.append(Route(nodes.make_id(name) or f"route-{len(routes)}", chapters))
        which = f'data-route="{routes[-1].name}"'
        cards += [raw(f'<div class="hiv-route" {which}>'), first, raw("</div>")]
        if advice:
            notes += [raw(f'<div class="hiv-route-note" {which}>'), *advice, raw("</div>")]
    opening = raw('<div class="hiv-routes">')
    lists[0].parent.replace(lists[0], [opening, *cards, raw("</div>"), *notes])
    return routes
