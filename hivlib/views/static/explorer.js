// All of an explorer but its sliders, which belong to the host: a web page or Jupyter.

import { inSlices, outbreaks } from "./chance.js";
import { assign, Chart, element, lineStyle, setText } from "./chart.js";
import { modulus, upTo } from "./matrix.js";
import { compile, MARKS, short, simulate } from "./solver.js";
import { threshold } from "./threshold.js";

const PURPLE = 7; // the colour for what is not a compartment
const LEAST_REACH = 1e-9; // gives the eigenvalues' chart a size when they are all zero
const ZERO_BUT_FOR_ROUNDING = 1e-12; // as a share of the largest eigenvalue

export function symbolIn(parent, [letter, subscript]) {
  const node = element("span", parent, { class: "hiv-symbol" }, letter);
  if (subscript) element("sub", node, {}, subscript);
  return node;
}

function implication(r0, { timed, chance }) {
  if (timed) return "With the rates at the start. They change, so this is no threshold.";
  if (Math.abs(r0 - 1) < 5e-4) return "At the threshold: each case just replaces itself.";
  if (r0 < 1) return "Below 1: a few cases die out.";
  return `Above 1: a few cases ${chance ? "may grow" : "grow"} into an epidemic.`;
}

// A run keeps its columns and its clock, since the faint lines are drawn again in every frame.
function columnOf(run, output) {
  run.columns ??= [];
  run.columns[output] ??= run.rows.map((row) => row[output]);
  return run.columns[output];
}

function clockOf(run, start) {
  run.clock ??= run.t.map((t) => t + start);
  return run.clock;
}

function dotsAt(points, colour) {
  return {
    x: points.map(([x]) => x),
    y: points.map(([, y]) => y),
    dots: true,
    style: { class: "hiv-dots", stroke: colour },
  };
}

export class View {
  // `choose(i)` asks the host to move to preset i; the host then calls show().
  constructor(root, spec, choose) {
    Object.assign(this, { root, spec, model: compile(spec), mark: MARKS, log: spec.log });
    this.seed = spec.chance?.seed;
    this.chanceRuns = [];
    this.addTools(choose);
    const status = element("p", root, { class: "hiv-status", role: "status" });
    this.status = status;
    this.r0 = element("strong", status, { class: "hiv-r0" });
    this.meaning = element("span", status);
    this.numbers = spec.numbers.map(() => element("span", status, { class: "hiv-number" }));
    this.problem = element("p", root, { class: "hiv-problem", role: "status" });
    this.main = new Chart(root, spec.xlabel, spec.ylabel, 250);
    this.addLegend();
    const panels = element("div", root, { class: "hiv-panels" });
    this.panels = panels;
    const panel = (xlabel, ylabel) => new Chart(element("div", panels), xlabel, ylabel, 200);
    this.derived = spec.derived.map((label) => panel(spec.xlabel, label));
    this.phase = spec.phase.length ? panel(...spec.phase) : null;
    this.spectrum = spec.eigenvalues
      ? panel("real part (above 0: grows)", "disease-free eigenvalues: imaginary part")
      : null;
    if (this.spectrum)
      this.leading = element("p", this.spectrum.svg.parentNode, { class: "hiv-note" });
    for (const chart of [this.main, ...this.derived]) this.follow(chart);
    this.charts = [this.main, ...this.derived, this.phase, this.spectrum].filter(Boolean);
    this.observer = new ResizeObserver(() => this.resize());
    this.observer.observe(root);
  }

  resize() {
    for (const chart of this.charts)
      chart.width = chart.svg.getBoundingClientRect().width || chart.width;
    if (this.run) this.draw();
  }

