"""What chapter 12 and its companion say, from their runs and from a separate model."""

import numpy as np
import pytest
from chapters import ROOT, cell_with, defined_by, numbers_in, printed, run, text_of
from nbformat import read
from pytest import approx
from scipy.integrate import solve_ivp, trapezoid
from scipy.optimize import brentq, least_squares

from hivlib import Model
from hivlib.teaching.checker import problem_for

pytestmark = pytest.mark.xdist_group("12-test-and-treat")
MU, GAMMA, ACUTE, NU = 1 / 35, 6, 5.3, 3 / (11.6 - 1 / 6)
NO_CARE = dict(theta=0, tau=0, delta=0, eta=0)
TARGETS = dict(theta=0.64, tau=19 * (0.08 + MU), delta=0.08, eta=0.05)
USUAL = dict(tau=2, delta=0.08, eta=0.05)
COVERAGE = {2008: 16.6, 2012: 31.2, 2017: 63.7, 2022: 80.9}
THRESHOLD = 3015
LESSON = ROOT / "notebooks" / "12-test-and-treat.ipynb"


@pytest.fixture(scope="module")
def cells():
    return [cell for cell in run(LESSON).cells if cell.cell_type == "code"]


@pytest.fixture(scope="module")
def companion():
    notebook = run(LESSON.parent / "deeper" / LESSON.name)
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def surveys_in(name):
    lines = "\n".join(cell.source for cell in read(ROOT / "notebooks" / name, 4).cells).splitlines()
    return [x for row in lines if row.startswith("printed") for x in numbers_in(row.split("#")[0])]


def force(y, beta, alpha, eta, w=1):
    infectious = ACUTE * y[1] + y[2:8].sum(axis=0) + eta * y[8:].sum(axis=0)
    noticed = prevalence(y) - (1 - w) * y[8:].sum(axis=0) / y.sum(axis=0)
    return beta * np.exp(-alpha * noticed) * infectious / y.sum(axis=0)


def prevalence(y):
    return 1 - y[0] / y.sum(axis=0)


def follow(start, times, beta, alpha, theta, tau, delta, eta, w=1):
    def slopes(t, y):
        S, A, U, D, T = y[0], y[1], y[2:5], y[5:8], y[8:]
        new = force(y, beta, alpha, eta, w) * S
        dU = np.array([GAMMA * A, NU * U[0], NU * U[1]]) - (NU + theta) * U
        dD = np.array([0, NU * D[0], NU * D[1]]) + theta * U + delta * T - (NU + tau) * D
        dT = tau * D - delta * T
        return np.concatenate([[1e5 * MU - new, new - GAMMA * A], dU, dD, dT]) - MU * y

    return solve_ivp(slopes, (0, times[-1]), start, "LSODA", t_eval=times, rtol=1e-8).y


def years_spent(theta, tau, delta):
    """Acute, undiagnosed, waiting and treated, by following one person from stage to stage."""
    acute, leaving = 1 / (GAMMA + MU), theta + NU + MU
    undiagnosed = GAMMA * acute / leaving * (NU / leaving) ** np.arange(3)
    treated_for_good, waiting = tau * MU / (MU + delta), [0]
    for years in undiagnosed:
        waiting.append((theta * years + NU * waiting[-1]) / (NU + MU + treated_for_good))
    return np.array([acute, undiagnosed.sum(), sum(waiting), sum(waiting) * tau / (MU + delta)])


def terms(beta, theta, tau, delta, eta):
    return beta * np.array([ACUTE, 1, 1, eta]) * years_spent(theta, tau, delta)


@pytest.fixture(scope="module")
def fitted():
    """β, α, and the untreated epidemic from 1990 to 2010."""
    shares = np.array(surveys_in("12-test-and-treat.ipynb")) / 100

    def history(beta, alpha, cases):
        return follow([1e5 - cases, 0, cases, *[0] * 8], np.arange(5, 26), beta, alpha, **NO_CARE)

    def residuals(x):
        misses = prevalence(history(*x))[:14] * 26.5 / 15.6 - shares
        return misses / np.sqrt(shares * (1 - shares))

    best = least_squares(residuals, [0.5, 8, 10], diff_step=1e-4, x_scale="jac").x
    return *best[:2], history(*best)


