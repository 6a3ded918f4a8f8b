// Runs a model. `values` holds the starting states, then the parameters.

import { jumpTimes, MARGIN, MOST_JUMPS } from "./jumps.js";
import { Elimination } from "./matrix.js";
import { Rodas } from "./rodas.js";

export const MARKS = 200; // a run can be read at the ends of this many even stretches

const TOLERANCE = 1e-6; // for one step's error, relative to each state
const MOST_STEPS = 20000; // more would make a slider stick
const STEPS_PER_JUMP = 20; // allowed on top of those
const FIRST_STEP = 1e-6; // as a share of the run
const NUDGE = 1e-8; // for the derivative in time, as a share of the run

// The next step aims a little below the tolerance, and is within these multiples of the last.
const SAFETY = 0.9;
const MOST_SHRINKING = 0.2;
const MOST_GROWTH = 6;

// An error below a floor is ignored. Each floor is a share of the population.
const DEEP_FLOOR = 1e-60; // an epidemic can sink far below one person, and return
const ROUNDING_FLOOR = 1e-13; // for a second try, which a rate with a kink at zero needs
const EMPTY_FLOOR = 1e-10; // for a state that starts empty: a share of the smallest state

const DIP = 1e-9; // the share of the population by which error alone can take a state below zero
const BLOWN_UP = 1e100;
const NEARLY_WHOLE = 1e-9; // shares whose total is this near to 1 are meant to add up to 1

export function compile(spec) {
  const width = spec.curves.length + spec.derived.length + spec.phase.length; // of the outputs
  const model = { spec, size: spec.states.length, width };
  for (const [name, body] of Object.entries(spec.code))
    model[name] = new Function("t", "y", "p", "out", `${body}return out;`);
  const written = [...spec.code.jacobian.matchAll(/out\[(\d+)\]/g)]; // no zero is ever written
  model.elimination = new Elimination(
    model.size,
    written.map(([, place]) => Number(place)),
  );
  return model;
}

// Gives { t, rows, marks, problem }: every step, and the steps that fall on the even times.
export function simulate(model, values) {
  const strict = new Run(model, values, DEEP_FLOOR).finish();
  return strict.problem ? new Run(model, values, ROUNDING_FLOOR).finish() : strict;
}

const totalOf = (states) => states.reduce((a, b) => a + b);

class Run {
  constructor(model, values, floor) {
    const { size, spec } = model;
    const y = Float64Array.from(values.slice(0, size));
    const p = Float64Array.from(values.slice(size));
    Object.assign(this, { model, spec, y, p, t: 0, h: spec.end * FIRST_STEP });
    this.jumps = jumpTimes(model, p);
    this.passed = 0; // how many of them
    this.stepsLeft = MOST_STEPS + STEPS_PER_JUMP * (this.jumps?.length ?? 0);
    this.scale = Math.max(...y) || 1;
    const smallest = Math.min(this.scale, ...y.filter((start) => start > 0));
    this.floors = y.map((start) =>
      Math.max(floor * this.scale, start > 0 ? 0 : EMPTY_FLOOR * smallest),
    );
    // Shares are held to a total of 1: in a shrinking population, rounding in the total would grow.
    this.whole = spec.shares && Math.abs(totalOf(y) - 1) < NEARLY_WHOLE;
    this.rodas = new Rodas(
      model.elimination,
      (t, states, out) => model.rhs(this.inside(t), states, p, out),
      (t, states, out) => model.jacobian(this.inside(t), states, p, out),
    );
    this.result = { t: [], rows: [], marks: [], problem: "" };
  }

  finish() {
    const { spec, result } = this;
    this.record(0);
    if (!this.jumps) {
      result.problem = `A rate jumps more than ${MOST_JUMPS} times: too often for sliders.`;
      return result;
    }
    for (let mark = 0; mark <= MARKS; mark++) {
      const why = this.crossJumps(spec.end * (mark / MARKS));
      if (why) {
        result.problem = `The run stops at time ${short(this.t + spec.start)}: ${why}`;
        break;
      }
      result.marks.push(result.t.length - 1);
    }
    return result;
  }

