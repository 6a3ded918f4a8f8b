"""Sliders with a live chart, in Jupyter and, without a kernel, in the built book."""

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import anywidget
import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import sympy as sp
import traitlets
from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..maths import inputs
from ..maths.inputs import Array
from ..model import Model
from . import chance, javascript
from .colours import line_styles, looks
from .figures import STYLE, Picture, picture, time_label
from .markup import Html, symbol_html, symbol_parts

LOGARITHMIC_SPAN = 99.9  # a slider that spans a factor of 100, give or take rounding
LOGARITHMIC_STEP = 0.01  # in powers of ten
FEWEST_NOTCHES = 60  # on any other slider, whose step is a power of ten
HEADROOM = 3  # with no range given, a slider reaches about this many times its value
THIN_LINES: Any = dict(linestyle="-", linewidth=0.7, alpha=0.35, zorder=1.5)
THINNING = 5  # a still picture's chance runs have this many times fewer points, to keep it light
YEAR_TICKS: Any = dict(nbins=6, steps=[1, 2, 5, 10], integer=True)  # whole years, with room
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
RUN_AGAIN = "For the sliders, run the cells again from the top."


def _curves(model: Model, show: Sequence[str] | Mapping[str, sp.Expr]) -> dict[str, sp.Expr]:
    """The main chart's curves, by label."""
    if isinstance(show, Mapping):
        return {label: model.system.adopt(expr) for label, expr in show.items()}
    states = [model.system.state(name) for name in show or model.states]
    return {x.name: x for x in states}


def _legend_entry(model: Model, label: str) -> dict[str, Any]:
    if label in model.about:
        return {"symbol": symbol_parts(label), "meaning": model.about[label].meaning}
    return {"symbol": (label, ""), "meaning": ""}


def _plane(model: Model, phase: tuple[str, str] | None) -> list[sp.Symbol]:
    states = [model.system.state(name) for name in phase or ()]
    if len(states) not in (0, 2):
        raise ValueError("A phase plane needs two states, as in phase=('S', 'I').")
    return states


def _slider(models: list[Model], name: str, span: tuple[float, float] | None) -> dict[str, Any]:
    """A slider's description. Its range grows, if need be, to take in every preset's model."""
    index = inputs.position(name, models[0].system.names)
    about = models[0].about[name]
    used = [model.numbers[index] for model in models]
    roomy = float(f"{HEADROOM * max(used):.1g}") or 1
    usual = (0, 1) if about.unit == "fraction" else (0, roomy)
    low, high = inputs.interval(name, span or about.slider or usual)
    low, high = float(min(low, *used)), float(max(high, *used))
    log = low > 0 and high / low >= LOGARITHMIC_SPAN
    even_step = 10 ** math.floor(math.log10((high - low) / FEWEST_NOTCHES))
    return {
        "name": name,
        "symbol": symbol_parts(name),
        "meaning": about.meaning + (f" ({about.unit})" if about.unit else ""),
        "index": index,
        "low": low,
        "high": high,
        "log": log,
        "step": LOGARITHMIC_STEP if log else even_step,
    }


def _plain(words: str) -> str:
    """Stops matplotlib from reading a user's dollar signs as mathematics."""
    return words.replace("$", r"\$")


class _Chart(anywidget.AnyWidget):
    _esm = javascript.source() + "\nexport default { render: renderWidget };"
    _css = javascript.styles()
    spec = traitlets.Dict().tag(sync=True)
    preset = traitlets.Int(0).tag(sync=True)


