// Finds a model's R0. `values` holds the starting states, then the parameters.

import { Elimination, eigenvalues, modulus, upTo } from "./matrix.js";

const SAME_SLOPE = 1e-6; // a relative difference this small is put down to rounding
const SINGULAR_PIVOT = 1e-13; // a pivot this much smaller than its entry of V is zero

// Gives { r0, spectrum, problem } at the disease-free state, with rates as they are at time zero.
export function threshold(model, values) {
  const { size: n, spec } = model;
  if (spec.problem) return { problem: spec.problem };
  const p = Float64Array.from(values.slice(n)); // as in a run: one kind of array keeps both quick
  const at = (name, y, length) => model[name](0, y, p, new Float64Array(length));
  const y = at("diseaseFree", values, n);
  const J = at("jacobian", y, n * n);
  const problem = whyNotDiseaseFree(spec, y, J, at);
  if (problem) return { problem };
  const spectrum = spec.eigenvalues && J.every(Number.isFinite) ? eigenvalues(J, n) : [];
  const m = spec.infected.length;
  return { spectrum, ...nextGeneration(at("F", y, m * m), at("V", y, m * m), m) };
}

function whyNotDiseaseFree(spec, y, J, at) {
  const empty = spec.countsSusceptibles && !y.some((x) => x > 0);
  if (empty || !y.every((x) => x >= 0 && x < Infinity))
    return "At these values there is no disease-free state with people in it.";
  const change = at("rhs", y, y.length);
  if (spec.infected.some((i) => change[i] > 0))
    return "There is no disease-free state: infection arrives when nobody is infected.";

  // Each population's growth per head, and a later state in which the fastest has doubled.
  const sum = (list, rows) => rows.reduce((total, i) => total + list[i], 0);
  const noise = 1e-9 * Math.max(...y.map((_, i) => Math.abs(J[i * y.length + i]) || 0));
  const growth = spec.populations.map((rows) => sum(change, rows) / sum(y, rows) || 0);
  const fastest = Math.max(...growth.map(Math.abs));
  if (fastest > noise) {
    const later = y.slice();
    for (const [k, rows] of spec.populations.entries())
      for (const i of rows) later[i] *= 2 ** (growth[k] / fastest);
    const slopes = (state) =>
      ["F", "V"].flatMap((M) => [...at(M, state, spec.infected.length ** 2)]);
    const now = slopes(y);
    if (slopes(later).some((x, i) => Math.abs(x - now[i]) > SAME_SLOPE * Math.abs(x)))
      return "The equations do not settle the population's size, and R₀ would change with it.";
  }
  const leaves = (rows, k) => {
    const block = rows.flatMap((i) => rows.map((j) => J[i * y.length + j] || 0));
    return eigenvalues(block, rows.length).some(([real]) => real > growth[k] + noise);
  };
  if (spec.chosen && !spec.shares && spec.populations.some(leaves))
    return "At these values the population tends to another disease-free state. Use model.r0().";
  return "";
}

function nextGeneration(F, V, m) {
  const refuse = (why) => ({ problem: `The next-generation method does not apply: ${why}` });
  if (![...F, ...V].every(Number.isFinite))
    return refuse("a rate has no value at the disease-free state.");
  if (F.some((x) => x < 0)) return refuse("F has a negative entry.");
  const entries = (M) => upTo(m * m).filter((place) => M[place] !== 0);
  const elimination = new Elimination(m, entries(V));
  const { A } = elimination;
  A.set(V);
  elimination.factorise();
  if (upTo(m).some((i) => !(Math.abs(A[i * m + i]) > SINGULAR_PIVOT * Math.abs(V[i * m + i]))))
    return refuse("V is singular, so some infected people never leave.");
  const unit = (j) => new Float64Array(m).fill(1, j, j + 1);
  const stay = upTo(m).map((j) => elimination.solve(unit(j))); // the columns of V⁻¹
  if (stay.some((column) => column.some((x) => x < 0)))
    return refuse(
      "V⁻¹ has a negative entry. The flows counted in V keep the infection growing by themselves.",
    );
  const K = new Float64Array(m * m);
  for (const place of entries(F)) {
    const k = place % m;
    for (let j = 0; j < m; j++) K[place - k + j] += F[place] * stay[j][k];
  }
  const r0 = Math.max(...eigenvalues(K, m).map(modulus));
  return Number.isFinite(r0) ? { r0 } : { problem: "The eigenvalues could not be found." };
}
