"""A compartment has one colour, wherever it is drawn."""

import re

import pytest
import sympy as sp
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from hivlib import Flow, Quantity, papers, plots
from hivlib.views import javascript
from hivlib.views.colours import COLOURS, GREY, PURPLE


def test_the_diagram_the_plots_and_the_explorer_agree():
    model = papers.waziri()
    assert model.colours == {"s": "C0", "i": "C1", "p": "C4", "h": "C2", "a": "C3"}
    boxes = model.diagram().figure.axes[0].patches[:5]
    assert [to_hex(box.get_edgecolor()) for box in boxes] == [COLOURS[i] for i in (0, 1, 4, 2, 3)]
    explorer = model.explore("nu", t=1, show={"AIDS": 100 * model.symbols("a"), "pre": "p"})
    for ax in [
        plots.time_series(model, 1, ["a", "p"], ax=Figure().subplots()),
        explorer._still().figure.axes[0],
    ]:
        assert [line.get_color() for line in ax.lines[:2]] == [COLOURS[3], COLOURS[4]]
    lines = plots.sweep(model, "nu", iter([0, 1]), "h", 1, Figure().subplots()).lines
    assert [(x.get_color(), x.get_linestyle()) for x in lines] == [
        (COLOURS[2], "-"),
        (COLOURS[2], "--"),
    ]


def test_other_curves_take_no_compartments_colour_unless_they_are_given_it():
    model = papers.adu()
    S, I = model.symbols("S I")
    options = dict(
        show={"all": S + I, "cases": I}, derived={"share": I / (S + I), "product": S * I}
    )
    assert model.explore("b", **options).spec["looks"] == [(PURPLE, 0), (1, 1), (GREY, 2), (2, 3)]
    assert model.explore("b", **options, colours={"share": "C1"}).spec["looks"][2] == (1, 2)
    with pytest.raises(ValueError, match="no curve called 'shares'"):
        model.explore("b", **options, colours={"shares": "C1"})
    with pytest.raises(ValueError, match="no colour of the palette called 'red'"):
        Quantity(1, colour="red")


def test_curves_of_one_colour_have_different_dashes():
    lines = plots.time_series(papers.okhuese(), 1, ax=Figure().subplots()).lines
    assert len({(x.get_color(), str(x._unscaled_dash_pattern)) for x in lines}) == 12


def test_a_model_made_from_another_keeps_its_colours():
    model, X = papers.waziri(head_counts=True), sp.Symbol("X")
    assert model.in_shares().colours == model.with_values(S=1).colours == model.colours
    longer = model.extend([Flow(None, X, 1)], initial={X: 0})
    assert longer.colours == model.colours | {"X": "C5"}


def test_the_explorers_light_palette_is_that_of_the_figures():
    assert re.findall(r"--hiv-\d: (#\w+)", javascript.styles())[: len(COLOURS)] == COLOURS