def treated_history(fitted, **care):
    """The testing rate that matches each survey's coverage, and the state in that year."""
    beta, alpha, past = fitted
    y, last, found = past[:, 2004 - 1990], 2004, {}
    for year, coverage in COVERAGE.items():

        def state(theta, y=y, years=year - last):
            return follow(y, [years], beta, alpha, theta, **USUAL | care)[:, -1]

        def gap(theta, coverage=coverage):
            end = state(theta)
            return 100 * end[8:].sum() / end[1:].sum() - coverage

        theta = brentq(gap, 0, 2, xtol=1e-5)
        y, last = state(theta), year
        found[year] = theta, y
    return found


@pytest.fixture(scope="module")
def history(fitted):
    return treated_history(fitted)


def net_benefits(fitted, history, theta, years=20, c_test=17.5, **care):
    """Of Test and of Keep, at the middle of each range, after testing at this rate since 2017."""
    care, times = USUAL | care, np.linspace(0, years, 201)
    in_2026 = follow(history[2017][1], [9], *fitted[:2], theta, **care)[:, -1]

    def worth(theta, c_year, **changes):
        y = follow(in_2026, times, *fitted[:2], theta, **care | changes)
        healthy = np.array([1, 0.9, 0.9, 0.9, 0.6, 0.9, 0.9, 0.6, 0.9, 0.9, 0.9]) @ y
        cost = c_test * theta * y[:5].sum(axis=0) + c_year * y[8:].sum(axis=0)
        return trapezoid((healthy - cost / THRESHOLD) * 1.03**-times, times)

    usual = worth(theta, 250)
    return worth(theta + 0.5, 250) - usual, worth(theta, 290, delta=care["delta"] / 2) - usual


def test_it_fits_chapter_elevens_surveys_to_2003():
    earlier = surveys_in("11-likelihood.ipynb")[:14]
    assert surveys_in(LESSON.name) == surveys_in(f"deeper/{LESSON.name}") == earlier


def test_incidence_is_about_right_and_prevalence_falls_short(cells, fitted, history):
    ours = [100 * prevalence(history[year][1]) for year in (2008, 2012, 2017)]
    ours += [1000 * force(history[year][1], *fitted[:2], 0.05) for year in (2017, 2022)]
    _, shown, found = np.transpose(printed(cells, "found_prevalence = "))
    assert shown == approx(ours, abs=0.06)
    assert history[2022][0] == approx(0.25, abs=0.005)
    assert ours[0] > ours[1] > ours[2] and found[2] - ours[2] == approx(4, abs=0.1)
    assert 6.7 < ours[3] < 9.1 and ours[4] / found[4] == approx(3 / 4, abs=0.03)


@pytest.mark.parametrize("care", [dict(tau=1), dict(tau=4), dict(eta=0.2), dict(delta=0.04)])
def test_prevalence_falls_short_with_other_care_too(fitted, care):
    assert 100 * prevalence(treated_history(fitted, **care)[2017][1]) < 19.2


def test_r0_and_the_testing_that_a_perfect_programme_needs(cells, fitted):
    untreated = terms(fitted[0], **NO_CARE).sum()
    assert printed(cells, "by the formula")[0] == approx([untreated] * 2, abs=0.01)
    assert untreated == approx(5.5, abs=0.05)
    needed = brentq(lambda theta: terms(fitted[0], theta, 1e9, 0, 0).sum() - 1, 0, 10)
    (_, shown), (r0,), _, _, (year, incidence) = printed(cells, "def testing_for")
    assert shown == approx(needed, abs=0.01)
    assert r0 == 1.002 == approx(terms(fitted[0], 1, 52, 0, 0).sum(), abs=0.001)
    assert year == 4 and incidence < 1


def test_the_rates_meet_the_targets_at_a_steady_state(cells, fitted):
    y = follow(fitted[2][:, -1], [1000], *fitted[:2], **TARGETS)[:, -1]
    shares = y[5:].sum() / y[1:].sum(), y[8:].sum() / y[5:].sum()
    assert shares == approx((0.95, 0.95), abs=0.001)
    first, *rest = printed(cells, "terms = {")
    assert first == [TARGETS["theta"], 2.86]
    shown = np.ravel(rest[:4])
    assert shown.tolist() == [0.47, 0.78, 0.83, 0.78]
    assert shown == approx(terms(fitted[0], **TARGETS), abs=0.01)


