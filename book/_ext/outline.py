"""Chooses what goes on a lesson's slides, from the structure of its built page.

The result is a list of topics. Each starts a new slide, and the browser gives it as many as it
needs. The rules are listed in docs/website.md.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape

import formulas
import sentences
from bs4 import BeautifulSoup, Tag

HEADINGS = ("h1", "h2", "h3", "h4")
NEVER_SHOWN = (
    ".headerlink, .stderr, .text_plain, .toctree-wrapper, style, "
    "script, hiv-progress, .hiv-unmarked, .hiv-needs, .hiv-why-still, .no-slide, .tag_no-slide, "
    ".about-code, .tag_about-code, .hiv-has-code tr > :nth-child(2)"
)
EXERCISE = re.compile(r"Exercise \w+\.\d+\.?")
STEP = re.compile(r"Steps? \d")
SHORT_SECTION = 180  # words, which fill two slides
PRINTED_LINES = range(2, 15)  # one line means little without its code, and many are a record


@dataclass
class Topic:
    """``heading`` and ``parts`` are HTML. A part stays on one slide if it can."""

    kind: str  # title, story, text, vote, figure or explorer
    heading: str
    parts: list[str] = field(default_factory=list)


def children(element: Tag) -> list[Tag]:
    return [child for child in element.children if isinstance(child, Tag)]


def has_class(element: Tag, name: str) -> bool:
    return name in element.get_attribute_list("class")


def bold_lead(block: Tag) -> str:
    first = next(iter(block.children), None)
    is_bold = block.name == "p" and isinstance(first, Tag) and first.name == "strong"
    return first.get_text() if first and is_bold else ""


def fold_name(block: Tag) -> str:
    return block.summary.get_text() if block.name == "details" and block.summary else ""


def cleaned(body: str) -> BeautifulSoup:
    page = BeautifulSoup(body, "html.parser")
    for extra in page.select(NEVER_SHOWN):
        extra.extract()
    for wrapper in page.select("a:not(.hiv-download), .hiv-exercise"):
        wrapper.unwrap()
    for element in page.select("[id], [style], [loading]"):
        for attribute in ("id", "style", "loading"):
            element.attrs.pop(attribute, None)
    page.smooth()
    return page


def sections(element: Tag) -> Iterator[list[Tag]]:
    """Each heading with the blocks below it, as far as the summary or the closing exercises."""
    for section in element.select("section"):
        blocks = [block for block in children(section) if block.name != "section"]
        blocks = [block for block in blocks if block.name != "span"]  # the target of a link
        title = blocks[0].get_text() if blocks else ""
        if title == "Exercises":
            return
        if blocks and blocks[0].name in HEADINGS:
            yield blocks
        if title == "Summary":
            return


def whole(block: Tag) -> str:
    if has_class(block, "math"):
        return "".join(formulas.for_slides(block.get_text()))
    return sentences.paragraph(sentences.split(block)) if block.name == "p" else str(block)


def reasons(solution: Tag) -> list[str]:
    """A solution less its code, and less any short remark that only leads back to the lesson."""
    blocks = [block for block in children(solution)[1:] if not block.select("pre")]
    last = sentences.split(blocks[-1]) if len(blocks) > 1 and blocks[-1].name == "p" else []
    if 0 < sentences.words(last) < sentences.SHORT_SENTENCE:
        blocks.pop()
    return [whole(block) for block in blocks]


def votes(exercise: list[Tag]) -> Iterator[Topic]:
    """An exercise's choices, or a step that it sets. A student copy has no solution to give."""
    boxes = [block for block in exercise if block.name == "hiv-check"]
    solution = next((block for block in exercise if fold_name(block) == "Solution"), None)
    number = EXERCISE.findall(exercise[0].get_text())[0].rstrip(".")
    is_step = any(STEP.match(bold.get_text()) for bold in exercise[0].select("strong"))
    if bold_lead(exercise[0]):
        children(exercise[0])[0].extract()
    question = [x for x in exercise if x.name not in ("details", "hiv-check", *HEADINGS)]
    why = "".join(reasons(solution)) if solution else ""
    if is_step and not any(box.ul for box in boxes):
        held = [f'<div class="held">{why}</div>'] if why else []
        yield Topic("vote", f"Your turn <small>{number}</small>", [*map(whole, question), *held])
    for box in boxes:
        key = json.loads(str(box.get("data-scheme", "{}")))
        if "wrong" not in key or not box.ul:
            continue
        box.ul["class"] = "choices"
        if solution:
            children(box.ul)[ord(key["answer"]) - ord("A")]["class"] = "right"
        if solution and len(boxes) > 1:  # whose solution answers the other parts too
            why = escape(key["meaning"])
        asked = [whole(x) for x in question if x is question[0] or x.find_next("hiv-check") is box]
        parts = [*asked[:-1], "".join(asked[-1:]) + str(box.ul)]
        held = [f'<div class="held">{why}</div>'] if why else []
        yield Topic("vote", f"Vote <small>{number}</small>", parts + held)


