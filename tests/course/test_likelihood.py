"""What chapter 11 says, from its own run and from separate calculations."""

import numpy as np
import pytest
import sympy as sp
from chapters import ROOT, cell_with, defined_by, numbers_in, printed, run
from pytest import approx
from scipy import stats
from scipy.optimize import approx_fprime, brentq, minimize, minimize_scalar

from hivlib import Model, check
from hivlib.teaching.checker import problem_for

pytestmark = pytest.mark.xdist_group("11-likelihood")
CHAPTER = ROOT / "notebooks" / "11-likelihood.ipynb"
TESTED, TIMES = 16000, np.arange(16)


@pytest.fixture(scope="module")
def cells():
    notebook = run(CHAPTER)
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def logistic(r, K, p0):
    return K * p0 * np.exp(r * TIMES) / (K + p0 * np.expm1(r * TIMES))


def binomial(counts, shares):
    return stats.binom.logpmf(np.round(counts), TESTED, shares).sum()


def fitted_to(shares, tested=TESTED):
    """The logistic curve's estimates, and their dispersion."""

    def loss(x):
        p = logistic(*x)
        return -tested * (shares * np.log(p) + (1 - shares) * np.log1p(-p)).sum()

    found = minimize(loss, [0.5, 0.3, 0.01], method="Nelder-Mead").x
    p = logistic(*found)
    return found, ((shares - p) ** 2 / (p * (1 - p) / tested)).sum() / 13


def real_shares(cells):
    source = cell_with(cells, "printed = [").source.splitlines()[:2]
    return np.concatenate([numbers_in(line.split("#")[0]) for line in source]) / 100


def test_the_model_is_logistic_with_the_stated_rate_and_plateau():
    beta, f, D, p = sp.symbols("beta f D p", positive=True)
    r, K = beta - 1 / D, f * (1 - 1 / (beta * D))
    assert sp.simplify(beta * p * (1 - p / f) - p / D - r * p * (1 - p / K)) == 0


def test_the_wrong_world_starts_at_the_same_rate():
    r, K, p0, t = sp.symbols("r K p0 t", positive=True)
    root = sp.sqrt(K) / (1 + (sp.sqrt(K / p0) - 1) * sp.exp(-r * t / 2))
    assert sp.simplify((root**2).diff(t) - r * root**2 * (1 - root / sp.sqrt(K))) == 0


def test_a_miss_at_low_prevalence_costs_five_times_as_much():
    first, second = 0.005**2 / (0.01 * 0.99), 0.01**2 / (0.3 * 0.7)
    assert round(first / second) == 5


def test_a_lower_ceiling_makes_up_in_part_for_faster_growth(cells):
    counts = np.concatenate(printed(cells, "simulated = rng"))
    ((r, K, p0),) = printed(cells, "best.round")
    peak = binomial(counts, logistic(r, K, p0))
    found = minimize_scalar(
        lambda x: peak - binomial(counts, logistic(0.515, x, p0)), bounds=(0.2, 0.4)
    )
    assert found.x < K
    assert 1.92 < found.fun < peak - binomial(counts, logistic(0.515, K, p0)) - 1


def test_the_interval_holds_the_truth(cells):
    ((low, high),) = printed(cells, "np.round(interval(simulated)")
    assert low < 0.5 < high


def test_the_normal_curve_describes_a_sample_of_400(cells):
    (error,), (low, high, chance) = printed(cells, "stats.binom.pmf(positive")[:2]
    samples = np.random.default_rng(0).binomial(400, 0.3, 200000)
    assert error == approx(samples.std() / 4, abs=0.05)
    assert chance == approx(100 * np.mean((low <= samples) & (samples <= high)), abs=0.2)
    assert chance == approx(95, abs=1)


def test_the_curvature_gives_the_profile_interval(cells):
    shortcut = printed(cells, "jac.T @ jac")
    profile = printed(cells, "np.round(interval(simulated)")
    assert shortcut[0] == approx(profile[0], abs=0.0011)

    curvature = np.array([[25, 6], [6, 4]])
    assert minimize_scalar(lambda y: [1, y] @ curvature @ [1, y]).fun == approx(16)
    assert np.linalg.inv(curvature)[0, 0] == approx(0.25**2)


def test_the_f_test_keeps_a_true_value_95_times_in_100(cells):
    (simulated, exact), (_, limit) = printed(cells, "stats.f.ppf")
    assert simulated == approx(exact, abs=0.1) and (exact, limit) == (4.67, 1.17)

    noise = np.random.default_rng(0).normal(size=(16, 200000))
    free, held = (np.linalg.lstsq(np.vander(TIMES, n), noise, rcond=None)[1] for n in (3, 2))
    assert np.mean(held / free < 1 + exact / 13) == approx(0.95, abs=0.005)


