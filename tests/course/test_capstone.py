"""Chapter 8's own code, taken from its tagged cells: what the text says, and real countries."""

import re

import nbformat
import numpy as np
import pandas as pd
import pytest
import sympy as sp
from chapters import ROOT, cell_with, content, defined_by, numbers_in, printed, run, tagged, text_of
from scipy import stats
from scipy.integrate import solve_ivp

from hivlib import Flow, Model, fit, read_series
from hivlib.teaching.checker import key_for, problem_for

NOTEBOOK = ROOT / "notebooks" / "08-your-model.ipynb"
COMPANION = NOTEBOOK.parent / "deeper" / NOTEBOOK.name
PREVALENCE = "worldbank-hiv-prevalence-long.csv"
FAILURES = {"COG": ["close", "off the bounds", "predicts"]}
FAILURES |= dict.fromkeys(["TZA", "UGA", "ZMB"], ["off the bounds"])


def execute(tag, names, notebook=NOTEBOOK):
    """The names, and those that the cells with this tag add to them."""
    return defined_by(notebook, lambda cell: tagged(cell, tag), names)


@pytest.fixture(scope="module")
def chapter():
    names = execute("model", {})
    return names | {"R0": names["staged"].next_generation().r0}


@pytest.fixture(scope="module")
def with_prep(chapter):
    return execute("prep", chapter)


@pytest.fixture(scope="module")
def fitted(chapter):
    return execute("fit", execute("data", execute("simulate", chapter)))


@pytest.mark.parametrize(
    "country, least", [("Nigeria", 0.048), ("Thailand", 0.092), ("Mozambique", 0.122)]
)
def test_the_profile_finds_the_least_error_in_a_real_country(chapter, real_data, country, least):
    data = read_series(real_data / PREVALENCE, country)
    names = execute("profile", execute("fit", chapter | {"data": data}))
    assert names["free"].rmse == pytest.approx(least, abs=0.0005)
    assert names["free"].rmse <= names["profile"]["rmse"].min()
    assert names["profile"].loc[0.25, "rmse"] == pytest.approx(names["result"].rmse, rel=0.001)


def test_changing_one_line_runs_a_real_country(real_data, tmp_path):
    notebook = nbformat.read(NOTEBOOK, 4)
    [cell] = [cell for cell in notebook.cells if tagged(cell, "data")]
    assert "\n" not in cell.source
    suggested = cell.source.split("# or: ")[1]
    cell.source = suggested.replace('"my-file.csv"', repr(str(real_data / PREVALENCE)))
    nbformat.write(notebook, tmp_path / NOTEBOOK.name)
    outputs = [o for c in run(tmp_path / NOTEBOOK.name).cells for o in c.get("outputs", [])]
    text = "\n".join(map(text_of, outputs))
    assert not any(output.get("name") == "stderr" for output in outputs)
    assert "Zambia: 35 years" in text and text.count("Correct") == 9
    assert "SIMULATED" not in text and "truth" not in text
    assert float(re.search(r"RMSE (\S+) percentage", text)[1]) < 1


def test_a_count_of_people_is_not_fitted_as_prevalence(chapter):
    counts = 1000 * execute("simulate", chapter)["simulated"]
    with pytest.raises(AssertionError, match="in per cent"):
        execute("fit", chapter | {"data": counts})


def test_a_series_of_fractions_is_questioned(chapter, capsys):
    simulated = execute("simulate", chapter)["simulated"]
    for scale, questioned in [(1, False), (0.01, True)]:
        names = chapter | {"data": scale * simulated}
        defined_by(NOTEBOOK, lambda cell: "data.idxmax()" in cell.source, names)
        assert ("100 * read_series" in capsys.readouterr().out) == questioned


def test_the_model_rises_peaks_and_falls(chapter):
    curve = execute("simulate", chapter)["truth"]["p"]
    peak = curve.idxmax()
    assert curve.loc[:peak].is_monotonic_increasing and curve.loc[peak:].is_monotonic_decreasing
    assert max(curve.iloc[0], curve.iloc[-1]) < 0.75 * curve[peak]


