"""The system of equations that a model's flows add up to."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property, lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np
import sympy as sp

from .computable import Printer, require_computable
from .flows import TIME, Flow, expression, symbol, totals_in
from .hoist import hoist
from .inputs import Array, position, suggest

Function = Callable[[Any, Any, Any], Any]  # of (time, states, parameters)
ROUNDING = 1e-9  # a relative difference this small is put down to rounding


class System:
    """All that a model's flows settle without its values. ``with_values`` shares it.

    ``written`` holds the flows as they were given, and ``flows`` the same with every name in
    ``definitions`` spelled out in states and parameters. The mathematics uses ``flows``.
    """

    def __init__(
        self,
        flows: Iterable[Flow],
        states: Iterable[sp.Symbol],
        parameters: Iterable[sp.Symbol],
        infected: Iterable[sp.Symbol],
        disease_free: Mapping[sp.Symbol, Any] | None = None,
        shares: bool = False,
        definitions: Mapping[sp.Symbol, Any] | None = None,
    ) -> None:
        self.states, self.parameters = tuple(map(symbol, states)), tuple(map(symbol, parameters))
        self.names = [each.name for each in self.states + self.parameters]
        if not self.states:
            raise ValueError("A model needs at least one state: list them in `initial`.")
        definitions = definitions or {}
        self.symbols = _by_name([*self.states, *self.parameters, *map(symbol, definitions)])
        self.definitions = {name: self.match(value) for name, value in definitions.items()}
        self.spelled_out: dict[sp.Symbol, sp.Expr] = {}
        for name in in_order(self.definitions):
            self.spelled_out[name] = self.definitions[name].xreplace(self.spelled_out)
        self.written = tuple(map(self._match_flow, flows))
        self.flows = tuple(replace(flow, rate=self.adopt(flow.rate)) for flow in self.written)
        self.infected = tuple(dict.fromkeys(map(self.state, infected)))
        self.uninfected = tuple(x for x in self.states if x not in self.infected)
        self.disease_free = {self.state(x): self.adopt(v) for x, v in (disease_free or {}).items()}
        self.shares = shares
        self.timed = "t" not in self.names and any(f.rate.has(TIME) for f in self.flows)
        # Susceptibles may be only implied, as in beta * I * (1 - I). Then all states can be empty.
        self.counts_susceptibles = any(f.new_infection and f.source for f in self.flows)
        for flow in self.flows:
            if flow.new_infection and flow.target not in self.infected:
                raise ValueError(f"New infections enter {flow.target}, which is not in `infected`.")

    def state(self, name: object) -> sp.Symbol:
        return self.states[position(name, map(str, self.states), "state declared in `initial`")]

    def rows(self, states: Iterable[sp.Symbol]) -> list[int]:
        return [self.states.index(x) for x in states]

    def match(self, thing: object) -> sp.Expr:
        """An expression (or a name) in this system's own symbols, which are matched by name."""
        expr = sp.Symbol(thing) if isinstance(thing, str) else expression(thing)
        unknown = sorted({each.name for each in expr.free_symbols} - set(self.symbols))
        if unknown:
            raise ValueError(
                f"{unknown[0]} has no value: it is missing from `parameters` and `initial`. "
                + suggest(unknown[0], self.names)
            )
        return expr.xreplace({each: self.symbols[each.name] for each in expr.free_symbols})

    def adopt(self, thing: object) -> sp.Expr:
        """The same, with every defined name spelled out."""
        return self.match(thing).xreplace(self.spelled_out)

    def _match_flow(self, flow: Flow) -> Flow:
        if not isinstance(flow, Flow):
            raise ValueError(f"{flow!r} is not a flow. Write Flow(source, target, rate).")
        source, target = (None if x is None else self.state(x) for x in (flow.source, flow.target))
        return Flow(source, target, self.match(flow.rate), flow.new_infection, flow.label)

    @cached_property
    def tallies(self) -> list[sp.Symbol]:
        """The boxes that only count: people enter them, and no rate depends on them."""
        used = set().union(*(rate.free_symbols for rate in self.rates))
        entered = {flow.target for flow in self.flows} - {flow.source for flow in self.flows}
        return [x for x in self.states if x in entered and x not in used]

    @cached_property
    def totals(self) -> list[sp.Symbol]:
        """The states, such as N, that add up others: no one moves between them and a box."""
        ends = {x for f in self.flows if f.source and f.target for x in (f.source, f.target)}
        used = totals_in(self.rates, self.states)
        return [x for x in self.uninfected if x in used and x not in ends]

    def require_no_totals(self, purpose: str) -> None:
        if self.totals:
            total = self.totals[0]
            raise ValueError(
                f"{total} is used as a total, so the people in it would count twice in {purpose}. "
                f"Give every compartment an equation, and define {total} as their sum."
            )

    @cached_property
    def stoichiometry(self) -> sp.Matrix:
        """A row per state and a column per flow: +1 where it enters, -1 where it leaves."""
        signs = [int(f.target == x) - int(f.source == x) for x in self.states for f in self.flows]
        return sp.Matrix(len(self.states), len(self.flows), signs)

    @cached_property
    def signs(self) -> Array:
        return np.array(self.stoichiometry, float)

    @cached_property
    def rhs(self) -> tuple[sp.Expr, ...]:
        return tuple(self.stoichiometry * sp.Matrix(len(self.flows), 1, self.rates))

    @cached_property
    def written_equations(self) -> dict[sp.Symbol, sp.Expr]:
        rates = sp.Matrix(len(self.written), 1, [flow.rate for flow in self.written])
        return dict(zip(self.states, self.stoichiometry * rates))

    @cached_property
    def rates(self) -> tuple[sp.Expr, ...]:
        return tuple(flow.rate for flow in self.flows)

    @cached_property
    def jacobian(self) -> tuple[sp.Expr, ...]:
        return tuple(derivatives(self.rhs, self.states))

    @cached_property
    def uninfected_rates(self) -> tuple[sp.Expr, ...]:
        """The flows' rates when nobody is infected. A rate that is then 0/0 is taken as zero."""
        nobody = dict.fromkeys(self.infected, sp.S.Zero)
        rates = [rate.xreplace(nobody) for rate in self.rates]
        rates = [r.replace(lambda x: x.is_Pow and x.base == 0, lambda _: sp.S.Zero) for r in rates]
        return tuple(sp.S.Zero if rate.has(sp.nan, sp.zoo) else rate for rate in rates)

    @cached_property
    def uninfected_rhs(self) -> dict[sp.Symbol, sp.Expr]:
        """The uninfected states' equations when nobody is infected."""
        rhs = self.stoichiometry * sp.Matrix(len(self.flows), 1, self.uninfected_rates)
        return {x: rhs[self.states.index(x)] for x in self.uninfected}

    @cached_property
    def unaided(self) -> "System":
        """The same system, with no disease-free state named."""
        return System(self.flows, self.states, self.parameters, self.infected, None, self.shares)

    def only(self, states: tuple[sp.Symbol, ...]) -> "System":
        """Without the other states, on which no rate may depend."""
        return self if states == self.states else _only(self, states)

    def with_parameters(self, names: Iterable[sp.Symbol]) -> "System":
        """With these defined names as further parameters, so that they are not spelled out."""
        return _with_parameters(self, tuple(names))

    def balanced(self, y: Array, p: Array, uninfected: bool = False) -> Any:
        """For each state, whether what flows in equals what flows out."""
        rates = self.evaluate(self.uninfected_rates if uninfected else self.rates, y, p)
        with np.errstate(invalid="ignore"):
            return abs(self.signs @ rates) <= ROUNDING * (abs(self.signs) @ abs(rates))

    def evaluate(self, exprs: Sequence[sp.Expr], y: Any, p: Any, t: Any = 0.0) -> Array:
        """The expressions' values, stacked. ``y[i]`` and ``p[i]`` may be arrays of samples."""
        y, p = np.asarray(y, float), np.asarray(p, float)
        function = compiled(tuple(exprs), self.states, self.parameters)
        with np.errstate(all="ignore"):
            values = function(t, y, p)
        if y.ndim == p.ndim == 1 and isinstance(t, float):
            return np.array(values, float)
        out = np.empty((len(exprs), *np.broadcast_shapes(y.shape[1:], p.shape[1:], np.shape(t))))
        for i, value in enumerate(values):
            out[i] = value
        return out

    def slope(self, p: Any) -> Callable[[Any, Any], Any]:
        """The equations as a function of (t, y), with all that is constant worked out first."""
        equations, letters = self.hoisted
        function = compiled(equations, self.states, tuple(letters.values()))
        values = self.constants(p)
        return lambda t, y: function(t, y, values)

    @cached_property
    def hoisted(self) -> tuple[tuple[sp.Expr, ...], dict[sp.Expr, sp.Dummy]]:
        """The equations with a letter for each part that never changes, and each part's letter."""
        require_computable(self.rates)
        return hoist(self.rhs, {*self.states, TIME} - set(self.parameters))

    def constants(self, p: Any) -> list[Any]:
        """The values of those letters."""
        _, letters = self.hoisted
        with np.errstate(all="ignore"):
            return compiled(tuple(letters), (), self.parameters)(0.0, (), p)

    def on_simplex(self, y: Array) -> Any:
        """Whether these are shares that add up to 1. Solvers must then keep them so, because
        the equations of a shrinking population would magnify any rounding in the total."""
        return self.shares & (abs(y.sum(axis=0) - 1) < ROUNDING)

    def switched_off(self, p: Array) -> "System":
        """Without any part that changes with time but is multiplied by a value of zero."""
        if not self.timed:
            return self
        return _switched_off(self, frozenset(x for x, v in zip(self.parameters, p) if v == 0))

    def require_constant_rates(self) -> None:
        if self.timed:
            raise ValueError(
                "This model's rates change with time, so it has no single R0 or steady state, and "
                "the rates at any one moment do not say whether an epidemic grows. To find that "
                "out, simulate it from a few cases, over several cycles if the rates repeat."
            )