@pytest.mark.parametrize(
    "rho, too_narrow",
    [(0.05, []), (np.where(TIMES < 4, 0.2, 0.01), ["r"]), (np.where(TIMES > 10, 0.2, 0.01), ["K"])],
    ids=["equal", "early", "late"],
)
def test_the_repair_needs_about_the_same_design_effect_in_every_year(rho, too_narrow):
    """For the curve linearised about the truth, with residuals in standard errors."""
    p = logistic(0.5, 0.3, 0.01)
    slopes = approx_fprime([0.5, 0.3, 0.01], lambda x: logistic(*x) / np.sqrt(p * (1 - p)))
    noise = np.random.default_rng(0).normal(size=(20000, 16)) * np.sqrt(1 + 39 * rho)
    errors, squares, *_ = np.linalg.lstsq(slopes, noise.T, rcond=None)
    repaired = np.outer(np.linalg.inv(slopes.T @ slopes).diagonal(), squares / 13)
    coverage = (errors**2 < 3.84 * repaired).mean(axis=1)
    assert [name for name, share in zip("rK", coverage) if share < 0.9] == too_narrow


def test_false_positives_raise_the_dispersion_and_bias_the_rate():
    p = logistic(0.5, 0.3, 0.01)
    (r, _, _), phi = fitted_to(p + 0.02 * (1 - p))
    assert phi > 5 and r < 0.42


def test_coverage_in_the_three_worlds(cells):
    independent, clustered, wrong = np.transpose(printed(cells, "def one_history"))
    assert independent == approx([0.5, 0.99, 0.93, 0.93, 0.94])
    assert clustered == approx([0.5, 2.81, 0.78, 0.94, 0.91])
    assert wrong == approx([0.36, 1.83, 0, 0, 0])

    luck = 2 * np.sqrt(0.25 / 200)
    assert clustered[2] == approx(2 * stats.norm.cdf(1.96 / np.sqrt(2.95)) - 1, abs=luck)


def test_more_women_expose_a_wrong_model_and_leave_its_bias():
    shares = np.random.default_rng(0).binomial(10 * TESTED, logistic(0.25, 0.3**0.5, 0.1) ** 2)
    (r, _, _), phi = fitted_to(shares / (10 * TESTED), 10 * TESTED)
    assert r == approx(0.36, abs=0.01) and phi > 5


def test_the_repair_fails_with_the_same_clinics(cells):
    assert np.ravel(printed(cells, "def same_clinics")) == approx([0.5, 0.97, 0.75, 0.72, 0.52])


def test_the_same_clinics_hide_their_error_and_cancel_it_in_a_change():
    """Here clinics differ in another way: each has its own multiple of the nation's curve."""
    rng, nation = np.random.default_rng(0), logistic(0.5, 0.3, 0.01)
    clinics = nation * rng.beta(19 * 0.3, 19 * 0.7, (300, 400, 1)) / 0.3
    same = rng.binomial(40, clinics).sum(axis=1) / TESTED
    variance = nation * (1 - nation) / TESTED
    assert same[:, -1].var() / variance[-1] == approx(2.95, rel=0.2)
    assert np.diff(same)[:, -1].var() / variance[-2:].sum() == approx(1, rel=0.2)

    estimates, phi = zip(*map(fitted_to, same[:40]), strict=True)
    independent = [fitted_to(rng.binomial(TESTED, nation) / TESTED)[0] for _ in range(40)]
    r, K, _ = np.std(estimates, axis=0) / np.std(independent, axis=0)
    assert np.mean(phi) == approx(1, abs=0.2) and r < 1.4 and K > 1.8


def test_the_real_fit_agrees_with_scipys_binomial(cells):
    shares = real_shares(cells)
    found = minimize(
        lambda x: -binomial(TESTED * shares, logistic(*x)), [0.6, 0.3, 0.01], method="Nelder-Mead"
    )
    fitted = logistic(*found.x)
    misses = (shares - fitted) / np.sqrt(fitted * (1 - fitted) / TESTED)
    (r, phi), _, repaired = printed(cells, "phi = dispersion(counts, estimates)\nprint")
    assert (r, phi) == approx((found.x[0], (misses**2).sum() / 13), rel=0.01)
    assert round(phi) == 14 and np.round(repaired, 2).tolist() == [0.48, 0.6]
    assert min(misses[-2:]) > 3 and (abs(misses) > 1.96).sum() >= 8
    assert np.sqrt(shares * (1 - shares) / TESTED).max() < 0.005


def test_the_chains_converge_on_the_profile_and_the_prior(cells):
    early, late = printed(cells, "def r_hat")
    assert min(early[1:]) > 1.1 and max(late) < 1.01
    assert 20 < printed(cells, "starts = [")[0][0] < 50

    _, r, _, _, survival, r0, doubling = printed(cells, "draws.quantile")
    assert [r[0], r[2]] == approx(printed(cells, '"repaired", np.round')[2], abs=0.005)
    assert survival == approx(stats.norm.ppf([0.025, 0.5, 0.975], 11, 1.5), abs=0.2)
    assert r0 == approx([5.3, 6.95, 8.8], abs=0.05)
    assert np.round(doubling).tolist() == [14, 15, 17]


def test_another_curve_fits_as_well_with_another_rate(cells):
    ((r, _, _, gain, months),) = printed(cells, "def other_score")
    assert (r, gain, months) == approx((0.805, 2, 10.3), abs=0.05)


