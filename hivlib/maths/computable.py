"""Which formulas the solvers can work out, and how numpy is to do it."""

from collections.abc import Iterable

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.printing.numpy import SciPyPrinter

from .flows import TIME

MOST_NESTED = 30  # Python refuses code whose brackets go much deeper


def require_computable(exprs: Iterable[sp.Expr]) -> None:
    formulas = sp.Tuple(*exprs)
    if formulas.has(sp.DiracDelta):
        raise ValueError(
            "DiracDelta is not supported, since a rate must be finite. Spread the event over a "
            "short time, as in Piecewise((365, (t >= 5) & (t < 5 + 1/365)), (0, True))."
        )
    # A function made by sympy's implemented_function carries its own code.
    unknown = [call for call in formulas.atoms(AppliedUndef) if not hasattr(call, "_imp_")]
    if unknown:
        raise ValueError(_without_a_formula(min(unknown, key=str)))


def _without_a_formula(call: sp.Expr) -> str:
    if any(argument.has(TIME) and argument != TIME for argument in call.args):
        return (
            f"{call} looks like a delay, and delays are not supported. "
            "Let people pass through a chain of compartments that takes as long on average."
        )
    return (
        f"The function {call} has no formula. Write its formula in its place, "
        "and write a compartment as a plain symbol: I, not I(t)."
    )


class Printer(SciPyPrinter):
    """sympy's own "and" and "or" fail when one side is a number and the other an array."""

    def __init__(self) -> None:
        super().__init__({"fully_qualified_modules": False, "allow_unknown_functions": True})

    def _print_And(self, expr: sp.And) -> str:
        return "(" + " & ".join(map(self._print, expr.args)) + ")"

    def _print_Or(self, expr: sp.Or) -> str:
        return "(" + " | ".join(map(self._print, expr.args)) + ")"

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        """Nested calls of ``where``, which are several times quicker than sympy's ``select``."""
        if expr.count(ExprCondPair) > MOST_NESTED or expr.has(sp.ITE):
            return super()._print_Piecewise(expr)
        where, text = self._module_format("numpy.where"), self._print(sp.nan)
        for value, condition in reversed(expr.args):
            text = f"{where}({self._print(condition)}, {self._print(value)}, {text})"
        return text