def test_no_one_slider_is_enough_but_several_are(fitted):
    best = dict(theta=1e6, tau=1e6, delta=0, eta=0)
    for name, value in best.items():
        assert terms(fitted[0], **TARGETS | {name: value}).sum() > 1
    assert terms(fitted[0], theta=4, tau=52, delta=0.08, eta=0.01).sum() < 1


def test_incidence_stalls_at_the_targets_and_rebounds_without_them(fitted):
    beta, alpha, past = fitted
    y = follow(past[:, -1], [0, 10, 20, 25], beta, alpha, **TARGETS)
    incidence = 1000 * force(y, beta, alpha, TARGETS["eta"])
    assert np.round(incidence).tolist() == [21, 3, 3, 3]
    assert max(incidence[1:]) < incidence[0] / 5
    assert prevalence(y)[2] == approx(1 / 8, abs=0.005)

    closed = follow(y[:, 2], [1, 2], beta, alpha, **TARGETS | dict(delta=1, tau=0))
    before = (force(past, beta, alpha, 0) * past[0])[-1]
    after_one, after_two = force(closed, beta, alpha, TARGETS["eta"]) * closed[0]
    assert after_one < before < after_two and round(before, -2) == 1500


def test_the_targets_end_it_in_decades_if_risk_stays_low(cells, fitted):
    beta, alpha, past = fitted
    low = beta * np.exp(-alpha * prevalence(past[:, -1]))
    assert printed(cells, "factor = in_2010")[0][-1] == 0.58
    assert terms(low, **TARGETS).sum() == approx(0.58, abs=0.01)
    y = follow(past[:, -1], [25, 50], low, 0, **TARGETS)
    after_25, after_50 = 1000 * force(y, low, 0, TARGETS["eta"])
    assert after_50 < 1 < after_25


def test_a_healthy_year_costs_about_as_much_as_the_threshold(cells):
    test, keep, (share,) = printed(cells, "def compare")
    assert (round(test[0], -2), round(keep[0], -2)) == (2200, 2700)
    assert all(low < middle < THRESHOLD < high for middle, low, high in (test, keep))
    assert share == approx(67, abs=4)


def test_more_testing_or_a_longer_wait_reverses_the_advice(cells, fitted, history):
    test, keep, (share,) = printed(cells, "assign(theta_4=0.5)")
    assert round(test[0], -2) == 8100 and keep[0] == approx(2700, rel=0.1) and share < 15
    (rmse, before), _, _, (share,) = printed(cells, "slower = fit")
    assert rmse == before and share == approx(10, abs=4)

    slower = treated_history(fitted, tau=1)
    test, keep = net_benefits(fitted, slower, slower[2022][0], tau=1)
    assert test < 0 < keep
    assert slower[2022][1][2:5].sum() < history[2022][1][2:5].sum()


def test_who_knows_their_status_shows_the_past_wait_but_the_advice_needs_todays(fitted, history):
    slower = treated_history(fitted, tau=1)
    in_2017 = slower[2017][1]
    knew = [y[5:].sum() / y[1:].sum() for y in (history[2017][1], in_2017)]
    assert knew[1] > knew[0] + 0.03

    def lead_of_test(tau):
        def gap(theta):
            y = follow(in_2017, [5], *fitted[:2], theta, **USUAL | dict(tau=tau))[:, -1]
            return 100 * y[8:].sum() / y[1:].sum() - COVERAGE[2022]

        return np.subtract(*net_benefits(fitted, slower, brentq(gap, 0, 2), tau=tau))

    assert lead_of_test(1) < 0 < lead_of_test(2)


def test_the_slider_reverses_the_advice_within_the_fits_interval(cells, fitted, history):
    def reversal(**prices):
        return brentq(lambda x: np.subtract(*net_benefits(fitted, history, x, **prices)), 0.15, 0.6)

    estimate, low, high = printed(cells, "result = fit(")[-1]
    assert low < estimate < reversal() < high
    assert reversal() == approx(0.3, abs=0.02) and reversal(c_test=5) > 0.4
    for years in (5, 10):
        assert max(net_benefits(fitted, history, estimate, years)) < 0