def test_a_good_fit_leaves_r0_open(fitted):
    names = execute("profile", fitted)
    table = names["result"].estimates
    truth = names["country"].parameters | names["country"].initial
    assert [x for x, (_, low, high) in table.iterrows() if not low < truth[x] < high] == ["I_1"]
    errors = names["profile"]["rmse"].tolist()
    untreated = [s.substitute({"tau": 0, "t": 0}).r0() for s in names["stories"].values()]
    assert errors == sorted(errors) and errors[-1] < 1.1 * errors[0] < 0.4
    assert untreated[-1] > 2.9 * untreated[0]
    assert errors[1] < names["limit"] < errors[2] < 1.01 * names["limit"]


def test_what_the_prep_sliders_show(with_prep):
    staged, prep, I, T, N, P = (with_prep[x] for x in ["staged", "prep", "I", "T", "N", "P"])
    assert prep.with_values(rho=0).r0() == pytest.approx(staged.r0())
    assert 1 < prep.with_values(rho=0.4).r0() < prep.with_values(omega=0.25).r0() < 1.06
    both = prep.with_values(rho=0.4, omega=0.25, **staged.equilibria()[-1].state)
    infections = sum(flow.rate for flow in prep.flows if flow.new_infection)
    left = both.simulate([0, 3, 20], {"new": infections, "share": (I + T) / (N + P)})
    left /= left.iloc[0]
    assert both.r0() < 0.8 and left["new"][3] < 0.5 < left["share"][20]


def test_keeping_people_on_prep_matters_less_when_few_stop(with_prep):
    prep = with_prep["prep"].with_values(rho=0.02, omega=0.01)
    gains = [prep.r0() - prep.with_values(**x).r0() for x in [{"rho": 0.04}, {"omega": 0.005}]]
    assert gains[0] > 4 * gains[1]


@pytest.mark.parametrize("rho, omega, tau", [(0.05, 0, 0.3), (1, 2, 1), (1, 0, 0)])
def test_new_infections_halve_first_in_other_programmes(with_prep, rho, omega, tau):
    staged, prep, I, T, N, P = (with_prep[x] for x in ["staged", "prep", "I", "T", "N", "P"])
    model = prep.with_values(rho=rho, omega=omega, tau=tau, **staged.equilibria()[-1].state)
    infections = sum(flow.rate for flow in prep.flows if flow.new_infection)
    left = model.simulate([0, 10, 20], {"new": infections, "share": (I + T) / (N + P)})
    left /= left.iloc[0]
    assert model.r0() < 0.8 and left["new"][10] < 0.5 < left["share"][20]


def test_the_repair_of_n_also_reaches_an_exponential(with_prep):
    """Scaling beta gives the same R0, but leaves the old total in the exponential."""
    I, T, N, P, beta, alpha = (with_prep[x] for x in ["I", "T", "N", "P", "beta", "alpha"])
    extended, prep = with_prep["extended"], with_prep["prep"]
    damped = extended.substitute({beta: beta * sp.exp(-alpha * (I + T) / N)}, {alpha: 7})
    right = prep.substitute({beta: beta * sp.exp(-alpha * (I + T) / (N + P))}, {alpha: 7})
    models = [right, damped.substitute({N: N + P}), damped.substitute({beta: beta * N / (N + P)})]
    runs = [m.with_values(tau=0).simulate([200], {"p": (I + T) / (N + P)}) for m in models]
    expected, repaired, scaled = (each["p"].item() for each in runs)
    assert repaired == pytest.approx(expected, rel=1e-4) and scaled < 0.85 * expected


def test_the_alpha_of_exercise_4_settles_at_two_per_cent(chapter):
    model = (
        chapter["country"]
        .with_values(alpha=key_for("capstone.small_epidemic").answer)
        .substitute({"tau": 0})
    )
    endemic = model.equilibria()[-1]
    assert endemic.stable
    assert model.evaluate(chapter["prevalence"], endemic.state) == pytest.approx(2)


