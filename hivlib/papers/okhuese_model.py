from functools import cache

import sympy as sp

from ..maths.flows import Flow
from ..model import Model, Quantity

PARAMETERS = {
    "lamda": Quantity(0.020329, "birth rate of adults", "per year", (0, 0.1)),
    "xi": Quantity(0.15, "share of untreated mothers' babies born with HIV", "fraction"),
    "mu_1": Quantity(0.089, "natural death rate, juveniles", "per year", (0.001, 0.099)),
    "mu_2": Quantity(0.01512, "natural death rate, adults", "per year", (0.005, 0.05)),
    "eta_s": Quantity(0.05, "growing up, susceptible", "per year"),
    "eta_e": Quantity(0.04, "growing up, at risk", "per year"),
    "eta_i": Quantity(0.03, "growing up, untreated", "per year"),
    "eta_r": Quantity(0.02, "growing up, treated", "per year"),
    "eta_u": Quantity(0.01, "growing up, undetectable", "per year"),
    "pi_1": Quantity(0.025, "coming to be at risk, juveniles", "per year"),
    "pi_2": Quantity(0.05, "coming to be at risk, adults", "per year"),
    "nu_1": Quantity(0.125, "progression to AIDS, juveniles", "per year"),
    "nu_2": Quantity(0.07, "progression to AIDS, adults", "per year"),
    "sigma_1": Quantity(0.25, "treatment rate, juveniles", "per year", (0, 1)),
    "sigma_2": Quantity(0.25, "treatment rate, adults", "per year", (0, 1)),
    "phi_1": Quantity(0.076, "HIV death rate, untreated juveniles", "per year"),
    "phi_2": Quantity(0.052, "HIV death rate, untreated adults", "per year"),
    "varpi_1": Quantity(0.0005121, "HIV death rate, treated juveniles", "per year"),
    "varpi_2": Quantity(0.0003503, "HIV death rate, treated adults", "per year"),
    "rho_1": Quantity(0.012, "viral suppression, juveniles", "per year", (0, 1)),
    "rho_2": Quantity(0.35, "viral suppression, adults", "per year", (0, 1)),
    "tau_1": Quantity(0.0345, "extra death rate, undetectable juveniles", "per year"),
    "tau_2": Quantity(0.25379, "extra death rate, undetectable adults", "per year"),
    "epsilon_1": Quantity(0.34506, "other exits, undetectable juveniles", "per year"),
    "epsilon_2": Quantity(0.27577, "other exits, undetectable adults", "per year"),
    "alpha_1": Quantity(0.0144, "AIDS death rate, juveniles", "per year"),
    "alpha_2": Quantity(0.0122, "AIDS death rate, adults", "per year"),
    "c": Quantity(1, "partners of an untreated adult", "per year", (0, 5)),
    "beta": Quantity(0.15, "chance of transmission per partner, untreated", "fraction"),
    "cprime": Quantity(1, "partners of a treated adult", "per year", (0, 5)),
    "betaprime": Quantity(0.01, "chance of transmission per partner, treated", "fraction"),
}
CLASSES = {
    "S": "susceptible",
    "E": "at risk, without HIV",
    "I": "with HIV, untreated",
    "R": "treated, detectable",
    "U": "treated, undetectable",
    "A": "with AIDS",
}
COLOURS = ["C0", "C5", "C1", "C2", "C4", "C3"]  # of those classes, at either age
# Of those on treatment, as the paper's section 3.2 has it. The true share is 54/62: see `okhuese`.
SUPPRESSED = 0.54


def _head_counts(everyone: int, with_hiv: int, treated: int) -> list[float]:
    """One age group's S, E, I, R, U and A, with each person counted once."""
    half, suppressed = (everyone - with_hiv) / 2, SUPPRESSED * treated
    return [half, half, with_hiv - treated, treated - suppressed, suppressed, 0]


@cache
def okhuese() -> Model:
    """Okhuese and Oduwole, (2.1)–(2.12): an age-structured SEIRUS model for South Africa.

    Subscript 1 is for juveniles and 2 for adults. E means at risk, not infected. Without HIV
    the population shrinks and all of it ends in E₂: R0 is taken at that make-up, with infected
    births in F. A birth rate above about 0.15 would lead to another make-up.

    The paper's starting proportions do not add up to 1, so the start comes from the head counts
    of its section 3.2, with people without HIV shared equally between S and E. That section
    puts 54% of those on treatment in U, and so does this start. UNAIDS's 54% is of all people
    living with HIV, with 62% on treatment, so the true share is 87%. Chapter 6 corrects the start
    with ``with_values``. It has no effect on R0.

    >>> round(okhuese().r0(), 4), round(okhuese().with_values(sigma_1=0, sigma_2=0).r0(), 4)
    (0.5051, 1.096)
    """
    p = {name: sp.Symbol(name, nonnegative=True) for name in PARAMETERS}
    young, adult = (sp.symbols([f"{x}_{n}" for x in CLASSES], nonnegative=True) for n in (1, 2))
    (S1, E1, I1, *_), (S2, E2, I2, R2, U2, _) = young, adult
    untreated, treated = p["c"] * p["beta"] * I2, p["cprime"] * p["betaprime"] * R2
    force = (untreated + treated + p["sigma_2"] * p["rho_2"] * U2) / sum(adult)
    flows = [
        Flow(None, S1, p["lamda"] * (S2 + (1 - p["xi"]) * I2)),
        Flow(None, I1, p["xi"] * p["lamda"] * I2, new_infection=True),
        Flow(E2, I2, force * E2, new_infection=True, label="B E_2"),
        *(Flow(x, y, p[f"eta_{k}"] * x) for x, y, k in zip(young, adult, "seiru")),
    ]
    for n, (S, E, I, R, U, A) in [(1, young), (2, adult)]:
        q = {name[:-2]: symbol for name, symbol in p.items() if name.endswith(f"_{n}")}
        moves = [(S, E, "pi"), (I, R, "sigma"), (R, U, "rho"), (I, A, "nu")]
        extra = {S: 0, E: 0, I: q["phi"], R: q["varpi"], U: q["tau"] + q["epsilon"], A: q["alpha"]}
        flows += [Flow(x, y, q[rate] * x) for x, y, rate in moves]
        flows += [Flow(x, None, (q["mu"] + rate) * x) for x, rate in extra.items()]
    counts = _head_counts(17_081_568, 260_000, 163_800)
    counts += _head_counts(41_823_367, 7_440_000, 4_612_800)
    meanings = [f"{age}, {what}" for age in ("juveniles", "adults") for what in CLASSES.values()]
    return Model(
        flows,
        infected=[*young[2:], *adult[2:]],
        parameters={p[name]: quantity for name, quantity in PARAMETERS.items()},
        initial={
            x: Quantity(n, meaning, "people", colour=colour)
            for x, n, meaning, colour in zip(young + adult, counts, meanings, 2 * COLOURS)
        },
        disease_free={S1: 0, E1: 0, S2: 0, E2: 1},
        time_unit="years",
        layout=dict(zip(young, [(0, 0), (0, 0.85), (0, 2.4), (0, 3.3), (0, 4.2), (-0.66, 1.6)]))
        | dict(zip(adult, [(1, 0), (1, 0.85), (1, 2.4), (1, 3.3), (1, 4.2), (1.66, 1.6)])),
    )
