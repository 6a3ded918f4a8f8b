"""The explorer's JavaScript in Chromium, against scipy and numpy."""

import base64
import itertools
import json
import re

import numpy as np
import pytest
import sympy as sp
from examples import (
    CAMPAIGNS,
    I,
    N,
    R,
    S,
    a,
    b,
    backward,
    beta,
    campaign,
    groups,
    random_model,
    seir,
    si,
    sis,
    t,
)
from scipy import stats

from hivlib import Flow, outbreaks, papers
from hivlib.views import javascript

NEXT_FRAME = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


@pytest.fixture
def show(page):
    def show(*explorers, still=False):
        """Without ``still``, no still picture: it is slow to draw, and the script hides it."""
        shown = [x._element(x._still()) if still else x._element() for x in explorers]
        body = "".join(element.markup for element in shown)
        page.set_content(f"<style>{javascript.styles()}</style>{body}")
        page.add_script_tag(content=javascript.source())
        page.evaluate("document.querySelectorAll('hiv-explorer').forEach(renderElement)")
        page.evaluate(NEXT_FRAME)
        return page.locator("hiv-explorer").all()

    yield show
    assert page.errors == []


def drawn(element):
    return element.evaluate("""({view: {run, found}}) => ({...found, stopped: run.problem,
        t: run.marks.map((i) => run.t[i]), rows: run.marks.map((i) => run.rows[i])})""")


def assert_matches(element, model):
    seen = drawn(element)
    assert seen["stopped"] == "" and len(seen["t"]) == 201
    expected = model.simulate(seen["t"]).to_numpy()
    assert (abs(np.array(seen["rows"]) - expected) <= 2e-4 * expected.max(axis=0)).all()
    return seen


MODELS = {
    **{
        name: (getattr(papers, name), 60)
        for name in ["adu", "kgosimore", "waziri", "appaw", "okhuese"]
    },
    "named": (lambda: seir(disease_free={S: N}), 200),
    "closed": (lambda: seir().with_values(S=500), 200),
    "growing": (lambda: random_model(2, "growing"), 50),
    "logistic": (lambda: si(births=b * S * (1 - S / 100)), 10),
    "shrinking": (lambda: papers.waziri().with_values(pi=0.02, theta=0, beta_3=1, c_3=4), 2000),
    "backward": (backward, 30),
    "trough": (lambda: si(b=0.01, mu=0.01, beta=3, gamma=1, S=1, I=1e-3), 150),
    "loop": (lambda: groups([[0, 2, 0], [0, 0, 3], [4, 0, 0]]), 10),
    **{f"random{seed}": (lambda seed=seed: random_model(seed), 50) for seed in range(6)},
}


@pytest.mark.parametrize("name", MODELS)
def test_curves_r0_and_eigenvalues_agree_with_python(show, name):
    make, end = MODELS[name]
    model = make()
    seen = assert_matches(show(model.explore(t=end, eigenvalues=True))[0], model)
    assert seen["r0"] == pytest.approx(model.r0(), rel=1e-9)
    J = sp.Matrix(list(model.equations.values())).jacobian(model.states)
    J = np.array(J.xreplace(model.disease_free()).xreplace(model.values), float)
    np.testing.assert_allclose(np.poly(np.dot(seen["spectrum"], [1, 1j])), np.poly(J), 1e-7, 1e-12)


def test_elimination_agrees_with_numpy_wherever_the_zeros_lie(show, page):
    show()
    solve = """([n, entries, b]) => {
        const elimination = new Elimination(n, upTo(n * n).filter((place) => entries[place]));
        for (const scale of [3, 1]) {  // the second time, over what the first has left
            for (const place of elimination.places) elimination.A[place] = scale * entries[place];
            elimination.factorise();
        }
        return elimination.solve(b);
    }"""
    rng = np.random.default_rng(0)
    for n, filled in itertools.product([1, 2, 5, 12, 40], [0, 0.05, 0.2, 1]):
        A = rng.uniform(-1, 1, (n, n)) * (rng.random((n, n)) < filled) + (n + 1) * np.eye(n)
        b = rng.normal(size=n)
        found = page.evaluate(solve, [n, A.ravel().tolist(), b.tolist()])
        np.testing.assert_allclose(found, np.linalg.solve(A, b), rtol=1e-9)


def test_rates_may_depend_on_time(show):
    model = si(beta * (1 + sp.sin(t)) * sp.Piecewise((1, t < 8.03), (2, True)) * S * I)
    element = show(model.explore("beta", t=20))[0]
    assert assert_matches(element, model)["r0"] == pytest.approx(2)
    assert "With the rates at the start" in element.inner_text()