def end_of_exercise(blocks: list[Tag], start: int) -> int:
    """The place after an exercise's last box, hint or solution."""
    end = start + 1
    for i, block in enumerate(blocks[end:], end):
        if EXERCISE.match(bold_lead(block)):
            break
        if block.name == "hiv-check" or fold_name(block) in ("Hint", "Solution"):
            end = i + 1
    return end


def printout(printed: str) -> str:
    """A line keeps those that are indented below it. Long groups stand side by side."""
    groups = re.split(r"\n(?=\S)", printed) if printed[:1].strip() else printed.splitlines()
    kind = "columns" if all(group.count("\n") >= 2 for group in groups) else "lines"
    return f'<pre class="{kind}">{"".join(f"<span>{escape(x)}</span>" for x in groups)}</pre>'


def outputs(cell: Tag) -> Iterator[tuple[str, str]]:
    """The kind of topic that each of a cell's outputs needs, and its HTML."""
    for output in cell.select(".cell_output > *"):
        if explorer := output.select_one("hiv-explorer"):
            yield "explorer", str(explorer)
        elif output.name == "img":  # from plt.show()
            yield "figure", f"<figure>{output}</figure>"
        elif figure := output.select_one("figure"):
            yield "figure", str(figure)
        elif table := output.select_one("table"):
            yield "text", str(table)
        elif has_class(output, "math"):
            yield from exhibits(output)
        elif has_class(output, "stream"):
            printed = output.get_text().strip("\n")
            if len(printed.splitlines()) in PRINTED_LINES or has_class(cell, "tag_slide"):
                yield "text", printout(printed)


def exhibits(block: Tag) -> list[tuple[str, str]]:
    """What a block shows other than prose: maths, a list, a table, a figure or an explorer."""
    if has_class(block, "cell"):
        return list(outputs(block))
    if block.name in ("p", "figure", "img") and (block.name != "p" or block.img):
        return [("figure", str(block) if block.name == "figure" else f"<figure>{block}</figure>")]
    if has_class(block, "math"):
        return [("text", markup) for markup in formulas.for_slides(block.get_text())]
    if block.name in ("ul", "ol", "dl", "table", "blockquote"):
        return [("text", str(block))]
    if block.name == "div" and block.table:
        return [("text", str(block.table))]
    return []


def prose(block: Tag, following: str, section: str) -> list[str]:
    """The sentences of a paragraph to show, given the kind of the exhibit that follows it."""
    all_of_them = sentences.split(block)
    if has_class(block, "slide"):
        return all_of_them
    usable = sentences.without_code(all_of_them)
    if sentences.is_about_the_route(all_of_them):
        return []
    if section == "Summary":
        return usable if block.strong or not block.find_previous_sibling(["p", "ul"]) else []
    if STEP.match(bold_lead(block)):
        return usable
    opens_with_symbols = block.select(".math") and not block.find_previous_sibling("p")
    sets_the_scene = opens_with_symbols and len(usable) > 1 and sentences.is_short(usable)
    if following == "explorer" or sets_the_scene:
        return usable
    return sentences.extract(usable, leads_in=following == "text")


def ending(block: Tag) -> str:
    """A paragraph's last sentences, for when what comes next depends on them."""
    usable = sentences.without_code(sentences.split(block))
    usable = [x for x in usable if not x.startswith(("Here is", "Here are"))]  # which is not shown
    return sentences.paragraph(sentences.extract(usable, leads_in=True))


def is_formula(markup: str) -> bool:
    return markup.startswith('<div class="math">')