def test_south_africa_has_three_surprises(fitted):
    names = execute("real", fitted)
    real, T, I = (names[x] for x in ["real", "T", "I"])
    assert real.rmse < 0.5 and "On a bound: tau" in real.warnings[0]
    assert "of the series come in waves" in real.warnings[-1]
    assert real.residuals.iloc[:, 0].autocorr() == pytest.approx(0.9, abs=0.05)
    assert real.model.simulate([2018 - 1980], {"share": T / (I + T)})["share"].item() < 0.005


@pytest.mark.parametrize("seed", range(3))
def test_other_errors_also_let_a_wrong_survival_pass(fitted, seed):
    country, prevalence, bounds = (fitted[x] for x in ["country", "prevalence", "bounds"])
    data = {prevalence: fitted["truth"]["p"] + np.random.default_rng(seed).normal(0, 0.4, 35)}

    def rmse(model, bounds):
        return fit(model, data, bounds, start=1980, starts=1, warn=False).rmse

    limit = rmse(country, bounds | {"nu": (0.1, 1)}) * np.sqrt(1 + stats.f.ppf(0.95, 1, 29) / 29)
    assert any(rmse(country.with_values(nu=3 / years), bounds) < limit for years in [18, 6])


def test_only_a_complete_register_finds_the_survival():
    cells = run(NOTEBOOK).cells
    (_, low, high), (_, biased_low, biased_high) = printed(cells, "for recorded in")
    assert biased_high < low < 0.25 < high
    assert biased_high - biased_low == pytest.approx(high - low, abs=0.011)


def test_treatment_raises_prevalence_if_the_treated_transmit(chapter):
    country, S, I_1, T, N, I = (chapter[x] for x in ["country", "S", "I_1", "T", "N", "I"])
    [infections] = [flow.rate for flow in country.flows if flow.new_infection]
    leaky = country.extend([Flow(S, I_1, 0.4 * infections * T / I, new_infection=True)])
    models = [country, country.with_values(tau=0), leaky]
    last = [model.simulate([50], {"p": (I + T) / N})["p"].item() for model in models]
    assert last == sorted(last)


def test_treatment_raises_prevalence_if_only_the_untreated_lower_transmission(chapter):
    country, beta, alpha, I, T, N = (
        chapter[x] for x in ["country", "beta", "alpha", "I", "T", "N"]
    )
    other = country.substitute({beta: beta * sp.exp(alpha * T / N)})
    models = [country, country.with_values(tau=0), other]
    last = [model.simulate([50], {"p": (I + T) / N})["p"].item() for model in models]
    assert last == pytest.approx([0.132, 0.220, 0.311], abs=0.001)


def test_a_more_infectious_start_blunts_treatment():
    early = key_for("capstone.infectious_start").answer
    values = {"beta": 0.6, "nu": 0.25, "mu": 0.03}

    def r0(**more):
        return early.subs({x: (values | more)[x.name] for x in early.free_symbols})

    removed = [1 - r0(a=a, tau=0.3) / r0(a=a, tau=0) for a in (1, 3, 10)]
    assert removed[0] > removed[1] > removed[2]


@pytest.fixture(scope="module")
def companion():
    names = dict(np=np, pd=pd, sp=sp, stats=stats, Model=Model, fit=fit)
    return execute("judge", execute("model", names, COMPANION), COMPANION)


def test_the_companion_has_the_chapters_data(chapter, companion):
    assert list(companion["simulated"]) == list(execute("simulate", chapter)["simulated"])


def test_the_simulation_bears_out_each_step_of_the_f_test():
    cells = run(COMPANION).cells
    assert printed(cells, "all six fitted") == [[29], [30]]
    assert printed(cells, "in the simulation") == [[4.2], [4.2]]