  record(t) {
    const { model, result } = this;
    result.t.push(t);
    result.rows.push(model.outputs(t, this.y, this.p, new Array(model.width).fill(0)));
  }

  // The time at which to read the rates: never so near a jump that it could be beyond it.
  inside(t) {
    const { jumps, passed, spec } = this;
    const earliest = (passed > 0 ? jumps[passed - 1] : 0) + MARGIN * spec.end;
    const latest = (passed < jumps.length ? jumps[passed] : spec.end) - MARGIN * spec.end;
    return Math.min(Math.max(t, earliest), latest);
  }

  // Goes on to the goal, with a stop at each jump on the way. Gives the reason if it cannot.
  crossJumps(goal) {
    while (this.jumps[this.passed] < goal) {
      const why = this.reach(this.jumps[this.passed]);
      if (why) return why;
      this.passed++;
      this.record(Math.min(this.inside(this.t), goal)); // so that a rate's own curve jumps too
    }
    return this.reach(goal);
  }

  // Steps on to the goal. Gives the reason if it cannot.
  reach(goal) {
    const { spec, rodas, y } = this;
    while (this.t < goal) {
      const { t, h } = this;
      this.stepsLeft--;
      if (this.stepsLeft < 0 || t + h === t)
        return "the model changes too fast to follow, or blows up.";
      const step = Math.min(h, goal - t);
      if (!rodas.begin(t, y)) return "a rate has no value, as in 0/0.";
      if (spec.timed) rodas.findDrift(t, y, spec.end * NUDGE);
      rodas.step(t, y, step);
      if (!this.judge(step)) continue;
      const why = this.accept(rodas.next);
      if (why) return why;
      this.t = step === goal - t ? goal : t + step;
      this.record(this.t);
    }
    return "";
  }

  // Says whether the step just tried is accurate enough, and chooses the next one's length.
  judge(step) {
    const { y, floors, rodas } = this;
    let worst = 0;
    for (let i = 0; i < y.length; i++) {
      const allowed = floors[i] + TOLERANCE * Math.max(y[i], rodas.next[i]);
      worst = Math.max(worst, Math.abs(rodas.error[i]) / allowed);
    }
    const ideal = Number.isNaN(worst) ? 0 : SAFETY * worst ** (-1 / 4);
    const next = step * Math.min(MOST_GROWTH, Math.max(MOST_SHRINKING, ideal));
    const accurate = worst <= 1;
    // A step that was cut short to land on a goal is no reason to slow down.
    this.h = accurate && step < this.h ? Math.max(this.h, next) : next;
    return accurate;
  }

  // Moves to the new states. Gives the reason if they make no sense.
  accept(next) {
    const { y, spec } = this;
    for (let i = 0; i < y.length; i++) {
      if (next[i] < -DIP * this.scale) return `${spec.states[i]} would become negative.`;
      if (next[i] > BLOWN_UP) return `${spec.states[i]} grows without limit.`;
      y[i] = Math.max(next[i], 0);
    }
    if (this.whole) {
      const total = totalOf(y);
      for (let i = 0; i < y.length; i++) y[i] /= total;
    }
    return "";
  }
}

// Intl.NumberFormat would do this, but takes a tenth of a second to start on a slow phone.
const withCommas = (x) => x.toFixed(0).replace(/\B(?=(\d{3})+$)/g, ",");

// A number for people to read, to four figures.
export function short(x) {
  if (!Number.isFinite(x)) return "undefined";
  const size = Math.abs(x);
  if (size >= 1e4 && size < 1e10) return withCommas(x);
  const rounded = Number(x.toPrecision(4));
  return (
    size >= 1e10 || (size > 0 && size < 1e-4) ? rounded.toExponential() : `${rounded}`
  ).replace("+", "");
}