def ends_in_formula(topic: Topic) -> bool:
    return bool(topic.parts) and topic.parts[-1].endswith(r"\]</div>")


def topics_of(section: list[Tag]) -> Iterator[Topic]:
    heading, title = section[0].decode_contents(), section[0].get_text()
    if EXERCISE.match(title):
        yield from votes(section)
        return
    # A cell that shows nothing does not come between a paragraph and what it leads in to.
    blocks = [x for x in section[1:] if not has_class(x, "cell") or exhibits(x)]
    text, lead, passed_over, resume = Topic("text", heading), "", "", 0
    for i, block in enumerate(blocks):
        if i < resume:
            continue
        apart: list[Topic] = []
        if EXERCISE.match(bold_lead(block)):
            resume = end_of_exercise(blocks, i)
            apart += votes(blocks[i:resume])
            if apart and passed_over:  # which sets the scene for the vote
                text.parts.append(passed_over)
        elif fold_name(block) == "What you should have seen":
            apart.append(Topic("story", fold_name(block), [whole(x) for x in children(block)[1:]]))
        elif shown := exhibits(block):
            for kind, markup in shown:
                if is_formula(markup) and not lead and ends_in_formula(text):
                    text.parts[-1] += markup
                elif kind == "text":
                    text.parts.append(lead + markup)
                else:
                    apart.append(Topic(kind, heading, [markup + lead]))
                lead = ""
        elif block.name == "p":
            following = next((kind for x in blocks[i + 1 : i + 2] for kind, _ in exhibits(x)), "")
            chosen = prose(block, following, title)
            if sentences.follows_on(chosen) and passed_over:
                text.parts.append(passed_over)
            said = sentences.paragraph(chosen)
            passed_over = "" if said else ending(block)
            if following == "explorer" or (following == "text" and title != "Summary"):
                lead = said
            elif "aloud" in said and ends_in_formula(text):
                text.parts[-1] += said
            elif said:
                text.parts.append(said)
        if block.name != "p" or apart:
            passed_over = ""
        if apart:
            yield from [text, *apart]
            text = Topic("text", heading)
    yield text


def is_plain_prose(section: list[Tag]) -> bool:
    blocks = section[0].find_next_siblings()  # which include any sections inside it
    plain = all(x.name == "p" and not x.img for x in blocks)
    return plain and section[0].get_text() != "Summary"


def plain_prose(section: list[Tag]) -> Iterator[Topic]:
    """A short section whole. In a long one, no paragraph is left out altogether."""
    paragraphs = [sentences.without_code(sentences.split(block)) for block in section[1:]]
    if sum(map(sentences.words, paragraphs)) > SHORT_SECTION:
        paragraphs = [prose(x, "", "") or said[:2] for x, said in zip(section[1:], paragraphs)]
    parts = [sentences.paragraph(said) for said in paragraphs if said]
    yield Topic("text", section[0].decode_contents(), parts)


def introduction(section: list[Tag]) -> Iterator[Topic]:
    """The title, the paragraphs as far as the question in bold, and the list of aims."""
    yield Topic("title", section[0].decode_contents())
    paragraphs = [block for block in section if block.name == "p"]
    asking = [x for x in paragraphs if any("?" in bold.get_text() for bold in x.select("strong"))]
    story = paragraphs[: paragraphs.index(asking[0]) + 1 if asking else 1]
    story = [block for block in story if not exhibits(block)]
    yield Topic("story", "The question" if asking else "Introduction", [whole(x) for x in story])
    rest = [block for block in section[1:] if block not in story]
    aims = next((block for block in rest if block.name == "ul"), None)
    if aims and (lead := aims.find_previous_sibling("p")):
        yield Topic("text", "In this lesson", [f"<p>{sentences.split(lead)[-1]}</p>{aims}"])
    section[0].string = "Introduction"
    yield from topics_of([section[0], *(x for x in rest if not aims or x.name not in ("p", "ul"))])


def outline(body: str) -> list[Topic]:
    """The topics of a lesson, from the HTML of its page's body."""
    topics: list[Topic] = []
    for section in sections(cleaned(body)):
        if section[0].name == "h1":
            topics += introduction(section)
        else:
            topics += plain_prose(section) if is_plain_prose(section) else topics_of(section)
    return [topic for topic in topics if topic.parts or topic.kind == "title"]