@pytest.mark.parametrize("seed", range(5))
def test_the_companions_proof_gives_the_whole_models_growth_rate(with_prep, seed):
    drawn = np.random.default_rng(seed).uniform(0.05, 1, 6)
    beta, nu, tau, rho, omega, epsilon = drawn
    values = dict(zip(["beta", "nu", "tau", "rho", "omega", "epsilon"], drawn))
    model = with_prep["prep"].with_values(**values)
    jacobian = sp.Matrix([model.equations[x] for x in model.states]).jacobian(model.states)
    numbers = np.array(jacobian.subs(model.disease_free()).subs(model.values), float)
    B, k = beta * (1 - epsilon * rho / (rho + omega + 0.03)), nu + tau + 0.03
    growth = np.roots([-1, B, B * nu, B * nu**2]).real.max() - k
    assert np.linalg.eigvals(numbers).real.max() == pytest.approx(max(growth, -0.03))
    assert (growth > 0) == (model.r0() > 1)


def test_the_profile_is_lopsided_and_holds_the_truth():
    cells = run(COMPANION).cells
    assert printed(cells, "by the profile")[-2:] == [[0.17, 0.97], [0.1, 0.78]]
    [end], [truth, held, limit] = printed(cells, "the table's interval ends")[-2:]
    assert end < truth and held < limit


def test_waves_halve_the_coverage_of_an_interval(companion):
    names = execute("waves", companion, COMPANION)
    coverage, compared = names["coverage"], names["compared"]
    assert compared["residuals"].tolist() == pytest.approx([0.39, 0.8], abs=0.02)
    assert compared.loc["smooth", "ordinary"] < compared.loc["smooth", "generalised"] < 0.5
    assert coverage.loc[0.9, "ordinary"] == pytest.approx(0.5, abs=0.05)
    honest = [coverage.loc[0, "ordinary"], *coverage["generalised"]]
    assert honest == pytest.approx([0.95] * 4, abs=0.01)


def failed(checks):
    return [name for name, passed in checks.items() if not passed]


def test_an_early_peak_needs_transmission_that_falls_with_time():
    cells = run(COMPANION).cells
    first, second = (
        "".join(map(text_of, cell_with(cells, f"{name}, checks =").outputs))
        for name in ["first", "second"]
    )
    assert "'off the bounds': False" in first and re.search("On a bound: .*tau, h", first)
    assert "False" not in second and "Not identifiable from these data: I_1." in second
    old, old_treated, new, new_treated = printed(cells, "R0 in 1980")
    assert new[0] < old[0] / 2 and new[-1] < old[-1] / 2
    assert old_treated[-1] > 95 and new_treated[-1] < 2


@pytest.fixture(scope="module")
def twenty(companion, real_data):
    codes = companion["TWENTY"].split()
    return {code: read_series(real_data / PREVALENCE, code) for code in codes}


def test_the_twenty_have_the_highest_peaks(twenty, real_data):
    table = pd.read_csv(real_data / PREVALENCE)
    peaks = table.groupby("Country Code")["Value"].max()
    countries = peaks[peaks == peaks.round(1)]  # a region's average has many more decimals
    assert set(countries.nlargest(20, keep="all").index) == set(twenty)
    assert twenty["UGA"].idxmax() == 1990
    assert all(abs((2 * x[2019] - x[2014]) / x[2024] - 1) < 0.2 for x in twenty.values())


def test_the_new_model_fits_sixteen_of_twenty_countries(companion, twenty):
    judge, falling, bounds = (companion[x] for x in ["judge", "falling", "new_bounds"])
    judged = {code: judge(falling, bounds, data) for code, data in twenty.items()}
    assert {code: failed(x) for code, (_, x) in judged.items() if failed(x)} == FAILURES
    notes = {code: " ".join(result.warnings) for code, (result, _) in judged.items()}
    assert all("On a bound: w." in notes[code] for code in FAILURES)
    assert all(judged[code][0].model.parameters["w"] < 0.21 for code in FAILURES)
    assert sum("Not identifiable" not in notes[code] for code in set(twenty) - set(FAILURES)) == 5


