"""One accurate run of a model."""

import warnings
from contextlib import suppress

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from ..inputs import Array
from ..system import System
from .jumps import Stretch, stretches

TOLERANCE = 1e-11  # for one step's error, relative to each state
MOST_STEPS = 100_000  # between two reported times
FEWEST_STEPS = 500  # in a run whose rates change with time
BLOWN_UP = 1e150  # the square of a larger rate would overflow

# An error below a floor is ignored. Each floor is a share of the population.
DEEP_FLOOR = 1e-60  # an epidemic can sink far below one person, and return
ROUNDING_FLOOR = 1e-16  # for a second try, which a rate with a kink at zero needs
EMPTY_FLOOR = 1e-11  # for an empty state that may suddenly fill: a share of the smallest state

# A state may dip below zero by this much through the solver's error alone.
DIP_OF_ITS_PEAK = 1e-9
DIP_OF_THE_POPULATION = 1e-14


def solve(system: System, y0: Array, p: Array, times: Array) -> Array:
    """The states at the given times, from y0 at time zero, as an array [time, state]."""
    _require_starting_rates(system, y0, p)
    run, y = np.tile(y0, (len(times), 1)), y0
    for stretch in stretches(system, p, times[-1]):
        within = (stretch.start < times) & (times <= stretch.stop)
        found = _Run(system, y, p, stretch, times[-1]).through(times[within])
        run[within], y = found[:-1], found[-1]
    _require_no_negatives(system, y0, run, times)
    return np.maximum(run, 0)


class _Run:
    """One stretch of a run, by LSODA, which changes its method when the equations turn stiff."""

    def __init__(self, system: System, y0: Array, p: Array, stretch: Stretch, end: float) -> None:
        self.y0, self.rhs, self.stretch = y0, system.slope(p), stretch
        self.timed, self.whole = system.timed, system.on_simplex(y0)
        self.longest = end / FEWEST_STEPS if system.timed else 0  # 0 is no limit
        self.reached = stretch.start
        scale = y0.max() or 1.0
        smallest = y0[y0 > 0].min(initial=scale)
        abrupt = system.timed & (y0 <= 0)
        strict = np.where(abrupt, EMPTY_FLOOR * smallest, DEEP_FLOOR * scale)
        self.floors = [strict, np.full(len(y0), ROUNDING_FLOOR * scale)]

    def slope(self, elapsed: float, y: Array) -> Array:
        t = self.stretch.start + elapsed
        t = self.stretch.inside(t) if self.timed else t
        states = y / y.sum() if self.whole else y
        change = np.array(self.rhs(t, np.maximum(states, 0)), float)
        if not change.dot(change) < BLOWN_UP**2:
            raise ValueError(_blown_up(t))
        self.reached = t
        return change

    def through(self, times: Array) -> Array:
        """The states at these times, and then at the end of the stretch."""
        # The solver's clock starts again at zero, where even the shortest step can be told apart.
        grid = np.hstack([self.stretch.start, times, self.stretch.stop]) - self.stretch.start
        options = dict(rtol=TOLERANCE, hmax=self.longest, mxstep=MOST_STEPS, tcrit=grid[-1:])
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("error", ODEintWarning)
            for floor in self.floors:
                with suppress(ODEintWarning):
                    return odeint(self.slope, self.y0, grid, tfirst=True, atol=floor, **options)[1:]
        raise ValueError(_blown_up(self.reached))


def _require_starting_rates(system: System, y0: Array, p: Array) -> None:
    undefined = ~np.isfinite(system.evaluate(system.rates, y0, p))
    if undefined.any():
        rate = system.rates[undefined.argmax()]
        raise ValueError(f"The rate {rate} has no value at the start. Is it 0/0?")


def _require_no_negatives(system: System, y0: Array, run: Array, times: Array) -> None:
    peaks = np.maximum(abs(run).max(axis=0), y0)
    negative = run < -DIP_OF_ITS_PEAK * peaks - DIP_OF_THE_POPULATION * (y0.max() or 1.0)
    if negative.any():
        row, column = np.argwhere(negative)[0]
        raise ValueError(
            f"{system.states[column]} is negative by t = {times[row]:.4g}: some flow takes people "
            "from it when it is empty. A flow out of a compartment should vanish with its size."
        )


def _blown_up(t: float) -> str:
    return (
        f"The run blows up near t = {t:.4g}: a state or a rate grows without limit or has no "
        "value. Check the rates for a wrong sign or a division by zero, or end the run sooner."
    )
