"""Symbolic work that either finishes promptly or gives up."""

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

CALLS = 1_500_000  # a few seconds of sympy's work
GRACE = 100  # calls for clearing up, if the work has to be stopped a second time


class _Budget:
    """Counts function calls. Unlike a timer, that gives the same result on every computer."""

    def __init__(self, calls: int) -> None:
        self.left, self.running = calls, True
        # The hook for tracing is the quicker, but a debugger needs it, and objects if it is taken.
        tracer = sys.gettrace()
        ours = tracer is None or isinstance(getattr(tracer, "__self__", None), _Budget)
        tracing = ours and inspect.isbuiltin(sys.settrace)
        self.hook: Any = sys.settrace if tracing else sys.setprofile
        self.previous = tracer if tracing else sys.getprofile()

    def count(self, frame: FrameType, event: str, _: Any) -> None:
        if event == "call":
            self.left -= 1
            # Python ignores an exception from a generator that is closing, so wait for a function.
            if self.left < 0 and not frame.f_code.co_flags & inspect.CO_GENERATOR:
                self.left = GRACE
                raise _Spent(self)


class _Spent(BaseException):
    """Not an Exception, so that no handler inside sympy swallows it."""

    def __del__(self) -> None:
        """Raising this switched the hook off. If it was lost on its way out, switch it on again."""
        budget = self.args[0]
        if budget.running:
            budget.hook(budget.count)


def attempt[T](work: Callable[[], T], calls: int = CALLS) -> T | None:
    """The result of ``work()``, or None if sympy cannot do it within so many function calls."""
    budget = _Budget(calls)
    budget.hook(budget.count)
    try:
        return work()
    except (_Spent, NotImplementedError):
        budget.running = False
        return None
    finally:
        budget.running = False
        budget.hook(budget.previous if callable(budget.previous) else None)
