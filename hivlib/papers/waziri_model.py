from collections.abc import Sequence
from functools import cache

import sympy as sp

from ..maths.flows import Flow
from ..model import Model, Quantity

theta, epsilon, nu, k, gamma, m = sp.symbols("theta epsilon nu k gamma m", nonnegative=True)
beta_1, beta_3, c_1, c_3 = sp.symbols("beta_1 beta_3 c_1 c_3", nonnegative=True)
sigma_1, sigma_2, pi, delta, alpha = sp.symbols("sigma_1:3 pi delta alpha", nonnegative=True)

RATE = "per unit time"
PARAMETERS = {
    theta: Quantity(0.3, "births with HIV, per person in I", RATE, (0, 1)),
    epsilon: Quantity(0.2, "those babies who die at birth", "fraction"),
    nu: Quantity(0.1, "start of treatment, with AIDS", RATE, (0, 2)),
    beta_1: Quantity(0.4, "transmission from I", "per partner", (0, 1)),
    beta_3: Quantity(0.05, "transmission from the treated", "per partner", (0, 1)),
    sigma_1: Quantity(0.2, "those leaving I who go to pre-AIDS", "fraction", (0, 0.5)),
    sigma_2: Quantity(0.01, "those leaving I who are treated", "fraction", (0, 0.5)),
    k: Quantity(0.08, "progression from treatment to AIDS", RATE, (0, 1)),
    gamma: Quantity(0.9, "progression out of pre-AIDS", RATE, (0, 2)),
    c_1: Quantity(3, "partners of a person in I", RATE, (0, 8)),
    c_3: Quantity(1, "partners of a treated person", RATE, (0, 8)),
    m: Quantity(0.4, "those leaving pre-AIDS who are treated", "fraction"),
    pi: Quantity(0.4, "susceptible recruits, per person", RATE, (0.01, 0.99)),
    delta: Quantity(0.6, "progression out of I", RATE, (0, 2)),
    alpha: Quantity(1, "extra death rate with AIDS", RATE, (0, 2)),
}
STARTING_SHARES = {
    "susceptible": 0.5,
    "early stage of HIV": 0.3,
    "pre-AIDS": 0.12,
    "treated": 0.07,
    "living with AIDS": 0.01,
}
COLOURS = ["C0", "C1", "C4", "C2", "C3"]  # so that treatment and AIDS look as in the other papers


@cache
def waziri(*, births_in_F: bool = False, head_counts: bool = False) -> Model:
    """Waziri, Massawe and Makinde (2012), system (3): shares of a population that changes size.

    The population grows at the rate g − μ, so every share is diluted at the rate
    g = π + (1 − ε)θi − αa. Infected births count in V, as in the paper, unless ``births_in_F``.
    The paper gives no unit of time.

    With ``head_counts`` it is system (2), in people. The paper lets μ depend on the state and
    gives it no value, so the constant μ = 0.02 and the thousand people at the start are ours.

    >>> round(waziri().r0(), 4), round(waziri(births_in_F=True).r0(), 4)
    (1.5892, 1.4478)
    """
    return _in_people(births_in_F) if head_counts else _in_shares(births_in_F)


def _in_shares(births_in_F: bool) -> Model:
    s, i, p, h, a = shares = sp.symbols("s i p h a", nonnegative=True)
    births = (1 - epsilon) * theta * i
    g = pi + births - alpha * a
    return Model(
        flows=[
            Flow(None, s, pi),
            Flow(s, i, c_1 * beta_1 * i * s, new_infection=True),
            Flow(s, i, c_3 * beta_3 * h * s, new_infection=True),
            Flow(None, i, births, new_infection=births_in_F),
            *_progression([i, p, h, a]),
            *(Flow(x, None, g * x, label=f"g {x}") for x in shares),
        ],
        infected=[i, p, h, a],
        parameters=PARAMETERS,
        initial=_start(shares, 1, "share of the population"),
        shares=True,
        layout={s: (0, 0), i: (1, 0), p: (1, 1.1), h: (-0.1, 2.4), a: (2.1, 2.4)},
    )


def _in_people(births_in_F: bool) -> Model:
    S, I, P, T, A = people = sp.symbols("S I P T A", nonnegative=True)
    mu, N = sp.Symbol("mu", nonnegative=True), sum(people)
    force = (c_1 * beta_1 * I + c_3 * beta_3 * T) / N
    births = (1 - epsilon) * theta * I
    return Model(
        flows=[
            Flow(None, S, pi * N, label=r"\pi N"),
            Flow(S, I, force * S, new_infection=True, label=r"\lambda S"),
            Flow(None, I, births, new_infection=births_in_F, label=r"(1-\epsilon)\theta I"),
            *_progression([I, P, T, A]),
            *(Flow(X, None, mu * X) for X in people),
        ],
        infected=[I, P, T, A],
        parameters={**PARAMETERS, mu: Quantity(0.02, "natural death (our choice)", RATE, (0, 1))},
        initial=_start(people, 1000, "people"),
        layout={S: (0, 0), I: (1, 0), P: (1, 1.1), T: (-0.1, 2.4), A: (2.1, 2.4)},
    )


def _progression(infected: Sequence[sp.Symbol]) -> list[Flow]:
    """Progression, treatment and death from AIDS, which read the same in people and in shares."""
    i, p, h, a = infected
    return [
        Flow(i, p, sigma_1 * delta * i, label=rf"\sigma_1\delta {i}"),
        Flow(i, h, sigma_2 * delta * i, label=rf"\sigma_2\delta {i}"),
        Flow(i, a, (1 - sigma_1 - sigma_2) * delta * i, label=rf"(1-\sigma_1-\sigma_2)\delta {i}"),
        Flow(p, h, m * gamma * p, label=rf"m\gamma {p}"),
        Flow(p, a, (1 - m) * gamma * p, label=rf"(1-m)\gamma {p}"),
        Flow(h, a, k * h),
        Flow(a, h, nu * a),
        Flow(a, None, alpha * a),
    ]


def _start(states: Sequence[sp.Symbol], total: float, unit: str) -> dict[sp.Symbol, Quantity]:
    return {
        state: Quantity(round(share * total, 2), meaning, unit, colour=colour)
        for state, (meaning, share), colour in zip(states, STARTING_SHARES.items(), COLOURS)
    }