def test_the_explorers_three_towns_agree_with_the_separate_model(fitted, history):
    def wanted(cell):
        skipped = ("%pip", "check(", "show(", "targets.explore", "compare(worlds.", "slower = fit")
        return not any(code in cell.source for code in skipped)

    names = defined_by(LESSON, wanted)
    towns = Model(names["all_flows"], names["all_infected"], names["values"], names["all_start"])
    worth = towns.with_values(theta_4=0.2).simulate([29], names["worth"]).iloc[0]
    shown = worth["Test"] - worth["usual"], worth["Keep"] - worth["usual"]
    assert shown == approx(net_benefits(fitted, history, 0.2), rel=0.03)


def test_other_data_give_a_lower_r0_and_threshold(companion):
    assert printed(companion, "def dispersion")[0] == [10.3, 5.49]
    assert printed(companion, "assumed ratio")[1:4] == [[1990, 0.58], [1995, 1.51], [2000, 1.88]]
    assert printed(companion, "def needed") == [[5.5, 0.98], [4.2, 0.6]]


def test_a_strong_acute_phase_fits_too_and_replaces_each_case(companion):
    rmse = [row[1] for row in printed(companion, "chapter.profile")]
    assert len(rmse) == 4 and max(rmse) < 1.15 * min(rmse)
    ((dispersion, r0, acute),) = printed(companion, "strong = to_clinics")
    assert dispersion == approx(10.3, abs=1) and r0 < 5.49 / 2 and acute == 1


def test_the_two_meanings_of_ending_can_disagree(companion):
    table = np.array([row[-4:] for row in printed(companion, "def outcomes")[1:]])
    perfect, targets, low_risk = table[0::3], table[1::3], table[2::3]
    assert perfect[:, 0].tolist() == [1.0, 0.77, 1.15] and (perfect[:, 1:] < 1).all()
    assert (targets > 1).all() and (targets[:, -1] < 20.3 / 5).all()
    assert (low_risk[:, 0] < 1).all() and (low_risk[:, -1] > 1).all()


def test_every_fit_passes_rehles_ranges(companion):
    rows = printed(companion, "def weaker_tests")
    periods = [row[2:] for row in rows if len(row) == 5]
    assert rows[0] == [1.0] and len(periods) == 6
    assert all(low < ours < high for ours, low, high in periods)


def test_the_other_power_fits_better_predicts_worse_and_gives_the_same_answer(companion):
    dispersions, miss, *periods, untreated, targets, perfect = printed(companion, "squared = ")
    assert dispersions == [10.0, 10.3] and miss == [3.4]
    assert all(low < ours < high for _, _, ours, low, high in periods)
    assert untreated + targets + perfect == approx([4.3, 2.2, 0.78], abs=0.045)


def test_infections_return_when_clinics_close_but_less_far_if_risk_stays_low(companion):
    (before,), rises, stays_low = printed(companion, "before the programme")
    assert rises[1] > before and stays_low[2] / before == approx(2 / 3, abs=0.05)
    assert min(rises[1] / rises[0], stays_low[1] / stays_low[0]) >= 7


def test_allowing_for_the_start_changes_what_the_trials_should_find(companion):
    assert printed(companion, "suppressed = pd") == [[29, 41], [19, 9], [34, 34], [2, 6]]
    assert printed(companion, "margin = ") == [[12, 55]]


def test_the_targets_achieve_less_if_people_on_treatment_count_less(companion, fitted):
    beta, alpha, past = fitted

    def incidence(w, care):
        y = follow(past[:, -1], [25], beta, alpha, **care, w=w)
        return 1000 * force(y, beta, alpha, care["eta"], w).item()

    programmes = NO_CARE, TARGETS, dict(theta=1, tau=52, delta=0, eta=0)
    ours = np.array([[incidence(w, care) for care in programmes] for w in (1, 0.75, 0.5, 0)])
    shown = np.array(printed(companion, "def after_25_years")[1:])
    assert shown[:, 1:] == approx(ours, abs=0.1)
    none, targets, perfect = ours.T
    assert targets[0] < none[0] / 5 < targets[1] < targets[2] < none[0] < targets[3]
    assert round(targets[2]) == 7 and (perfect < 1).all()
    (rmse,) = printed(companion, "def refit")
    assert len(rmse) == 4 and len(set(rmse)) == 1


