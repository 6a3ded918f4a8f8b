"""A model: flows and values, and everything that can be asked of them."""

import copy
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import sympy as sp

from .maths import inputs
from .maths.flows import Flow, expression
from .maths.inputs import Array
from .maths.latex import equations_latex
from .maths.odd_flows import check_flows
from .maths.runs.solver import solve
from .maths.substitution import replace_parts, require_matches
from .maths.system import System
from .maths.threshold import formula, ordinary, reproduction, steady
from .maths.threshold.shares import flows_in_shares, named_shares
from .maths.typed import equations, lines, totals

if TYPE_CHECKING:
    from .views.explorer import Explorer
    from .views.markup import Html

COLOUR_NAMES = [f"C{i}" for i in range(8)]  # as matplotlib names the colours of a palette
STATE_COLOURS = 6  # the rest are kept for curves that are not a compartment


@dataclass(frozen=True)
class Quantity:
    """A value with its meaning and unit, for tables and sliders. Use it in place of a number.

    ``slider`` is the (low, high) range of its slider; a ``"fraction"`` gets (0, 1) by default.
    A state's ``meaning`` is also written in its box in the diagram. Its ``colour``, from ``"C0"``
    to ``"C7"``, replaces the one that its place gives it: see :attr:`Model.colours`.
    """

    value: float
    meaning: str = ""
    unit: str = ""
    slider: tuple[float, float] | None = None
    colour: str = ""

    def __post_init__(self) -> None:
        if self.colour:
            inputs.position(self.colour, COLOUR_NAMES, "colour of the palette")


