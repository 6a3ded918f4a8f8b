"""Diagrams of typed models, and of large ones."""

import itertools

import pytest
from typed_papers import APPAW, forty_compartments

from hivlib import Model, papers
from hivlib.views import diagram


@pytest.fixture
def drawn(monkeypatch):
    """Gives a model's figure, its texts and its caption."""
    monkeypatch.setattr(diagram, "picture", lambda figure, caption, alt: (figure, caption))

    def draw(model):
        figure, caption = model.diagram()
        texts = figure.axes[0].texts
        boxes = [text.get_window_extent().padded(-1) for text in texts]
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
        return figure, [text.get_text().strip("$") for text in texts], caption

    return draw


def test_names_label_the_arrows_and_are_explained(drawn):
    paper = papers.appaw()
    _, texts, _ = drawn(
        Model.from_equations(APPAW, paper.infected, paper.parameters | paper.initial)
    )
    assert {r"\lambda S_{a}", "q = 1 - p", r"\left(\mu + \rho_{3}\right) I_{a}"} <= set(texts)
    assert any(text.startswith(r"\lambda = ") for text in texts)


def test_a_box_says_who_is_in_it_and_an_infected_one_is_shaded():
    model = papers.kgosimore()
    picture = model.diagram(words={"U": "on $5 or $^", "A": "", "I": "very " * 30})
    ax = picture.figure.axes[0]
    texts = [text.get_text() for text in ax.texts]
    assert texts[:4] == ["$S$", "susceptible", "$U$", "on $5 or $^"] and texts[6] == "$A$"
    assert texts[5].endswith("…") and "S: susceptible. U: on $5 or $^." in picture.markup
    boxes = ax.patches[:4]
    for box, words in zip(boxes, ax.texts[1:6:2]):
        assert box.get_window_extent().count_contains(words.get_window_extent().corners()) == 4
    assert [box.get_facecolor()[3] > 0 for box in boxes] == [False, True, True, True]
    assert boxes[1].get_linewidth() >= 2 * boxes[0].get_linewidth()
    with pytest.raises(ValueError, match="no state.*'X'"):
        model.diagram(words={"X": "nobody"})


def test_boxes_that_are_placed_close_together_move_apart_for_their_words():
    values, layout = dict(k=1, x=1, y=0), dict(x=(0, 0), y=(0.4, 0))
    model = Model.from_equations("x' = -k x; y' = k x", "", values, layout=layout)
    first, second = model.diagram(words={"x": "undetectable"}).figure.axes[0].patches[:2]
    assert not first.get_window_extent().overlaps(second.get_window_extent())


def test_forty_compartments_in_groups_are_drawn_in_outline(drawn):
    figure, texts, caption = drawn(Model.from_equations(*forty_compartments()))
    assert len(texts) == 40 and figure.get_figwidth() < 6.5
    assert "Only moves between compartments" in caption


def test_too_many_linked_compartments_are_declined_unless_they_are_placed(drawn):
    text = "x_0' = -k x_0;" + ";".join(f"x_{i}' = k x_{i - 1} - k x_{i}" for i in range(1, 17))
    values = {f"x_{i}": 1 for i in range(17)} | {"k": 1}
    with pytest.raises(ValueError, match="17 linked compartments.*layout="):
        Model.from_equations(text, "", values).diagram()
    layout = {f"x_{i}": (0, i) for i in range(17)}
    assert "k x_{15}" in drawn(Model.from_equations(text, "", values, layout=layout))[1]
