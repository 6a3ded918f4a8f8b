"""Dormand–Prince steps that many samples share.

scipy's own stepper judges the average error of a stacked system, which lets one sample drift
unnoticed and one bad sample stop them all. Here each is judged by itself, and one that cannot
keep up is dropped, to be solved alone.
"""

from bisect import bisect_right
from typing import Any

import numpy as np
from scipy.integrate import RK45

from ..inputs import Array
from ..system import System
from .jumps import Stretch, stretches
from .slopes import Slopes

TOLERANCE = 1e-5  # for one step's error, relative to each state of each sample
EMPTY_FLOOR = 1e-9  # the error ignored in a state that starts empty, as a share of the smallest
TINY = 1e-300  # keeps 0/0 out of the relative errors

MOST_STEPS = 2000  # a step shorter than the run divided by this marks a stiff sample
FEWEST_STEPS = 100  # in a run whose rates change with time
SHORTEST_STEP = 1e-9  # as a share of the run, while waiting for a stiff start to pass
NEARLY_ALL = 0.98  # once this share of the samples can keep up, the rest are quicker alone

# The next step aims a little below the tolerance, and is within these multiples of the last.
SAFETY, MOST_SHRINKING, MOST_GROWTH = 0.9, 0.2, 5

# Each stage after the first: how far into the step it looks, and its weights for earlier stages.
STAGE_TIMES = [*RK45.C[1:].tolist(), 1.0]
STAGE_WEIGHTS = np.vstack([np.pad(RK45.A[1:], [(0, 0), (0, 1)]), RK45.B])


class Batch:
    """The samples in the columns of ``numbers``. ``run`` fills ``out[time, state, sample]``."""

    def __init__(self, system: System, numbers: Array, times: Array, out: Array) -> None:
        self.system, self.times, self.out = system, times, out
        y, p = np.split(numbers, [len(system.states)])
        self.kept = (np.isfinite(numbers) & (numbers >= 0)).all(axis=0)
        self.whole = system.on_simplex(y)
        self.equations = Slopes(system, p)
        smallest = np.where(y > 0, y, np.inf).min(axis=0)
        self.floor = np.where(y > 0, TINY, EMPTY_FLOOR * smallest)
        self.least_size = self.floor / TOLERANCE
        # The states lie on top of each stage's slopes, so that one product makes a whole stage.
        stack = np.empty((len(STAGE_TIMES) + 2, *y.shape))
        self.flat = stack.reshape(len(stack), -1)  # a view of the same numbers
        self.y, self.slopes = stack[0], stack[1:]
        self.y[:] = y
        self.weights = np.ones((len(STAGE_TIMES), len(stack) - 1))  # the first is for the states
        # For each stage: its time, its weights, the rows that they multiply, and its own slopes.
        self.stages = [
            (ahead, self.weights[i, : i + 2], self.flat[: i + 2], self.slopes[i + 1])
            for i, ahead in enumerate(STAGE_TIMES)
        ]
        self.end = times[-1]
        self.short = self.end / MOST_STEPS
        self.longest = self.end / FEWEST_STEPS if system.timed else self.end
        self.h = self.short  # the length of step to try next
        self.stretches = stretches(system, p[:, self.kept], self.end) if self.kept.any() else []

    def run(self) -> Any:
        """Solve to the last time, and say which samples kept up."""
        self.out[self.times == 0] = self.y
        for stretch in self.stretches:
            self._cross(stretch)
        return self.kept

    def _cross(self, stretch: Stretch) -> None:
        clock, steps = stretch.start, 0
        self.equations.y[:] = self.y
        self.slopes[0] = self.equations.at(stretch.inside(clock))
        while clock < stretch.stop and self.kept.any():
            steps += 1
            shortest = self.short if steps > MOST_STEPS else self.end * SHORTEST_STEP
            h = min(max(self.h, shortest), self.longest)
            step = min(h, stretch.stop - clock)
            new, errors = self._try_step(stretch, clock, step)
            able = self.kept & (errors <= 1)
            if h <= shortest or (h <= self.short and able.mean() > NEARLY_ALL):
                self.kept = able
            worst = errors[self.kept].max(initial=TINY)
            self.h = step * min(max(SAFETY * worst ** (-1 / 5), MOST_SHRINKING), MOST_GROWTH)
            if worst <= 1:
                after = stretch.stop if step == stretch.stop - clock else clock + step
                self._record(clock, after, step)
                self._move_to(new)
                clock = after
                if step < h:  # being cut short by a jump is no reason to slow down
                    self.h = max(self.h, h)

    def _try_step(self, stretch: Stretch, clock: float, step: float) -> tuple[Array, Array]:
        """The states a step later, and each sample's error as a multiple of what is allowed."""
        self.weights[:, 1:] = step * STAGE_WEIGHTS
        new = self.equations.y
        flat_new = new.reshape(-1)
        for ahead, weights, earlier, slopes in self.stages:
            weights.dot(earlier, out=flat_new)
            slopes[...] = self.equations.at(stretch.inside(clock + ahead * step))
        error = np.dot(step / TOLERANCE * RK45.E, self.flat[1:]).reshape(new.shape)
        size = np.maximum(self.y, new)
        size += self.least_size
        error /= size
        errors = np.abs(error, out=error).max(axis=0)
        if not (new.min() >= 0 and errors.min() >= 0):  # something is negative, or NaN
            errors[~(new > -self.floor).all(axis=0) | np.isnan(errors)] = np.inf
        return new, errors

    def _record(self, clock: float, after: float, step: float) -> None:
        """Fill in the times that a step has passed, from the quartic that its stages define."""
        first, last = bisect_right(self.times, clock), bisect_right(self.times, after)
        if first < last:
            powers = ((self.times[first:last, None] - clock) / step) ** np.arange(1, 5)
            weights = np.column_stack([np.ones(last - first), step * powers @ RK45.P.T])
            between = np.dot(weights, self.flat).reshape(-1, *self.y.shape)
            np.maximum(between, 0, out=self.out[first:last])

    def _move_to(self, new: Array) -> None:
        if self.system.shares:
            new /= np.where(self.whole, new.sum(axis=0), 1)
        self.y[:] = new
        self.slopes[0] = self.slopes[-1]  # the last stage was at the end of the step