  addTools(choose) {
    const tools = element("div", this.root, { class: "hiv-tools" });
    this.tools = tools;
    if (this.spec.presets.length > 1) {
      this.menu = element("select", element("label", tools, {}, "Preset "));
      for (const preset of this.spec.presets) element("option", this.menu, {}, preset.name);
      element("option", this.menu, { disabled: "" }, "Your own values");
      this.menu.onchange = () => choose(this.menu.selectedIndex);
    }
    element("button", tools, { type: "button" }, "Reset").onclick = () => {
      this.seed = this.spec.chance?.seed;
      choose(0);
    };
    if (this.spec.chance)
      element("button", tools, { type: "button" }, "New runs").onclick = () => {
        this.seed++;
        this.update(...this.shown);
      };
    const label = element("label", tools),
      box = element("input", label, { type: "checkbox" });
    label.append(" Log scale");
    box.checked = this.log;
    box.onchange = () => {
      this.log = box.checked;
      this.draw();
    };
  }

  addLegend() {
    const legend = element("div", this.root, { class: "hiv-legend" });
    this.legend = legend;
    this.when = element("span", legend, { class: "hiv-when" });
    const entries = [
      ...this.spec.curves,
      ...this.spec.derived.map((label) => ({ symbol: [label] })),
    ];
    this.readings = entries.map(({ symbol, meaning }, i) => {
      const entry = element("span", legend);
      element("path", element("svg", entry, { "aria-hidden": true }), {
        d: "M0 6H30",
        class: "hiv-line",
        ...lineStyle(this.spec.looks[i]),
      });
      symbolIn(entry, symbol);
      if (meaning) element("span", entry, { class: "hiv-meaning" }, ` ${meaning}`);
      return element("b", entry);
    });
    if (this.spec.chance) this.tally = element("p", this.root, { class: "hiv-tally" });
    const note = this.spec.chance
      ? "Point at the chart, or touch it, to read the smooth run's values."
      : "Point at the chart, or touch it, to read values. Faint lines show the starting values.";
    element("p", this.root, { class: "hiv-note" }, note);
  }

  // Values on hover, on touch, and with the arrow keys.
  follow(chart) {
    chart.svg.onpointermove = chart.svg.onpointerdown = (event) => {
      const x = event.clientX - chart.svg.getBoundingClientRect().left;
      this.read(Math.round((MARKS * (x - chart.left)) / (chart.width - chart.left - chart.right)));
    };
    assign(chart.svg, { tabindex: 0 }).onkeydown = (event) => {
      const move = { ArrowLeft: -4, ArrowRight: 4, Home: -MARKS, End: MARKS }[event.key];
      if (!move) return;
      event.preventDefault();
      event.stopPropagation();
      this.read(this.mark + move);
    };
  }

  // Sliders that move together, as for a preset, are solved for once.
  show(values, preset) {
    if (!this.wanted) queueMicrotask(() => this.update(...this.wanted));
    this.wanted = [values, preset];
  }

  update(values, preset) {
    const { spec, model } = this;
    this.wanted = null;
    this.shown = [values, preset];
    const same = (i) =>
      spec.presets[i].values.every((value, j) => Math.abs(value - values[j]) <= 1e-9 * value);
    if (this.menu) this.menu.selectedIndex = same(preset) ? preset : spec.presets.length;
    this.run = simulate(model, values);
    if (spec.chance) this.runByChance(values);
    else this.first ??= same(0) ? this.run : simulate(model, spec.presets[0].values);
    this.found = threshold(model, values);
    const { r0, problem } = this.found;
    setText(this.r0, problem ? `No ${spec.r0Name}. ` : `${spec.r0Name} = ${short(r0)}. `);
    assign(this.r0, { "data-above": r0 > 1 });
    setText(this.meaning, problem ?? implication(r0, spec));
    const numbers = model.numbers(
      0,
      values,
      values.slice(model.size),
      spec.numbers.map(() => 0),
    );
    for (const [i, value] of numbers.entries())
      setText(this.numbers[i], `${spec.numbers[i]} = ${short(value)}`);
    setText(this.problem, this.run.problem);
    this.draw();
  }