def test_no_weight_for_people_on_treatment_passes_both_tests(companion, fitted):
    table = np.array([row[-4:] for row in printed(companion, "def unseen")[1:5]])
    in_2012, in_2017, incidence, _ = table.T
    prevalence_passes = (abs(in_2012 - 18.9) < 1.4) & (abs(in_2017 - 20.6) < 1.4)
    assert prevalence_passes.tolist() == [False, False, True, False]
    assert (incidence < 9.1).tolist() == [True, False, False, False] and incidence[3] > 3 * 7.9
    y = treated_history(fitted, w=0.5)[2017][1]
    ours = 100 * prevalence(y), 1000 * force(y, *fitted[:2], 0.05, w=0.5)
    assert table[2, 1:3] == approx(ours, abs=0.1)


def test_the_price_of_a_test_and_dropping_out_reverse_the_advice(companion, fitted, history):
    def better(history, **changes):
        test, keep = net_benefits(fitted, history, history[2022][0], **changes)
        return "Test" if test > keep else "Keep"

    ours = [better(history, c_test=price) for price in (17.5, 5, 30)]
    ours += [better(treated_history(fitted, delta=x), delta=x) for x in (0.04, 0.14)]
    lines = text_of(cell_with(companion, "cases = {").outputs[-1]).splitlines()
    assert [line.split()[-1] for line in lines[1:6]] == ours
    assert ours == ["Test", "Test", "Keep", "Test", "Keep"]
    assert len(set(printed(companion, "cases = {")[0])) == 1


def test_a_longer_count_favours_both_programmes_and_test_more(companion, fitted, history):
    _, twenty, *_, fifteen, fifty = (row[-2:] for row in printed(companion, "cases = {"))
    assert (np.diff([fifteen, twenty, fifty], axis=0) < 0).all()
    assert fifteen[1] > THRESHOLD > 2 * max(fifty)
    rate = history[2022][0]
    assert net_benefits(fitted, history, rate, 15)[1] < 0
    for years, winner in [(20, 1), (50, 0)]:
        assert np.argmax(net_benefits(fitted, history, rate, years, c_test=25)) == winner


def drawn(name, seed):
    """The numbers that a problem prints, and its answers."""
    problem = problem_for(f"test_and_treat.{name}", seed)
    text = " ".join([problem.question, *problem.parts])
    return numbers_in(text), [key.answer for key in problem.parts.values()]


@pytest.mark.parametrize("seed", range(5))
def test_the_ministrys_problem_counts_the_health_of_all_patients(seed):
    (usual, before, total, after, threshold), (ratio, net, most) = drawn("ministry", seed)

    def lost(millions):
        return after + millions * 1e6 / threshold

    assert usual * 1e6 + ratio * (before - after) == approx(total * 1e6)
    assert before - lost(total - usual) == approx(net)
    assert lost(most) == approx(before)


@pytest.mark.parametrize("seed", range(5))
def test_the_testing_problem_agrees_with_the_next_generation_matrix(seed):
    (months, beta, mu, a, *_), (acute, untested, theta) = drawn("how_often", seed)

    def infections(theta):
        V = [[12 / months, 0], [-12 / months, mu + theta]]
        return np.array([a * beta, beta]) * np.linalg.inv(V)[:, 0]

    assert [infections(0)[0], infections(0).sum()] == approx([acute, untested])
    assert infections(theta).sum() == approx(1)


@pytest.mark.parametrize("seed", range(5))
def test_the_rates_of_the_targets_problem_give_its_shares_and_r0(seed):
    (delta, mu, aware, treated, beta, eta), (theta, tau, r0) = drawn("targets", seed)
    V = [[theta + mu, 0, 0], [-theta, tau + mu, -delta], [0, -tau, delta + mu]]
    U, D, T = np.linalg.inv(V)[:, 0]
    assert approx([aware, treated]) == [100 * (D + T) / (U + D + T), 100 * T / (D + T)]
    assert beta * (U + D + eta * T) == approx(r0)
