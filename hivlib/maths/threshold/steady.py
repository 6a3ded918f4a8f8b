"""Steady states, and whether each is stable."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import null_space

from ..inputs import Array, warn
from ..system import System
from . import linear, newton
from .disease_free import find

SAME = 1e-5  # two states this close, relatively, are one
FLAT = 1e-11  # an eigenvalue this much smaller than the largest is zero
NOISE = 1e-15  # as is one this much smaller than the Jacobian's entries
NEARBY = 1e-12  # how far from a state to look, as a fraction of it, if a slope has no value there


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A steady state: ``state`` by name, and the Jacobian's ``eigenvalues``, largest first.

    ``stable`` means that no small disturbance grows, to first order. Disturbances that change a
    conserved total are left out, and an eigenvalue of zero counts as not growing.
    ``endemic`` says whether anyone is infected. ``counting`` names the boxes that only count, such
    as deaths so far, and go on rising while the rest is steady. ``state`` has them at zero.
    """

    state: dict[str, float]
    eigenvalues: NDArray[np.inexact]
    stable: bool
    endemic: bool
    counting: tuple[str, ...] = ()

    def __repr__(self) -> str:
        values = ", ".join(
            f"{name} keeps counting" if name in self.counting else f"{name} = {value:.6g}"
            for name, value in self.state.items()
        )
        kind = "endemic" if self.endemic else "disease-free"
        return f"<{'stable' if self.stable else 'unstable'} {kind} state: {values}>"


class NoEquilibria(list):
    """An empty list that says why it is empty."""

    def __init__(self, reason: str) -> None:
        self.reason = reason

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, int) and not self:
            raise IndexError(self.reason)
        return super().__getitem__(index)

    def __repr__(self) -> str:
        return super().__repr__() if self else f"[] ({self.reason})"


def equilibria(system: System, y0: Array, p: Array) -> list[Equilibrium]:
    """The steady states of all but the boxes that only count."""
    system.require_constant_rates()
    # A share is never a mere tally: the others' total depends on it.
    tallies = [] if system.shares else system.tallies
    moving = [x for x in system.states if x not in tallies]
    if not moving:
        return NoEquilibria("No rate depends on any state, so nothing settles.")
    core, rows = system.only(tuple(moving)), system.rows(moving)
    known = []
    with suppress(ValueError):
        known.append(find(system, y0, p).y[rows])
    known = [y for y in known if core.balanced(y, p, uninfected=True).all()]
    found, kept = newton.search(core, y0[rows], p, known)
    inside = null_space(kept) if len(kept) else np.eye(len(rows))
    roots = list(known)
    for y in _distinct(found):
        # A conserved total gives each size its own disease-free state. Ours is listed already.
        resized = known and len(kept) and not y[core.rows(core.infected)].any()
        repeated = any(np.allclose(y, other, SAME, 0) for other in roots)
        if not (resized or repeated or _on_a_line(core, y, p, len(kept))):
            roots.append(y)
    if not roots:
        return _explain(system, y0, p)
    described = [_describe(system, core, y, p, inside) for y in roots]
    return sorted(described, key=lambda eq: sum(eq.state[x.name] for x in system.infected))


def _distinct(found: Array) -> list[Array]:
    """One of each state among the columns."""
    states = []
    while found.size:
        states.append(found[:, 0])
        found = found[:, ~np.isclose(found, found[:, :1], SAME, 0).all(axis=0)]
    return states


def _jacobian(system: System, y: Array, p: Array) -> Array:
    J = system.evaluate(system.jacobian, y, p).reshape(len(y), len(y))
    if not np.isfinite(J).all() and not y[system.rows(system.infected)].any():
        J = linear.jacobian(system, y, p)
    if not np.isfinite(J).all():  # as for sqrt(I) at I = 0
        J = system.evaluate(system.jacobian, y + NEARBY * (y.max() or 1), p).reshape(J.shape)
    return J


def _on_a_line(system: System, y: Array, p: Array, conserved: int) -> bool:
    """Whether the state is one of a whole line of them, as when an epidemic has burnt out."""
    rates = abs(np.linalg.eigvals(_jacobian(system, y, p)))
    return not rates.max() or int((rates < FLAT * rates.max()).sum()) > conserved


def _describe(system: System, core: System, y: Array, p: Array, inside: Array) -> Equilibrium:
    J, whole = _jacobian(core, y, p), np.zeros(len(system.states))
    whole[system.rows(core.states)] = y
    eigenvalues = np.append(np.linalg.eigvals(J), np.zeros(len(whole) - len(y)))  # 0 for a tally
    growth = np.linalg.eigvals(inside.T @ J @ inside).real.max(initial=-np.inf)
    state = {x.name: float(value) for x, value in zip(system.states, whole)}
    steady = dict(zip(system.states, system.balanced(whole, p)))
    return Equilibrium(
        state,
        np.real_if_close(np.sort_complex(eigenvalues)[::-1]),
        stable=bool(growth <= FLAT * abs(eigenvalues).max() + NOISE * abs(J).max()),
        endemic=any(state[x.name] > 0 for x in system.infected),
        counting=tuple(x.name for x in system.tallies if not steady[x]),
    )


def _explain(system: System, y0: Array, p: Array) -> NoEquilibria:
    try:
        growth = find(system, y0, p).growth
    except ValueError as error:
        reason = f"No steady state was found. {error}"
    else:
        reason = "No steady state was found. Use simulate() to see what the model does."
        if growth.any():
            reason = (
                "No steady state was found: without infection the population "
                f"{'grows' if growth.max() > 0 else 'shrinks'} for ever. Its make-up may still "
                "settle, so try model.in_shares().equilibria()."
            )
            if system.disease_free:  # whoever named this make-up knows that it changes size
                return NoEquilibria(reason)
    warn(reason)
    return NoEquilibria(reason)
