"""Single runs and ensembles, against an independent solver."""

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from examples import I, S, a, beta, random_model, reference, seir, si, t

from hivlib import Flow, Model, ensemble, papers, sample
from hivlib.evidence import ensembles, progress
from hivlib.maths.runs import slopes
from hivlib.maths.system import compiled

DEEP_TROUGH = si(b=0.01, mu=0.01, beta=3, gamma=1, S=1, I=1e-3)


@pytest.mark.parametrize(
    "model, end",
    [
        (papers.adu(), 0.01),
        (papers.adu(), 10),
        (papers.appaw(), 100),
        (seir(), 300),
        (si(b=5e7, beta=3e-8, S=1e8, I=1e-7), 40),
        (si(b=5e-8, beta=3e7, S=1e-7, I=1e-9), 40),
        (DEEP_TROUGH, 150),
        (si(beta * (1 + sp.sin(t)) * S * I), 20),
        *[(random_model(seed), 50) for seed in range(3)],
    ],
)
def test_a_run_agrees_with_a_tight_reference(model, end):
    times = np.linspace(0, end, 41)
    run = model.simulate(times)
    assert list(run) == list(model.initial) and (run >= 0).all().all()
    np.testing.assert_allclose(run, reference(model, times), rtol=1e-6, atol=1e-40)


def test_times_count_from_the_start():
    model = si()
    assert model.simulate(4).index[[0, -1]].tolist() == [0, 4]
    assert model.simulate([3, 4]).loc[4].tolist() == pytest.approx(
        model.simulate(4).loc[4].tolist()
    )
    assert model.simulate([0]).loc[0].to_dict() == model.initial
    assert model.simulate(1, {"N": S + I})["N"].iloc[0] == 20


def test_shares_of_a_shrinking_population_still_add_up_to_one():
    model = papers.waziri().with_values(pi=0.02, theta=0, beta_1=1, beta_3=1, c_3=4)
    runs = [model.simulate(2000).to_numpy(), ensemble(model, pd.DataFrame({"k": [0.08]}), 2000)[0]]
    with pytest.warns(UserWarning, match="add up to 1.2, not 1"):
        papers.waziri().with_values(i=0.5).simulate(1)
    for run in runs:
        assert run.sum(axis=1) == pytest.approx(1)
        assert run[-1] == pytest.approx(list(model.equilibria()[-1].state.values()), rel=1e-4)


def test_nobody_infected_stays_nobody():
    assert papers.adu().with_values(I=0).simulate(200)["I"].max() == 0


def test_a_brief_campaign_is_not_stepped_over():
    campaign = Flow(None, I, sp.Piecewise((1, (t > 80) & (t < 81)), (0, True)))
    model = si(more=[campaign], S=20, I=0)
    assert model.simulate([100])["I"].iloc[0] == pytest.approx(5, rel=1e-3)
    assert ensemble(model, pd.DataFrame({"a": [1]}), [100])[0, 0, 1] == pytest.approx(5, rel=1e-3)


@pytest.mark.parametrize(
    "model, times, message",
    [
        (si(more=[Flow(None, I, I**2)]), 50, "blows up near t = "),
        (si(more=[Flow(None, I, 50 * I)]), 500, "blows up"),
        (si(more=[Flow(S, None, 100)]), 5, "S is negative by t = "),
        (si(beta * S * I / (S + I), S=0, I=0), 5, "0/0"),
        (si(), -1, "cannot be negative"),
        (si(), 0, "greater than zero"),
        (si(), [2, 1], "increasing"),
        (si(), [], "at least one"),
        (si(), [0, np.nan], "NaN"),
    ],
)
@pytest.mark.filterwarnings("ignore:The flow out of S")
def test_a_run_that_cannot_be_made_says_why(model, times, message):
    with pytest.raises(ValueError, match=message):
        model.simulate(times)


@pytest.mark.parametrize(
    "model, ranges, end",
    [
        (papers.appaw(), {"beta": (0.1, 2), "tau_2": (0, 1), "I_a": (1, 1e5)}, 50),
        (papers.kgosimore(), {"beta_0": (0.01, 1), "sigma": (0, 5)}, 200),
        (papers.adu(), {"beta": (0, 3), "S": (1, 5000)}, 10),
        (DEEP_TROUGH, {"beta": (2, 5)}, 150),
        (si(), {"b": (1e3, 1e6)}, 50),
        (si(beta * (1 + sp.sin(t)) * S * I), {"beta": (0, 0.3)}, 20),
    ],
)
def test_every_sample_is_as_accurate_as_a_single_run(model, ranges, end, monkeypatch):
    monkeypatch.setattr(ensembles, "CHUNK", 16)
    values = sample(ranges, 40)
    runs = ensemble(model, values, end)
    assert runs.shape == (40, 501, len(model.states)) and runs.min() >= 0
    for run, row in zip(runs, values.to_dict("records")):
        single = model.with_values(**row).simulate(end).to_numpy()
        assert (abs(run - single) <= 1e-4 * single.max(axis=0)).all()


def test_an_ensemble_of_a_large_model_agrees_with_its_single_runs():
    boxes = sp.symbols(f"I_:{slopes.MOST_DENSE}")
    flows = [Flow(S, boxes[0], beta * S * sum(boxes), True)]
    flows += [Flow(x, later, 3 * x) for x, later in zip(boxes, [*boxes[1:], None])]
    model = Model(flows, boxes, {beta: 0.01}, {S: 100} | dict.fromkeys(boxes, 1))
    for rate, run in zip([0.01, 0.02], ensemble(model, pd.DataFrame({"beta": [0.01, 0.02]}), [5])):
        np.testing.assert_allclose(run, model.with_values(beta=rate).simulate([5]), rtol=1e-3)


@pytest.mark.parametrize("years", [3, 220])
def test_a_rate_may_have_a_piece_for_each_year(years):
    pieces = [(year * beta, a < year) for year in range(1, years)]
    rate = sp.Piecewise(*pieces, (0, True), evaluate=False)
    function = compiled((rate,), (a,), (beta,))
    assert function(0, [np.array([0.5, 1.5, years])], [10])[0].tolist() == [10, 20, 0]


def test_a_stiff_start_that_all_share_is_solved_together(monkeypatch):
    monkeypatch.setattr(ensembles, "solve", None)
    assert np.isfinite(ensemble(papers.adu(), sample({"beta": (0.3, 0.9)}, 20), 10)).all()


def test_a_bad_sample_is_reported_and_spoils_no_other():
    model = si(more=[Flow(None, I, a * I**2)])
    values = pd.DataFrame({"a": [0, 5, np.nan, -1, 0.001]})
    with pytest.warns(
        UserWarning, match="3 sample.*Sample 1: The run blows up.*Sample 2: a is NaN"
    ):
        runs = ensemble(model, values, 10)
    assert np.isnan(runs[1:4]).all()
    np.testing.assert_allclose(runs[4], model.with_values(a=0.001).simulate(10), rtol=1e-4)
    with pytest.raises(ValueError, match="Did you mean 'beta'"):
        ensemble(model, pd.DataFrame({"bta": [1]}), 10)


def test_only_long_work_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    monkeypatch.setattr(progress, "PATIENCE", np.inf)
    ensemble(si(), sample({"beta": (0, 1)}, 5), 1)
    assert capsys.readouterr().out == ""
    monkeypatch.setattr(progress, "PATIENCE", 0)
    ensemble(si(), sample({"beta": (0, 1)}, 2000), [1])
    assert "Solving: 50% done" in capsys.readouterr().out