class Model:
    """A compartmental model, written once as flows. A model never changes.

    Args:
        flows: The :class:`Flow` objects.
        infected: The infected compartments, in the order wanted for F and V.
        parameters: A number or :class:`Quantity` for each parameter's symbol.
        initial: The same for each state at time zero. This fixes the order of the states.
        disease_free: The disease-free state, if you want another than the one that is worked
            out. It must be steady, or (with rates that ignore size) steady in its make-up.
        shares: True if the states are proportions, which add up to 1.
        time_unit: For the time axis, such as ``"years"``.
        layout: A (column, row) for each state in the diagram, if you want to place them.
        definitions: Names that the rates may use, as in ``{N: S + I}``. They are kept in what is
            displayed, and spelled out in every expression that the model hands back.

    >>> S, I, b, beta, mu = sp.symbols("S I b beta mu", nonnegative=True)
    >>> si = Model(
    ...     flows=[Flow(None, S, b), Flow(S, I, beta * S * I, new_infection=True),
    ...            Flow(S, None, mu * S), Flow(I, None, mu * I)],
    ...     infected=[I], parameters={b: 10, beta: 0.1, mu: 0.5}, initial={S: 19, I: 1})
    >>> si.next_generation().r0
    b*beta/mu**2
    >>> si.with_values(beta=0.2).r0()
    8.0
    >>> si.equilibria()
    [<unstable disease-free state: S = 20, I = 0>, <stable endemic state: S = 5, I = 15>]
    >>> si.simulate([0, 100]).round(3)
             S     I
    t
    0.0   19.0   1.0
    100.0  5.0  15.0
    """

    def __init__(
        self,
        flows: Iterable[Flow],
        infected: Iterable[sp.Symbol],
        parameters: Mapping[sp.Symbol, float | Quantity],
        initial: Mapping[sp.Symbol, float | Quantity],
        disease_free: Mapping[sp.Symbol, Any] | None = None,
        *,
        shares: bool = False,
        time_unit: str = "",
        layout: Mapping[sp.Symbol, tuple[float, float]] | None = None,
        definitions: Mapping[sp.Symbol, sp.Expr] | None = None,
    ) -> None:
        infected = [infected] if isinstance(infected, sp.Symbol) else infected
        self.system = System(
            flows, initial, parameters, infected, disease_free, shares, definitions
        )
        self.time_unit = time_unit
        self.layout = {self.system.state(x): spot for x, spot in (layout or {}).items()}
        self.about = {
            str(name): given if isinstance(given, Quantity) else Quantity(given)
            for name, given in {**initial, **parameters}.items()
        }
        self.numbers = np.array([inputs.amount(n, q.value) for n, q in self.about.items()])
        self.typed_equations: dict[sp.Symbol, sp.Expr] = {}  # if they came as text
        self.typed_totals: list[sp.Symbol] = []  # sums that came as N' = ..., which a run shows
        self.pairing_doubts: list[equations.Doubt] = []  # for chance runs to warn of

    @classmethod
    def from_equations(
        cls,
        text: str,
        infected: str | Iterable[Any],
        values: Mapping[Any, float | Quantity],
        *,
        new_infections: str | Iterable[Any] | Mapping[Any, Any] | None = None,
        shares: bool | None = None,
        disease_free: Mapping[Any, Any] | None = None,
        time_unit: str = "",
        layout: Mapping[Any, tuple[float, float]] | None = None,
    ) -> "Model":
        """A model from a paper's equations, typed as they are printed.

        Each gain is paired with an equal loss to make a flow, and what has no partner enters or
        leaves the system. A pair that nearly matches gets a warning. Display the model to see
        what was taken as new infections. The text is parsed, and never run as code.

        Args:
            text: A line ``S' = ...`` or ``dS/dt = ...`` for each compartment, and lines such as
                ``N = S + I`` that name a sum or a derived parameter, in any order. It may come
                from a PDF or from LaTeX. What has two readings, such as ``I/2N``, is refused.
            infected: The infected compartments, as in ``"I T"``.
            values: A number or :class:`Quantity` for each parameter and starting value, by name.
            new_infections: All the terms that count in F, as in ``["beta*S*I", "p*b*I"]``, or their
                flows, as in ``["S -> I", "-> I"]``. By default they are the gains of infected
                compartments that depend on uninfected ones.
            shares: Whether the states are proportions. By default the equations decide.
            disease_free, time_unit, layout: As for :class:`Model`, with states given by name.

        >>> Model.from_equations('''
        ...     S' = b - beta S I - mu S
        ...     I' = beta S I - (mu + alpha) I
        ... ''', "I", dict(b=10, beta=0.1, mu=0.5, alpha=0.3, S=19, I=1))
        dS/dt = -I*S*beta - S*mu + b
        dI/dt = I*S*beta - I*(alpha + mu)
        New infections: S -> I at I*S*beta
        """
        as_written = lines.read(text, values)
        typed = totals.as_sums(as_written)
        infected = equations.infected_states(typed, infected)
        flows, doubts = equations.recover_flows(typed, infected, new_infections)
        build = partial(
            cls,
            flows,
            infected,
            {x: value for x, value in typed.values.items() if x not in typed.equations},
            {x: typed.values[x] for x in typed.equations},
            equations.by_symbol(typed, disease_free),
            time_unit=time_unit,
            layout=equations.by_symbol(typed, layout),
            definitions=typed.definitions,
        )
        model = build(shares=bool(shares))
        if shares is None and equations.stay_shares(model.system, model.y0, model.p):
            model = build(shares=True)
        model.typed_equations, model.pairing_doubts = typed.equations, doubts
        model.typed_totals = [x for x in as_written.equations if x not in typed.equations]
        return model

    @property
    def y0(self) -> Array:
        return self.numbers[: len(self.states)]

    @property
    def p(self) -> Array:
        return self.numbers[len(self.states) :]

    @property
    def flows(self) -> tuple[Flow, ...]:
        """The flows."""
        return self.system.flows

    @property
    def states(self) -> tuple[sp.Symbol, ...]:
        """The compartments' symbols, in order."""
        return self.system.states

    @property
    def infected(self) -> tuple[sp.Symbol, ...]:
        """The infected compartments' symbols, in order."""
        return self.system.infected

    @property
    def equations(self) -> dict[sp.Symbol, sp.Expr]:
        """Each state's rate of change, which is its inflows minus its outflows."""
        return dict(zip(self.states, self.system.rhs))

    @property
    def definitions(self) -> dict[sp.Symbol, sp.Expr]:
        """The named sums and derived parameters, as they were written."""
        return dict(self.system.definitions)

    @property
    def initial(self) -> dict[str, float]:
        """The starting values, by name."""
        return dict(zip(map(str, self.states), self.y0.tolist()))

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters' values, by name."""
        return dict(zip(map(str, self.system.parameters), self.p.tolist()))

    @property
    def values(self) -> dict[sp.Symbol, float]:
        """The parameters' values, by symbol, ready for sympy's ``subs``."""
        return dict(zip(self.system.parameters, self.p.tolist()))

    @property
    def colours(self) -> dict[str, str]:
        """Each state's colour in the diagram, the plots and the sliders' charts, by name.

        Unless its :class:`Quantity` says otherwise, the first state has ``"C0"``, the second
        ``"C1"``, and so on to ``"C5"`` and round again. After :func:`use_style`, matplotlib gives
        these names the same colours: ``plt.plot(run["I"], color=model.colours["I"])``.
        """
        return {
            name: self.about[name].colour or COLOUR_NAMES[i % STATE_COLOURS]
            for i, name in enumerate(self.initial)
        }

    def symbols(self, names: str) -> Any:
        """The model's own symbols, as in ``S, I = model.symbols("S I")``."""
        found = [self.system.adopt(name) for name in names.replace(",", " ").split()]
        return found[0] if len(found) == 1 else tuple(found)

    def with_values(self, /, **values: float) -> "Model":
        """A new model with other parameters or starting values."""
        other = copy.copy(self)
        other.numbers = self.numbers.copy()
        for name, value in values.items():
            if (meaning := self.system.definitions.get(self.system.symbols.get(name))) is not None:
                raise ValueError(f"{name} is defined as {meaning}. Change a value in that.")
            other.numbers[inputs.position(name, self.system.names)] = inputs.amount(name, value)
        return other

    def extend(
        self,
        flows: Iterable[Flow],
        infected: Iterable[sp.Symbol] = (),
        parameters: Mapping[sp.Symbol, float | Quantity] | None = None,
        initial: Mapping[sp.Symbol, float | Quantity] | None = None,
    ) -> "Model":
        """A new model with more flows, and any further states and parameters that they need."""
        flows = [*self.system.written, *flows]
        return self._rebuild(flows, infected, parameters or {}, initial or {}, {})

    def substitute(
        self,
        changes: Mapping[Any, Any],
        parameters: Mapping[sp.Symbol, float | Quantity] | None = None,
    ) -> "Model":
        """A new model with symbols replaced in every rate, as in ``{beta: beta / (S + I)}``.

        A part of a rate, such as ``beta * S``, can be replaced too.
        """
        swap = {self.system.match(old): expression(new) for old, new in changes.items()}
        flows = list(self.system.written)
        if not all(old.is_Symbol for old in swap):  # a defined name could hide half of a part
            swap = {self.system.adopt(old): new for old, new in swap.items()}
            flows = list(self.flows)
        require_matches(self.system, swap)
        for i, flow in enumerate(flows):
            rate = replace_parts(flow.rate, swap)
            if rate != flow.rate:
                flows[i] = replace(flow, rate=rate, label=None)
        return self._rebuild(flows, (), parameters or {}, {}, swap)

    def _rebuild(
        self,
        flows: list[Flow],
        infected: Iterable,
        parameters: Mapping,
        initial: Mapping,
        swap: dict,
    ) -> "Model":
        def merged(old: dict[str, float], new: Mapping) -> dict:
            own = self.system.symbols
            return self._quantities(old) | {
                own[str(x)] if str(x) in old else x: new[x] for x in new
            }

        other = Model(
            flows,
            [*self.infected, *infected],
            merged(self.parameters, parameters),
            merged(self.initial, initial),
            {x: replace_parts(value, swap) for x, value in self.system.disease_free.items()},
            shares=self.system.shares,
            time_unit=self.time_unit,
            layout=None if initial else self.layout,
            definitions={x: replace_parts(value, swap) for x, value in self.definitions.items()},
        )
        other.pairing_doubts = self.pairing_doubts
        return other

    def _quantities(self, values: Mapping[str, float]) -> dict[sp.Symbol, Quantity]:
        return {self.system.symbols[n]: replace(self.about[n], value=v) for n, v in values.items()}

    def evaluate(self, expr: sp.Expr, state: Mapping[str, float] | None = None) -> float:
        """An expression's value, with the states at ``state`` or else at their starting values."""
        at = self.with_values(**{str(name): value for name, value in (state or {}).items()})
        return float(self.system.evaluate([self.system.adopt(expr)], at.y0, at.p)[0])

    def in_shares(self) -> "Model":
        """The same model in proportions of its total, with the same states in the same order.

        A population that grows or shrinks has no steady state, but its shares may. Its R0 in
        shares is another number, which says whether the infected *share* grows. If the rates
        depend on a total that never changes, that total becomes a parameter, ``N_total``. One that
        starts at a level where it rests, such as Λ/μ, is kept at that level for any values.
        Rates that balance only by coincidence are fixed at their values, with a warning.
        """
        if self.system.shares:
            return self
        size = self.y0.sum()
        if size == 0:
            raise ValueError("The starting values are all zero, so they have no shares.")
        name = "N_total"
        while name in self.system.symbols:
            name += "_"
        total = sp.Symbol(name, positive=True)
        flows, held = flows_in_shares(self.system, self.y0, self.p, total)
        parameters = {x: q for x, q in self._quantities(self.parameters).items() if x not in held}
        if any(flow.rate.has(total) for flow in flows):
            parameters[total] = Quantity(size, "the whole population")
        initial = {
            x: replace(count, value=count.value / size, unit="share of the population", slider=None)
            for x, count in self._quantities(self.initial).items()
        }
        return Model(
            flows,
            self.infected,
            parameters,
            initial,
            {x: value.xreplace(held) for x, value in named_shares(self.system).items()},
            shares=True,
            time_unit=self.time_unit,
            layout=self.layout,
        )

    def disease_free(self) -> dict[sp.Symbol, sp.Expr]:
        """The disease-free state, in symbols where it has a formula.

        A closed, constant or growing population is taken at its starting total, with everyone who
        is infected or has recovered counted as susceptible.
        """
        state = reproduction.disease_free(self.system.switched_off(self.p), self.y0, self.p)
        numbers = {x: formula.plain_number(value) for x, value in zip(self.states, state.y)}
        return {
            x: formula.with_totals(self.system, value, self.y0)
            for x, value in (numbers | state.formulas).items()
        }

    def next_generation(self) -> formula.NextGeneration:
        """F, V, K = FV⁻¹ and R0, in symbols."""
        self.r0()  # refuses where the method does not apply
        return formula.next_generation(self.system.switched_off(self.p), self.y0, self.p)

    def r0(self) -> float:
        """The basic reproduction number at the model's values."""
        system, y0, p = self.system.switched_off(self.p), self.y0, self.p
        quick = float(ordinary.r0(system, y0, p))
        if not np.isnan(quick):
            return quick
        check_flows(system, y0, p)
        return reproduction.r0(system, reproduction.disease_free(system, y0, p), p)

    def equilibria(self) -> list[steady.Equilibrium]:
        """The non-negative steady states, from the least infected to the most.

        They come from a numerical search, which cannot prove that there are no others. A closed
        population keeps its starting total. Of a whole line of steady states, only the one that
        ``disease_free()`` gives is listed. A box that only counts need not be steady.
        """
        check_flows(self.system, self.y0, self.p)
        return steady.equilibria(self.system.switched_off(self.p), self.y0, self.p)

    def simulate(self, t: Any, derived: Mapping[str, sp.Expr] | None = None) -> pd.DataFrame:
        """A run from time zero, with a column for each state and each ``derived`` expression.

        ``t`` is an end time, or an increasing array of times since the start.
        """
        times = inputs.times(t)
        if self.system.shares and abs(self.y0.sum() - 1) > 1e-6:
            warnings.warn(f"The starting shares add up to {self.y0.sum():g}, not 1.", stacklevel=2)
        check_flows(self.system, self.y0, self.p)
        run = solve(self.system, self.y0, self.p, times)
        frame = pd.DataFrame(run, pd.Index(times, name="t"), list(self.initial))
        for name, expr in {**{x.name: x for x in self.typed_totals}, **(derived or {})}.items():
            values = self.system.evaluate([self.system.adopt(expr)], run.T, self.p, times)
            frame[name] = values[0]
        return frame

    def parameter_table(self, states: bool = False) -> "Html":
        """Symbols, names, meanings, values and units: of the parameters, or else of the states."""
        from .views.markup import values_table

        if states:
            return values_table(self.initial, self.about, "At the start")
        return values_table(self.parameters, self.about, "Value")

    def diagram(self, caption: str = "", words: Mapping[Any, str] | None = None) -> "Html":
        """The flow diagram. Infected compartments are shaded and new infections are bold.

        A box says who is in it: its state's meaning, or else what ``words`` gives for its name.
        """
        from .views.diagram import draw

        return draw(self, caption, words or {})

    def explore(self, *names: str, **options: Any) -> "Explorer":
        """Sliders for the named parameters or starting values. See :class:`Explorer`."""
        from .views.explorer import Explorer

        known = Explorer.__init__.__kwdefaults__ or {}
        for name in options:
            if name in self.about and name not in known:
                raise ValueError(
                    f"To set a slider's range, write ranges={{{name!r}: (low, high)}}."
                )
            inputs.position(name, known, "option")
        return Explorer(self, *names, **options)

    def _repr_latex_(self) -> str:
        notes = equations.choices_latex(self.system) if self.typed_equations else []
        return equations_latex(
            self.typed_equations or self.system.written_equations, self.definitions, notes
        )

    def __repr__(self) -> str:
        shown = self.typed_equations or self.system.written_equations
        rows = [f"d{x}/dt = {rate}" for x, rate in shown.items()]
        rows += [f"{x} = {value}" for x, value in self.definitions.items()]
        return "\n".join(
            rows + (equations.choices_text(self.system) if self.typed_equations else [])
        )
