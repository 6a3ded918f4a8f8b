// Chance runs in whole people, by Gillespie's algorithm.

import { jumpTimes } from "./jumps.js";
import { MARKS } from "./solver.js";

const NEGLIGIBLE = 1e-9; // events in a whole run: a negative rate that gives fewer is only rounding
const SLICE = 5; // milliseconds of work, after which the browser may draw and hear the reader
const BATCH = 1000; // events between two looks at the clock

// Runs a generator in slices, from after the next frame, and hands its result to `done`.
// The function returned abandons it.
export function inSlices(work, done) {
  const { port1, port2 } = new MessageChannel(); // a timer would rest 4 ms between slices
  port1.onmessage = () => {
    const until = performance.now() + SLICE;
    let step = work.next();
    while (!step.done && performance.now() < until) step = work.next();
    if (!step.done) return port2.postMessage(0);
    port1.close();
    done(step.value);
  };
  requestAnimationFrame(() => port2.postMessage(0));
  return () => {
    port1.onmessage = null;
    port1.close();
  };
}

// Pauses often, and returns { runs, problem }.
// Each run has { t, rows } at the even times, and its last states, y.
// A run keeps its random numbers as the sliders move, so that what changes is due to them.
export function* outbreaks(model, values, seed) {
  const p = Float64Array.from(values.slice(model.size));
  const jumps = jumpTimes(model, p);
  const runs = [];
  if (!jumps) return { runs, problem: "" }; // the smooth run says why
  let eventsLeft = model.spec.chance.mostEvents;
  for (let i = 0; i < model.spec.chance.runs; i++) {
    const y = Float64Array.from(values.slice(0, model.size), Math.round);
    const run = new Outbreak(model, y, p, randomNumbers(seed, i), eventsLeft);
    const why = yield* run.finish(jumps);
    // To show only the runs that had finished would favour those that die out.
    if (why) return { runs: [], problem: `No chance runs: ${why}` };
    runs.push(run);
    eventsLeft = run.eventsLeft;
  }
  return { runs, problem: "" };
}

class Outbreak {
  constructor(model, y, p, random, eventsLeft) {
    Object.assign(this, { model, spec: model.spec, y, p, random, eventsLeft, t: [], rows: [] });
    this.rates = new Float64Array(model.spec.chance.flows.length);
  }

  // A wait has no memory, so it is exact to start a fresh one wherever a rate jumps.
  *finish(jumps) {
    const edges = [0, ...jumps, this.spec.end];
    for (let i = 1; i < edges.length; i++) {
      this.clock = edges[i - 1];
      while (this.clock <= edges[i]) {
        const why = this.advance(edges[i - 1], edges[i]);
        if (why) return why;
        yield;
      }
    }
    return "";
  }

  // A batch of events, or fewer if the clock passes the stop. Gives the reason if it cannot go on.
  advance(start, stop) {
    const { spec, y, rates, random } = this;
    for (let i = 0; i < BATCH; i++) {
      const total = this.findRates((start + stop) / 2);
      if (!Number.isFinite(total)) return "a rate is negative, or has no value.";
      this.clock -= Math.log(random()) / total;
      this.recordUntil(Math.min(this.clock, stop));
      if (this.clock > stop) return "";
      this.eventsLeft--;
      if (this.eventsLeft < 0) return "there are too many events. Try fewer people.";
      const pick = random() * total;
      let flow = 0;
      while (rates[flow] <= pick) flow++;
      const { source, target } = spec.chance.flows[flow];
      if (target !== null) y[target]++;
      if (source !== null) y[source]--;
      if (source !== null && y[source] < 0) return `${spec.states[source]} would become negative.`;
    }
    return "";
  }

  // Fills `rates` with their running totals. Gives the whole total, or NaN for a faulty rate.
  findRates(t) {
    const { y, rates } = this;
    this.model.rates(t, y, this.p, rates.fill(0));
    let total = 0;
    for (let i = 0; i < rates.length; i++) {
      const nobodyLeft = Number.isNaN(rates[i]) && y.includes(0); // 0/0 is then zero
      if (rates[i] * this.spec.end < -NEGLIGIBLE) return Number.NaN;
      if (!nobodyLeft) total += Math.max(rates[i], 0);
      rates[i] = total;
    }
    return total;
  }

  recordUntil(time) {
    const { model, spec, t, rows } = this;
    while (t.length <= MARKS && spec.end * (t.length / MARKS) <= time) {
      t.push(spec.end * (t.length / MARKS));
      rows.push(model.outputs(t.at(-1), this.y, this.p, new Array(model.width).fill(0)));
    }
  }
}

// Numbers strictly between 0 and 1, by Chris Doty-Humphrey's "small fast counting" generator,
// sfc32. Math.random cannot be given a seed.
function randomNumbers(seed, stream) {
  const state = Int32Array.of(0, seed, stream, 1);
  function next() {
    const result = (state[0] + state[1] + state[3]) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    state[3]++;
    return ((result >>> 0) + 0.5) / 2 ** 32;
  }
  for (let i = 0; i < 20; i++) next(); // until like seeds have drifted apart
  return next;
}