def test_the_other_table_of_surveys_changes_no_conclusion(cells):
    shares = real_shares(cells)
    shares[[1, 2, 7]] = 0.0135, 0.0242, 0.17
    (r, _, _), phi = fitted_to(shares)
    low, high = printed(cells, '"repaired", np.round')[2]
    assert low < r < high and phi > 10


def test_r0_depends_on_when_transmission_happens(cells):
    _, before, ageing, early = printed(cells, "versions = {")
    assert (before[0], before[2], ageing[1], early[1]) == (5.3, 8.8, 5.5, 2.3)

    def growth(r0, share=1 / 3, days=1):
        """With a first box that is short, and causes this share of the transmission."""
        leave = 365 / days
        rates = [[(share * r0 - 1) * leave, (1 - share) * r0 / 11], [leave, -1 / 11]]
        return np.linalg.eigvals(rates).real.max()

    assert brentq(lambda x: growth(x) - 0.54, 1, 10) == approx(early[1], abs=0.05)
    assert brentq(lambda x: growth(x, days=90) - 0.54, 1, 10) < 3
    assert brentq(lambda x: growth(x, share=0) - 0.54, 1, 10) == approx(before[1], abs=0.06)


@pytest.mark.parametrize(
    "name, wrong",
    [
        ("own_posterior", "0.423"),
        ("own_posterior", "0.42"),
        ("own_posterior", "0.44"),
        ("margin", "0.696"),
        ("nobody_positive", "4.78"),
        ("nobody_positive", "4.9"),
    ],
)
def test_a_wrong_method_is_neither_right_nor_close(name, wrong):
    verdict = check(f"likelihood.{name}", wrong)
    assert not verdict and "close" not in verdict.message.lower()


@pytest.mark.parametrize("length, seed", [(20000, 0), (100000, 1), (100000, 2)])
def test_an_honest_chain_is_accepted(length, seed):
    taught = defined_by(CHAPTER, lambda cell: "def metropolis" in cell.source, {"np": np})

    def one_clinic(x):
        return 3 * np.log(x[0]) + 37 * np.log(1 - x[0]) if 0 < x[0] < 1 else -np.inf

    chain = taught["metropolis"](one_clinic, [0.5], 0.1, length, seed)
    assert check("likelihood.own_posterior", (chain[1000:] > 0.1).mean())


def drawn(name, seed):
    """The numbers in a problem's question and in its last prompt, and its answers."""
    problem = problem_for(f"likelihood.{name}", seed)
    answers = [float(key.answer) for key in problem.parts.values()]
    return numbers_in(problem.question), numbers_in(list(problem.parts)[-1]), answers


@pytest.mark.parametrize("seed", range(3))
def test_the_problem_of_two_values_agrees_with_scipy(seed):
    (n, k, *_, a, b), (prior,), answers = drawn("two_values", seed)
    of_a, of_b = stats.binom.pmf(k, n, [a, b])
    ordered = stats.bernoulli.logpmf(np.arange(n) < k, a).sum()
    posterior = prior * of_b / (prior * of_b + (1 - prior) * of_a)
    assert answers == approx([ordered, of_b / of_a, posterior])


@pytest.mark.parametrize("seed", range(3))
def test_the_problem_of_clusters_agrees_with_the_beta_binomial(seed):
    (clinics, m, percent, rho, *_), _, answers = drawn("cluster_survey", seed)
    p, n, alike = percent / 100, int(clinics * m), 1 / rho - 1
    variance = stats.betabinom.var(int(m), alike * p, alike * (1 - p)) * clinics / n**2
    expected = [100 * stats.binom.std(n, p) / n, p * (1 - p) / variance, 196 * np.sqrt(variance)]
    assert answers == approx(expected)


@pytest.mark.parametrize("seed", range(3))
def test_the_problem_of_the_dispersion_agrees_with_pearsons_statistic(seed):
    (n, *table), (error,), answers = drawn("repaired_interval", seed)
    found, fitted = np.reshape(table[4:], (2, 4)) * n / 100
    squares = stats.chisquare([found, n - found], [fitted, n - fitted]).statistic
    phi = squares.sum() / 2
    assert answers == approx([np.sqrt(squares[0]), phi, error * np.sqrt(phi)])


@pytest.mark.parametrize("seed", range(3))
def test_the_problem_of_growth_agrees_with_a_model(seed):
    (months, D), (share, *_), (r, simple, early) = drawn("growth_to_r0", seed)
    assert np.exp(r * months / 12) == approx(2)
    one_box = Model.from_equations(
        "S' = I/D - b S I/(S + I)\nI' = b S I/(S + I) - I/D", "I", dict(b=r + 1 / D, D=D, S=9, I=1)
    )
    assert one_box.r0() == approx(simple)
    brief = 1e6  # the rate of leaving a first box, in which the immediate transmission happens
    rates = [[(share * early - 1) * brief, (1 - share) * early / D], [brief, -1 / D]]
    assert np.linalg.eigvals(rates).real.max() == approx(r, rel=1e-3)