def test_a_campaign_counts_in_full_however_brief(show):
    explorers = [campaign(rate).explore("a", t=45) for rate, _ in CAMPAIGNS.values()]
    for element, (name, (_, effort)) in zip(show(*explorers), CAMPAIGNS.items()):
        seen = drawn(element)
        assert seen["stopped"] == "" and seen["t"][-1] == 45, name
        assert seen["rows"][-1][2] == pytest.approx(990 * (1 - np.exp(-effort)), rel=1e-4), name


def test_a_jump_follows_its_slider(show, page):
    model = campaign(sp.Heaviside(t - a) / 10)
    element = show(model.explore("a", t=45, ranges={"a": (0, 36)}))[0]
    for key, value in [("Home", 0), ("End", 36)]:
        element.get_by_role("slider").press(key)
        page.evaluate(NEXT_FRAME)
        assert_matches(element, model.with_values(a=value))


@pytest.mark.parametrize(
    "rate", [I * sp.Mod(t, 1), I * sp.Mod(-t, a), I * sp.Heaviside(I - 2) / 10]
)
def test_remainders_and_steps_mean_the_same_in_javascript(show, rate):
    model = si(more=[Flow(I, None, rate)])
    assert_matches(show(model.explore("beta", t=20))[0], model)


@pytest.mark.parametrize(
    "model, words",
    [
        (si(more=[Flow(None, I, I**2)]), "The run stops at time"),
        (si(more=[Flow(I, None, I * sp.Mod(t, 1e-6))]), "jumps more than 5000 times"),
        (si(more=[Flow(S, None, 100)]), "S would become negative"),
        (si(beta * S * I / (S + I), S=0, I=0), "0/0"),
        (si(more=[Flow(None, I, I)]), "V is singular"),
        (si(more=[Flow(None, I, a * I)]), "has a negative entry"),
        (si(more=[Flow(None, I, a)]), "no disease-free state"),
        (si(births=b * S), "do not settle"),
        (si().extend([Flow(I, R, I), Flow(R, I, R)], initial={R: 0}), "R is missing"),
    ],
)
@pytest.mark.filterwarnings("ignore:The flow out of S")
def test_it_says_why_it_cannot_draw(show, model, words):
    element = show(model.explore("beta", eigenvalues=True, log=True))[0]
    assert words in element.inner_text()
    assert "NaN" not in element.locator(".hiv-explorer").inner_html()


def test_r0_appears_once_the_sliders_reach_values_where_it_exists(show, page):
    element = show(si(mu=0).explore("mu"))[0]
    assert "No R₀" in element.inner_text()
    element.get_by_role("slider").press("End")
    page.evaluate(NEXT_FRAME)
    assert drawn(element)["r0"] == pytest.approx(si(mu=1).r0())


def test_keyboard_presets_reset_and_independence(show, page):
    model = papers.adu().with_values(S=7, I=1)
    presets = {"Other": {"beta": 2, "mu": 1}}
    first, second = show(*(model.explore("beta", t=5, presets=presets) for _ in range(2)))
    first.get_by_role("slider").press("End")
    page.evaluate(NEXT_FRAME)
    assert_matches(first, model.with_values(beta=3))
    assert_matches(second, model)
    first.get_by_role("combobox").select_option("Other")
    assert_matches(first, model.with_values(**presets["Other"]))
    first.get_by_role("button", name="Reset").press("Enter")
    assert_matches(first, model)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_values_by_touch_and_key_and_a_log_scale(show):
    model = si(I=0.001)
    element = show(model.explore("beta", t=10, ranges={"beta": (0.001, 10)}))[0]
    chart = element.locator("svg[role=img]").first
    chart.tap(position={"x": (48 + chart.bounding_box()["width"] - 16) / 2, "y": 100})
    legend = element.locator(".hiv-legend")
    assert "At time 5:" in legend.inner_text()
    assert f"{model.simulate([5])['I'].iloc[0]:.4g}" in legend.inner_text()
    chart.press("Home")
    assert "At time 0:" in legend.inner_text()
    element.get_by_label("Log scale").check()
    assert {"0.01", "1", "100"} <= set(chart.locator("text").all_text_contents())
    assert element.get_by_role("slider").input_value() == "-100"  # a logarithmic slider


def chance_runs(element):
    element.locator(".hiv-behind").wait_for(state="detached")
    rows = element.evaluate("({view}) => JSON.stringify(view.chanceRuns.map((run) => run.rows))")
    return np.array(json.loads(rows))