@lru_cache(maxsize=128)
def _only(system: System, states: tuple[sp.Symbol, ...]) -> System:
    flows = [
        flow if flow.target in states else Flow(flow.source, None, flow.rate)
        for flow in system.flows
        if flow.source in states or flow.target in states
    ]
    return System(flows, states, system.parameters, [x for x in system.infected if x in states])


@lru_cache(maxsize=128)
def _with_parameters(system: System, names: tuple[sp.Symbol, ...]) -> System:
    rest = {x: value for x, value in system.definitions.items() if x not in names}
    return System(
        system.written,
        system.states,
        system.parameters + names,
        system.infected,
        system.disease_free,
        system.shares,
        rest,
    )


@lru_cache(maxsize=128)
def _switched_off(system: System, zeros: frozenset[sp.Symbol]) -> System:
    rates = sp.Tuple(*system.rates)
    off = {x: sp.S.Zero for x in zeros if rates.xreplace({x: 0}).count(TIME) < rates.count(TIME)}
    if rates.xreplace(off).has(TIME, sp.nan, sp.zoo):
        return system
    flows = [replace(flow, rate=flow.rate.xreplace(off)) for flow in system.flows]
    return System(
        flows, system.states, system.parameters, system.infected, system.disease_free, system.shares
    )


def _by_name(symbols: Iterable[sp.Symbol]) -> dict[str, sp.Symbol]:
    found: dict[str, sp.Symbol] = {}
    for each in symbols:
        if each.name in found:
            raise ValueError(f"{each} is declared twice. Each symbol needs a name of its own.")
        found[each.name] = each
    return {"t": TIME} | found