class Explorer(widgets.VBox):
    """What ``model.explore(...)`` returns. Its ``model`` follows the sliders.

    Args:
        model: The model, with the values at which the sliders start.
        names: The parameters or starting values that get sliders. All parameters by default.
        t: The end time.
        ranges: A (low, high) for any slider. One that spans a factor of 100 is logarithmic.
        presets: Named sets of values, which may include values that have no slider.
        show: The states in the main chart, or ``{label: expression}``. All states by default.
        ylabel: The main chart's vertical axis. The states' unit by default.
        derived: ``{label: expression}``, each drawn against time in a chart of its own.
        numbers: ``{label: expression in the parameters}``, each shown beside R0.
        phase: Two states for a phase plane.
        eigenvalues: Whether to plot the eigenvalues at the disease-free state.
        data: Observations to mark on the main chart, indexed by time (or by year, with ``start``).
        start: The calendar year at time zero.
        log: Whether the vertical scale starts logarithmic.
        title: A heading.
        r0_name: What to call the reproduction number.
        runs: How many chance runs, in whole people, to draw behind the smooth one.
        seed: For those runs.
        colours: ``{label: "C1"}`` for any curve. By default a state, or a number times one, has
            its colour in :attr:`Model.colours`, and other curves have colours that no state has.

    >>> from hivlib import papers
    >>> explorer = papers.adu().explore("beta", "alpha", t=5)
    >>> explorer.sliders["beta"].value = 0.1
    >>> round(explorer.model.r0(), 3)
    0.404
    """

    def __init__(
        self,
        model: Model,
        *names: str,
        t: float = 50,
        ranges: Mapping[str, tuple[float, float]] | None = None,
        presets: Mapping[str, Mapping[str, float]] | None = None,
        show: Sequence[str] | Mapping[str, sp.Expr] = (),
        ylabel: str = "",
        derived: Mapping[str, sp.Expr] | None = None,
        numbers: Mapping[str, sp.Expr] | None = None,
        phase: tuple[str, str] | None = None,
        eigenvalues: bool = False,
        data: pd.Series | None = None,
        start: float = 0,
        log: bool = False,
        title: str = "",
        r0_name: str = "R₀",
        runs: int = 0,
        seed: int = 0,
        colours: Mapping[str, str] | None = None,
    ) -> None:
        ranges, presets = ranges or {}, presets or {}
        derived, numbers = derived or {}, numbers or {}
        self._models = [model, *(model.with_values(**values) for values in presets.values())]
        self._curves = _curves(model, show)
        self._data = pd.Series(dtype=float) if data is None else data.dropna()
        plane, end = _plane(model, phase), float(inputs.times(t)[-1])
        if not ylabel and not isinstance(show, Mapping):
            ylabel = model.about[next(iter(self._curves))].unit
        sliding = dict.fromkeys(map(str, [*(names or model.parameters), *ranges]))

        adopt = model.system.adopt
        lines = [*self._curves.values(), *map(adopt, derived.values())]
        labels = [*self._curves, *derived]
        chosen = {inputs.position(x, labels, "curve"): c for x, c in (colours or {}).items()}
        outputs = [*lines, *plane]
        self.spec = javascript.describe(model, outputs, [*map(adopt, numbers.values())], bool(runs))
        self.spec |= {
            "title": title,
            "r0Name": r0_name,
            "start": float(start),
            "end": end,
            "chance": chance.describe(self._models, end, runs, seed),
            "sliders": [_slider(self._models, name, ranges.get(name)) for name in sliding],
            "presets": [
                {"name": name, "values": each.numbers.tolist()}
                for name, each in zip(["Starting values", *presets], self._models)
            ],
            "curves": [_legend_entry(model, name) for name in self._curves],
            "looks": looks(model, lines, chosen),
            "derived": list(derived),
            "numbers": list(numbers),
            "phase": ["".join(symbol_parts(x.name)) for x in plane],
            "data": [[float(when), float(value)] for when, value in self._data.items()],
            "xlabel": "year" if start else time_label(model),
            "ylabel": ylabel,
            "eigenvalues": eigenvalues,
            "log": log,
        }
        super().__init__(self._widgets(), layout={"max_width": "760px"})

    @property
    def model(self) -> Model:
        """The model at the chosen preset and the sliders' current values."""
        values = {name: slider.value for name, slider in self.sliders.items()}
        return self._models[self._chart.preset].with_values(**values)

    def _widgets(self) -> list[widgets.Widget]:
        """The heading, a row for each slider, and the chart."""
        self._chart = _Chart(spec=self.spec)
        self.sliders: dict[str, Any] = {}
        heading = widgets.HTML(Html.wrap("strong", self.spec["title"]).markup)
        rows = [self._row(i, each["name"], each) for i, each in enumerate(self.spec["sliders"])]
        # While the sliders are alive, this hides the still picture that is displayed below them.
        self._still_class = f"hiv-{hashlib.sha256(json.dumps(self.spec).encode()).hexdigest()[:12]}"
        cover = widgets.HTML(f"<style>.{self._still_class} {{ display: none }}</style>")
        cover.layout.display = "none"
        return [heading, *rows, self._chart, cover]

    def _row(self, i: int, name: str, spec: dict[str, Any]) -> widgets.Widget:
        """An ipywidgets slider, tied to the chart inside the browser so that no kernel waits."""
        value = float(self._models[0].numbers[spec["index"]])
        kind = widgets.FloatLogSlider if spec["log"] else widgets.FloatSlider
        low, high = (math.log10(spec[e]) if spec["log"] else spec[e] for e in ("low", "high"))
        digits = ".0f" if spec["high"] >= 1e4 and (spec["low"] >= 100 or not spec["log"]) else ".4g"
        # With a step, the slider would round the paper's value to it as soon as it appeared.
        # ipywidgets 7, which Colab has long shipped, insists on one.
        step = None if kind.step.allow_none else spec["step"] / 100
        slider = kind(value=value, min=low, max=high, step=step, readout_format=digits)
        slider.description_allow_html, slider.description = True, symbol_html(name).markup
        slider.layout.flex = "1 1 300px"
        self.sliders[name] = slider
        self._chart.add_traits(**{f"slider{i}": traitlets.Float(value).tag(sync=True)})
        widgets.jslink((slider, "value"), (self._chart, f"slider{i}"))
        words = Html.wrap("span", spec["meaning"], style="line-height:1.3")
        label = widgets.HTML(words.markup, layout={"flex": "1 1 260px"})
        return widgets.HBox([slider, label], layout={"flex_flow": "row wrap"})

    def _still(self) -> Html:
        """The main chart at the starting values, for print and for readers without scripts."""
        model, spec = self._models[0], self.spec
        settings = ", ".join(
            f"{s['name']} = {model.numbers[s['index']]:g}" for s in spec["sliders"]
        )
        caption = f"{spec['title'] or 'Explorer'} (a still picture, at {settings})"
        if spec["chance"]:
            caption += f". Thin lines are chance runs, {spec['chance']['runs']} in all"
        try:
            run = model.simulate(spec["end"], self._curves)
            behind = self._chance_curves(run.index.to_numpy()[::THINNING])
        except ValueError as error:
            return Html.wrap("p", f"{caption}. {error}")
        with plt.rc_context(STYLE):
            figure = Figure()
            ax = figure.subplots()
            clock = run.index + spec["start"]
            styles = line_styles(spec["looks"])
            for name, curve, thin, style in zip(self._curves, spec["curves"], behind, styles):
                ax.plot(clock, run[name], label=_plain("".join(curve["symbol"])), **style)
                ax.plot(clock[::THINNING], thin, color=style["color"], **THIN_LINES)
            ax.plot(self._data.index, self._data, "o", color="black", markersize=3)
            ax.set(xlabel=_plain(spec["xlabel"]), ylabel=_plain(spec["ylabel"]))
            if spec["start"]:
                ax.xaxis.set_major_locator(MaxNLocator(**YEAR_TICKS))
                ax.ticklabel_format(axis="x", useOffset=False)
            figure.legend(loc="outside upper center", ncols=6)
            ax.update_datalim([(spec["end"] + spec["start"], 0)], updatey=not spec["log"])
            ax.set(yscale="log" if spec["log"] else "linear")
            return picture(figure, caption, f"{', '.join(self._curves)} against time.")

    def _chance_curves(self, times: Array) -> Array:
        """For each curve, a column for each chance run, if there are any."""
        exprs, wanted = list(self._curves.values()), self.spec["chance"]
        if not wanted:
            return np.empty((len(exprs), len(times), 0))
        return chance.curves(self._models[0], exprs, times, wanted["runs"], wanted["seed"])

    def _element(self, *without_scripts: Html) -> Html:
        """What the book brings to life."""
        return Html.wrap("hiv-explorer", *without_scripts, spec=json.dumps(self.spec))

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        forms = {"text/html": self._element(self._still())._repr_html_(), "text/plain": repr(self)}
        return super()._repr_mimebundle_(**kwargs) | forms

    def _ipython_display_(self, **_: Any) -> None:
        """The sliders, and then the still picture, which outlives them in a saved notebook."""
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        display({WIDGET_VIEW: view, "text/html": "<div></div>", "text/plain": ""}, raw=True)
        still = self._still()
        element = self._element(still, Html.wrap("p", RUN_AGAIN, class_="hiv-run-again"))
        forms: dict[str, Any] = {
            "text/html": Html.wrap("div", element, class_=self._still_class)._repr_html_(),
            "text/plain": repr(self),
        }
        if isinstance(still, Picture) and (png := still._repr_png_()):
            forms["image/png"] = png
        display(forms, raw=True)

    def __repr__(self) -> str:
        return f"<sliders for {', '.join(self.sliders)}>"
