from functools import cache

import pandas as pd
import sympy as sp

from ..maths.flows import Flow
from ..model import Model, Quantity


@cache
def appaw(*, births_in_F: bool = False) -> Model:
    """Appaw (2018), system (3.9): children and adults in Ghana, untreated and treated.

    The values are Table 3.1's, except that Π is 0.03, which the printed R0 needs, and not 0.3.
    The infected start is our choice. Infected births are in V, as in the thesis, unless
    ``births_in_F=True``.

    >>> round(appaw().r0(), 4), round(appaw(births_in_F=True).r0(), 4)
    (4.2315, 3.9763)
    """
    S_j, I_j, T_j, S_a, I_a, T_a = sp.symbols("S_j I_j T_j S_a I_a T_a", nonnegative=True)
    Pi, Lambda, epsilon, p, eta, beta = sp.symbols("Pi Lambda epsilon p eta beta", nonnegative=True)
    phi_1, phi_2, tau_1, tau_2 = sp.symbols("phi_1 phi_2 tau_1 tau_2", nonnegative=True)
    mu_0, mu, rho_1, rho_2, rho_3, rho_4 = sp.symbols("mu_0 mu rho_1:5", nonnegative=True)
    B = Pi * sp.exp(-mu_0 * phi_1) * (I_a + T_a)  # births to adults living with HIV
    force = beta * (I_a + eta * T_a) / (S_a + I_a + T_a)
    rate, people = "per year", "people"
    return Model(
        flows=[
            Flow(None, S_j, Lambda),
            Flow(None, S_j, (1 - epsilon) * B, label=r"(1 - \epsilon) B"),
            Flow(None, I_j, epsilon * (1 - p) * B, births_in_F, r"\epsilon q B"),
            Flow(None, T_j, epsilon * p * B, births_in_F, r"\epsilon p B"),
            Flow(S_a, I_a, force * S_a, new_infection=True, label=r"\lambda S_a"),
            Flow(I_j, T_j, tau_1 * I_j),
            Flow(I_a, T_a, tau_2 * I_a),
            Flow(S_j, S_a, phi_1 * S_j),
            Flow(I_j, I_a, phi_2 * I_j),
            Flow(T_j, T_a, phi_1 * T_j),
            Flow(S_j, None, mu * S_j),
            Flow(I_j, None, (mu + rho_1) * I_j),
            Flow(T_j, None, (mu + rho_2) * T_j),
            Flow(S_a, None, mu * S_a),
            Flow(I_a, None, (mu + rho_3) * I_a),
            Flow(T_a, None, (mu + rho_4) * T_a),
        ],
        infected=[I_j, T_j, I_a, T_a],
        parameters={
            Pi: Quantity(0.03, "birth rate of adults living with HIV", rate, (0, 0.3)),
            Lambda: Quantity(1.6e6, "all other births", "people per year", (2e5, 2e6)),
            epsilon: Quantity(0.5, "risk of transmission from mother to child", "fraction"),
            p: Quantity(0.1, "share of babies with HIV treated from birth", "fraction"),
            phi_1: Quantity(0.5, "growing up, if susceptible or treated", rate, (0, 0.5)),
            phi_2: Quantity(9e-5, "growing up, if untreated", rate, (0, 0.5)),
            tau_1: Quantity(0.4, "children's rate of starting treatment", rate, (0, 2)),
            tau_2: Quantity(0.5812, "adults' rate of starting treatment", rate, (0, 2)),
            mu_0: Quantity(0.0054, "childhood death rate, in the survival factor", rate, (0, 0.6)),
            mu: Quantity(0.016, "natural death rate", rate, (0.005, 0.05)),
            eta: Quantity(0.5, "infectiousness on treatment, relative to off it", "fraction"),
            beta: Quantity(0.89, "transmission rate", rate, (0, 1)),
            rho_1: Quantity(0.03, "progression to AIDS, untreated children", rate, (0, 0.5)),
            rho_2: Quantity(0.02, "progression to AIDS, treated children", rate, (0, 0.3)),
            rho_3: Quantity(0.115, "progression to AIDS, untreated adults", rate, (0, 0.3)),
            rho_4: Quantity(0.1211, "progression to AIDS, treated adults", rate, (0, 0.3)),
        },
        initial={
            S_j: Quantity(1e7, "susceptible children", people, colour="C0"),
            I_j: Quantity(0, "children with HIV, untreated", people, (0, 1e5), "C1"),
            T_j: Quantity(0, "children on treatment", people, (0, 1e5), "C2"),
            S_a: Quantity(1.8e7, "susceptible adults", people, colour="C0"),
            I_a: Quantity(1000, "adults with HIV, untreated", people, (100, 1e6), "C1"),
            T_a: Quantity(0, "adults on treatment", people, (0, 1e6), "C2"),
        },
        time_unit="years",
        layout={x: divmod(i, 3) for i, x in enumerate([S_j, I_j, T_j, S_a, I_a, T_a])},
    )


def appaw_ranges() -> dict[str, tuple[float, float]]:
    """The (low, high) of the 13 parameters that Appaw (2018) estimates, from its Table 3.1.

    >>> appaw_ranges()["beta"]
    (0.3, 0.89)
    """
    # fmt: off
    return {
        "epsilon": (0.1, 0.5), "p": (0.059, 0.1), "phi_1": (0.05, 0.5), "phi_2": (2.1e-5, 9e-5),
        "tau_1": (0.0998, 0.4), "tau_2": (0.1, 0.9), "mu_0": (0.001, 0.0054), "eta": (0.1, 0.5),
        "beta": (0.3, 0.89), "rho_1": (0.01, 0.03), "rho_2": (0.008, 0.2), "rho_3": (0.115, 0.3),
        "rho_4": (0.088, 0.2),
    }
    # fmt: on


def appaw_treatment_starts() -> pd.DataFrame:
    """The children and adults who started antiretroviral therapy in Ghana, each year to 2016.

    From the National AIDS/STI Control Programme of the Ghana Health Service, as printed in
    Table 3.2 of R. C. Appaw's MSc thesis (Stellenbosch University, 2018).

    >>> appaw_treatment_starts().loc[2003].to_dict()
    {'children': 0, 'adults': 197}
    """
    # fmt: off
    counts = {
        "children": [0, 27, 119, 122, 308, 450, 722, 894, 942, 684, 843, 1185, 1093, 1390],
        "adults": [197, 1804, 1913, 3156, 5783, 9735, 9409, 12920, 13441, 13648, 13456, 13809,
                   15875, 15107],
    }
    # fmt: on
    return pd.DataFrame(counts, pd.RangeIndex(2003, 2017, name="year"))
