"""Lets the kernels of one test run share their numerical work.

A chapter, its companion and their two released versions fit the same model to the same data, and
look for the same steady states. The first kernel to do so runs the solver and stores its result.
Another reads it only if the equations and every number are the same, bit for bit. The tests of the
solvers themselves use no kernel, so nothing is shared with them.
"""

import hashlib
import os
import pickle
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import sympy as sp

FOLDER = "HIVLIB_TESTS_SOLVED"  # the environment variable that names this run's folder
# Each takes a system and then arrays, and changes nothing. None is listed after one that uses it.
SOLVERS = [
    ("hivlib.maths.runs.solver", "solve"),
    ("hivlib.maths.threshold.newton", "search"),
    ("hivlib.evidence.ensembles", "solve_all"),
]


@cache
def equations(system):
    """All that a solver reads from a system, as text."""
    flows = [(f.source, f.target, f.rate, f.new_infection) for f in system.flows]
    return sp.srepr([system.states, system.parameters, system.infected, system.shares, flows])


def fingerprint(solver, system, arrays):
    numbers = [(np.shape(array), np.asarray(array, float).tobytes()) for array in arrays]
    return hashlib.sha256(pickle.dumps([solver.__name__, equations(system), numbers])).hexdigest()


def shared(solver, folder):
    def solve_or_read(system, *arrays):
        file = folder / fingerprint(solver, system, arrays)
        if file.exists():
            return pickle.loads(file.read_bytes())
        result = solver(system, *arrays)
        partial = file.with_suffix(f".{os.getpid()}")  # another kernel may be writing it too
        partial.write_bytes(pickle.dumps(result))
        partial.replace(file)
        return result

    return solve_or_read


def install():
    """Must come before any other import from hivlib."""
    for path, name in SOLVERS:
        module = import_module(path)
        setattr(module, name, shared(getattr(module, name), Path(os.environ[FOLDER])))