def test_chance_runs_are_seeded_and_follow_the_sliders(show, page):
    first, second = show(*(sis().explore("beta", t=10, runs=20, show=["I"]) for _ in range(2)))
    runs = chance_runs(first)
    assert runs.shape == (20, 201, 1) and (runs == chance_runs(second)).all()
    assert first.locator(".hiv-chance").count() == 20
    assert f"In {(runs[:, -1] == 0).sum()} of 20, nobody is infected" in first.inner_text()
    first.get_by_role("button", name="New runs").click()
    assert (chance_runs(first) != runs).any()
    first.get_by_role("slider").press("Home")
    page.evaluate(NEXT_FRAME)
    assert chance_runs(first).max() == 1 and "In 20 of 20" in first.inner_text()
    first.get_by_role("button", name="Reset").click()
    first.get_by_label("Log scale").check()
    assert (chance_runs(first) == runs).all()
    assert "NaN" not in first.locator(".hiv-explorer").inner_html()


@pytest.mark.parametrize(
    "model", [sis(S=29), si(beta * S * I / (S + I), b=0.3), campaign(CAMPAIGNS["day"][0], a=2)]
)
def test_chance_runs_have_the_same_distribution_as_in_python(show, model):
    seen = chance_runs(show(model.explore("gamma", t=6, runs=200))[0])[:, [0, 100, 200]]
    expected = outbreaks(model, [0, 3, 6], runs=2000)
    assert (seen[:, 0] == model.y0).all() and (seen == seen.round()).all()
    assert stats.ks_2samp(seen[:, 1:], expected[:, 1:], method="asymp").pvalue.min() > 0.001


def test_a_slider_that_asks_for_too_many_events_keeps_the_smooth_run(show, page):
    element = show(sis().explore("S", t=30, runs=20, ranges={"S": (10, 1e7)}))[0]
    element.get_by_role("slider").press("End")
    page.evaluate(NEXT_FRAME)
    assert len(chance_runs(element)) == 0 and "too many events" in element.inner_text()
    assert element.locator(".hiv-chance").count() == 0
    assert_matches(element, sis(S=1e7))


def test_the_smooth_run_comes_first_and_a_move_abandons_the_chance_runs_of_the_last(show):
    moved, direct = show(*(sis(beta=x).explore("beta", t=10, runs=20) for x in (2, 0.5)))
    before = chance_runs(moved)
    at_once = moved.evaluate(
        """({view}, values) => {
            view.update(values.map((x) => 3 * x), 0);  // slower, so it would finish last
            view.update(values, 0);
            return [view.tally.textContent, view.found.r0, view.chanceRuns.length];
        }""",
        sis(beta=0.5).numbers.tolist(),
    )
    assert "In … of 20" in at_once[0] and at_once[1:] == [drawn(direct)["r0"], len(before)]
    after = chance_runs(moved)
    assert (after == chance_runs(direct)).all() and (after != before).any()
    assert "…" not in moved.inner_text()


def test_a_curve_and_its_legend_have_the_compartments_colour(show):
    element = show(papers.kgosimore().explore("sigma", show=["A", "U"]))[0]
    for lines in [".hiv-legend path", "svg[role=img] .hiv-line:not(.hiv-faint)"]:
        strokes = [x.get_attribute("stroke") for x in element.locator(lines).all()]
        assert strokes == ["var(--hiv-3)", "var(--hiv-1)"]


def test_words_stay_text(show):
    words = '<img src=x onerror="throw 1">'
    element = show(
        si().explore("beta", title=words, show={words: I}, numbers={words: a}, r0_name=words),
        still=True,
    )[0]
    assert element.inner_text().count(words) == 4
    assert element.locator(".hiv-explorer img").count() == 0


def test_r0_follows_a_closed_populations_starting_total(show, page):
    element = show(seir().explore("S", ranges={"S": (90, 1990)}))[0]
    element.get_by_role("slider").press("End")
    page.evaluate(NEXT_FRAME)
    assert drawn(element)["r0"] == pytest.approx(seir().with_values(S=1990).r0())


@pytest.mark.parametrize("years", [2, 4, 15, 20, 25, 200])
def test_a_still_picture_marks_a_few_whole_years(years):
    html = sis().explore(start=2010, t=years)._repr_mimebundle_()["text/html"]
    svg = base64.b64decode(re.search('base64,([^"]+)', html)[1]).decode()
    ticks = re.findall(r'id="xtick_.*?<!-- (.*?) -->', svg, re.DOTALL)
    assert 3 <= len(ticks) <= 7 and all(re.fullmatch(r"2\d{3}", tick) for tick in ticks)