def test_the_same_sixteen_pass_with_their_own_treatment(companion, twenty, real_data):
    judge, value, bounds = (companion[x] for x in ["judge", "value", "new_bounds"])
    model = companion["falling"].with_values(beta=0.4, I_1=100)
    treated = 100 * model.symbols("T") / sum(model.infected)
    years = range(2000, 2026)
    options = pd.Series([value(model.with_values(h=h), treated, 2018) for h in years], years)
    assert options[2012] == pytest.approx(100 * 2 / 3, abs=2)
    failures = set()
    for code, data in twenty.items():
        reported = read_series(
            real_data / "real" / "unaids-estimates.xlsx",
            code,
            sheet="Treatment - by Year",
            column="Percent of People all ages living with HIV receiving ART",
        )
        own = model.with_values(h=(options - reported[2018]).abs().idxmin())
        if failed(judge(own, bounds, data)[1]):
            failures.add(code)
    assert failures == set(FAILURES)


def test_the_chapters_model_fits_only_namibia(companion, twenty):
    country, prevalence, bounds = (companion[x] for x in ["country", "prevalence", "bounds"])
    for code, data in twenty.items():
        if code == "NAM":
            assert not failed(companion["judge"](country, bounds, data)[1])
        else:
            result = fit(country, {prevalence: data}, bounds, start=1980, starts=3, warn=False)
            assert "On a bound" in result.warnings[0], code


def drawn(name, seed):
    """The numbers in a problem's question, and its answers."""
    problem = problem_for(f"capstone.{name}", seed)
    return numbers_in(problem.question), [key.answer for key in problem.parts.values()]


@pytest.mark.parametrize("seed", range(3))
def test_the_problem_of_three_stages(seed):
    (nu, tau, mu, beta, a), answers = drawn("three_stages", seed)

    def years(tau):
        return np.linalg.inv((nu + tau + mu) * np.eye(3) - nu * np.eye(3, k=-1))[:, 0]

    rates, third = beta * np.array([a, 1, 1]), years(tau)[2] / years(tau)[0]
    assert answers == pytest.approx([third, rates @ years(tau), rates @ years(0)])


@pytest.mark.parametrize("seed", range(3))
def test_the_problem_of_prep(with_prep, seed):
    (r0, rho, omega, mu, epsilon), (coverage, fall, needed) = drawn("prep_programme", seed)
    model = with_prep["prep"].with_values(rho=0, omega=omega, mu=mu, epsilon=epsilon, beta=1)
    model = model.with_values(beta=r0 / model.r0(), rho=rho)
    share = (with_prep["P"] / (with_prep["S"] + with_prep["P"])).subs(model.disease_free())
    assert [coverage, r0 - fall] == pytest.approx([model.evaluate(share), model.r0()])
    assert model.with_values(rho=needed).r0() == pytest.approx(1)


@pytest.mark.parametrize("seed", range(3))
def test_the_problem_of_the_f_test(seed):
    (fitted, points, smallest, held, _, F), (squares, ratio, limit) = drawn("f_test", seed)
    d = points - fitted
    assert np.sqrt(squares / points) == pytest.approx(smallest)
    assert [d * ((x / smallest) ** 2 - 1) for x in (held, limit)] == pytest.approx([ratio, F])
    assert content("keys/capstone").F_LIMITS[d] == F


def test_the_problems_table_of_f():
    for d, F in content("keys/capstone").F_LIMITS.items():
        assert round(stats.f.ppf(0.95, 1, d), 2) == F


@pytest.mark.parametrize("seed", range(3))
def test_the_problem_of_one_curve(seed):
    (adults, growth, per_cent, *_, D), (infections, r0, alpha) = drawn("same_curve", seed)

    def incidence(p):
        return r0 / D * np.exp(-alpha * p) * (1 - p) * p

    path = solve_ivp(
        lambda t, p: incidence(p) - p / D, (0, 500), [1e-9], t_eval=[1, 500], rtol=1e-9, atol=0
    )
    early, last = path.y[0]
    found = [np.log(early / 1e-9), 100 * last, adults * incidence(last)]
    assert found == pytest.approx([growth, per_cent, infections], rel=1e-5)