  // The smooth run is drawn at once, and these follow. The next move abandons them.
  runByChance(values) {
    const { spec, root, tally } = this;
    const whole = values.slice(0, this.model.size).every(Number.isInteger);
    const lead = `Thin lines are chance runs${whole ? "" : ", from the nearest whole numbers"}.`;
    const report = (count) =>
      spec.infected.length
        ? `${lead} In ${count} of ${spec.chance.runs}, nobody is infected at the end.`
        : lead;
    this.abandon?.();
    root.classList.add("hiv-behind");
    setText(tally, report("…"));
    this.abandon = inSlices(outbreaks(this.model, values, this.seed), ({ runs, problem }) => {
      this.chanceRuns = runs;
      const over = runs.filter(({ y }) => spec.infected.every((i) => y[i] === 0));
      setText(tally, runs.length ? report(over.length) : problem);
      root.classList.remove("hiv-behind");
      this.draw();
    });
  }

  draw() {
    const { spec } = this;
    const time = { span: [[spec.start, spec.start + spec.end]], exact: true };
    this.drawMain(time);
    for (const [i, chart] of this.derived.entries())
      chart.draw(this.againstTime(spec.curves.length + i), time, { count: 4 });
    if (this.phase) this.drawPhase();
    if (this.spectrum) this.drawSpectrum();
    this.read(this.mark);
  }

  // An output's line at the sliders' values. Behind it go the chance runs, if there are any, or
  // else a faint line for the starting values.
  lines(across, output, look) {
    const line = (run, kind) => ({
      x: across(run),
      y: columnOf(run, output),
      style: { class: kind, ...lineStyle(look) },
    });
    const behind = this.first
      ? [line(this.first, "hiv-line hiv-faint")]
      : this.chanceRuns.map((run) => line(run, "hiv-chance"));
    return [...behind, line(this.run, "hiv-line")];
  }

  againstTime(output) {
    return this.lines((run) => clockOf(run, this.spec.start), output, this.spec.looks[output]);
  }

  drawMain(time) {
    const outputs = upTo(this.spec.curves.length);
    const curves = outputs.flatMap((i) => this.againstTime(i));
    const lines = [...curves, dotsAt(this.spec.data, "currentColor")];
    if (!this.log) {
      this.main.draw(lines, time);
      return;
    }
    // The first instants of a state that starts empty would stretch a log scale to no purpose.
    const marked = (run, i) => run.marks.map((step) => run.rows[step][i]);
    const readings = outputs.flatMap((i) => [
      marked(this.first ?? this.run, i),
      marked(this.run, i),
    ]);
    const peaks = curves.map((line) => line.y.reduce((a, b) => Math.max(a, b || 0), 0));
    this.main.draw(lines, time, { log: true, span: [...readings, peaks] });
  }

  drawPhase() {
    const across = this.spec.curves.length + this.spec.derived.length;
    const paths = this.lines((run) => columnOf(run, across), across + 1, [PURPLE, 0]);
    const end = this.run.rows.at(-1).slice(across);
    this.phase.draw([...paths, dotsAt([end], "currentColor")], {}, { count: 4 });
  }

  drawSpectrum() {
    const all = this.found.spectrum ?? [];
    const reach = Math.max(...all.map(modulus), LEAST_REACH);
    const grows = ([real]) => real > ZERO_BUT_FOR_ROUNDING * reach;
    const fading = all.filter((z) => !grows(z));
    const reals = all.map(([real]) => real);
    const tall = Math.max(reach / 4, ...all.map(([, imaginary]) => imaginary));
    this.spectrum.draw(
      [dotsAt(fading, "currentColor"), dotsAt(all.filter(grows), `var(--hiv-${PURPLE})`)],
      { zero: true, span: [[...reals, reach / 5]] },
      { count: 4, span: [[-tall, tall]] },
    );
    setText(this.leading, all.length ? `Largest real part: ${short(Math.max(...reals))}` : "");
  }

  read(mark) {
    this.mark = Math.max(0, Math.min(MARKS, mark));
    const step = this.run.marks[this.mark] ?? this.run.t.length - 1,
      t = this.run.t[step] + this.spec.start;
    setText(
      this.when,
      `At ${this.spec.start ? "year" : "time"} ${this.spec.start ? +t.toFixed(1) : short(t)}:`,
    );
    for (const [i, node] of this.readings.entries())
      setText(node, ` ${short(this.run.rows[step][i])}`);
    for (const chart of [this.main, ...this.derived])
      assign(chart.cursor, { d: this.mark < MARKS ? chart.upright(t) : "" });
  }
}
