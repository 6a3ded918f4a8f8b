"""The equations for many samples at once, as a table of constants times a few changing terms.

With few samples, numpy spends its time on starting each operation and not on the arithmetic. Most
terms are just a state, so one product of two tables stands in for dozens of operations.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ..flows import TIME
from ..inputs import Array
from ..system import Function, System, compiled

MOST_DENSE = 30  # with more states than this, it pays to skip a matrix's zeros


class _Table(NamedTuple):
    """The equations, with a row for each product of a constant and a term."""

    constants: Function  # one for each row
    formulas: Function  # the terms that are more than a state
    term_count: int  # the states, and then the formulas
    term_of_row: NDArray[np.intp]
    adding: Any  # a matrix that adds up each state's rows


@lru_cache(maxsize=128)
def _table(system: System) -> _Table:
    equations, letters = system.hoisted
    terms = {x: i for i, x in enumerate(system.states)}
    constants, term_of_row, state_of_row = [], [], []
    for state, equation in enumerate(equations):
        for product in sp.Add.make_args(equation):
            constant, term = product.as_independent(*system.states, TIME, as_Add=False)
            constants.append(constant)
            term_of_row.append(terms.setdefault(term, len(terms)))
            state_of_row.append(state)
    size = len(system.states)
    adding = np.eye(size).take(state_of_row, axis=1)
    return _Table(
        compiled(tuple(constants), (), tuple(letters.values())),
        compiled(tuple(terms)[size:], system.states, tuple(letters.values())),
        len(terms),
        np.array(term_of_row),
        adding if size <= MOST_DENSE else csr_array(adding),
    )


class Slopes:
    """The equations for the samples in the columns of ``p``. Fill ``y``, and then call ``at``."""

    def __init__(self, system: System, p: Array) -> None:
        self.table, samples = _table(system), p.shape[1]
        # A parameter that all the samples share is quicker as one number.
        self.values = system.constants([row[0] if (row == row[0]).all() else row for row in p])
        constants = self.table.constants(0.0, (), self.values)
        self.constants = np.array([np.full(samples, value, float) for value in constants])
        self.terms = np.empty((self.table.term_count, samples))
        self.y, formulas = np.split(self.terms, [len(system.states)])
        self.y_rows, self.formula_rows = list(self.y), list(formulas)  # views of the same numbers

    def at(self, t: float) -> Array:
        for row, value in zip(self.formula_rows, self.table.formulas(t, self.y_rows, self.values)):
            row[...] = value
        products = self.terms.take(self.table.term_of_row, axis=0)
        products *= self.constants
        return self.table.adding.dot(products)