def in_order(definitions: Mapping, blame: Callable[[Any], Any] = nullcontext) -> list[sp.Symbol]:
    """The defined names, each after those that it uses."""
    needs = {name: value.free_symbols & set(definitions) for name, value in definitions.items()}
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
    with blame(circle[0]):
        raise ValueError(
            f"The definitions go round in a circle: {' needs '.join(map(str, circle))}."
        )


def derivatives(exprs: Sequence[sp.Expr], states: Sequence[sp.Symbol]) -> sp.Matrix:
    """The Jacobian matrix, with I**p/I merged into I**(p - 1) so that it has a value at I = 0."""
    matrix = sp.Matrix(len(exprs), len(states), lambda i, j: _slope(exprs[i], states[j]))
    powers = any(not power.exp.is_number for power in matrix.atoms(sp.Pow))
    matrix = matrix.replace(sp.DiracDelta, lambda *_: sp.S.Zero)  # a step is flat on both sides
    return matrix.applyfunc(lambda e: sp.powsimp(e, combine="exp")) if powers else matrix


@lru_cache(maxsize=20_000)
def _slope(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """``expr.diff(x)``, many times faster on large models, whose rates share long sums."""
    if x not in _symbols_in(expr):
        return sp.S.Zero
    if expr.is_Add:
        return sp.Add(*(_slope(term, x) for term in expr.args))
    if expr.is_Mul:  # the product rule
        parts = expr.args
        slopes = [(i, _slope(part, x)) for i, part in enumerate(parts)]
        return sp.Add(*(sp.Mul(*parts[:i], d, *parts[i + 1 :]) for i, d in slopes if d != 0))
    if expr.is_Pow and expr.exp.is_Integer:
        return expr.exp * expr.base ** (expr.exp - 1) * _slope(expr.base, x)
    return sp.S.One if expr == x else expr.diff(x)


@lru_cache(maxsize=20_000)
def _symbols_in(expr: sp.Expr) -> set[sp.Symbol]:
    return expr.free_symbols


@lru_cache(maxsize=512)
def compiled(exprs: tuple[sp.Expr, ...], states: tuple, parameters: tuple) -> Function:
    """A fast function of (t, y, p). Symbols are renamed first, since `lambda` is a keyword."""
    require_computable(exprs)
    y, p = sp.symbols(f"y:{len(states)}"), sp.symbols(f"p:{len(parameters)}")
    safe = dict(zip(states + parameters, y + p))
    renamed = [expr.xreplace(safe) for expr in exprs]
    options = dict(printer=Printer(), cse=True, docstring_limit=0)
    return sp.lambdify((TIME, y, p), renamed, ["scipy", "numpy"], **options)
