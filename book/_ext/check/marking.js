// Gives a verdict and a hint, step for step as hivlib/teaching/marking.py does.
// tests/website/check_cases.py holds both to the same words.

import { split } from "./everyday.js";
import { evaluate, Refusal } from "./grammar.js";
import { CONSTANTS, read } from "./reading.js";

export const WORDING = {}; // the build fills it from hivlib/teaching/wording.py
const EXACT = 1e-8;
const ZERO = 1e-12;
const CLOSE = 0.05;

function say(what, ...parts) {
  return WORDING[what].replace(/\{\}/g, () => parts.shift()).trim();
}

/** A scheme from the page's JSON. Names go in Maps, where "constructor" is nothing special. */
export function schemeFrom(json) {
  const scheme = JSON.parse(json);
  if (scheme.wrong)
    return { ...scheme, choices: [scheme.answer, ...Object.keys(scheme.wrong)].sort() };
  const numbers = (values) => values.map((x) => (x === null ? NaN : x));
  const listed = (pairs) => pairs.map(([name, values]) => [name, numbers(values)]);
  return {
    ...scheme,
    mistakes: listed(scheme.mistakes),
    points: new Map(listed(Object.entries(scheme.points))),
    spelled: new Map(Object.entries(scheme.spelled)),
  };
}

/** Gives [correct, message]. */
export function mark(typed, scheme) {
  if (scheme.choices) return markChoice(typed, scheme);
  try {
    const hint = objection(read(typed, scheme), scheme);
    return hint ? [false, say("wrong", hint)] : [true, say("correct", scheme.meaning)];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return [false, say("unreadable", error.message)];
  }
}

export function isRight(text, scheme) {
  return Boolean(text.trim()) && mark(text, scheme)[0];
}

function markChoice(letter, scheme) {
  if (!scheme.choices.includes(letter)) return [false, say("choose", scheme.choices.join(", "))];
  if (letter === scheme.answer) return [true, say("correct", scheme.meaning)];
  return [false, say("wrong", scheme.wrong[letter])];
}

function objection(reading, scheme) {
  const values = valuesOf(reading, scheme);
  if (equal(values, scheme.answer)) return wrongWay(reading, scheme);
  const known = [["", scheme.answer], ...scheme.mistakes];
  const rounded = known.filter(([, x]) => roundsTo(x[0], values[0], reading.figures, scheme));
  if (rounded.length > 1 && rounded[0][0] === "") return say("figure");
  const near = known.filter(([, x]) => agree(values, x, reading.figures, scheme));
  if (near.length) {
    const distance = ([, x]) => Math.abs(x[0] - values[0]);
    const [hint] = near.reduce((best, each) => (distance(each) < distance(best) ? each : best));
    return hint || wrongWay(reading, scheme);
  }
  return wrongLetters(reading, scheme) || slip(values, reading, scheme);
}

export function valuesOf({ tree, names }, scheme) {
  const others = new Map([...CONSTANTS, ...names.map((name, i) => [name, 1 / (Math.E + i)])]);
  const at = (i) => (name) =>
    scheme.points.has(name) ? scheme.points.get(name)[i] : others.get(name);
  return scheme.answer.map((_, i) => evaluate(tree, at(i)));
}

function equal(values, target, tolerance = EXACT) {
  const pairs = target.map((y, i) => [values[i], y]).filter(([, y]) => !Number.isNaN(y));
  const near = ([x, y]) => Math.abs(x - y) <= (tolerance * Math.abs(y) || ZERO);
  return pairs.length > 0 && pairs.every(near);
}

function roundsTo(target, given, figures, scheme) {
  if (scheme.letters.length || scheme.within !== null) return false;
  if (figures < 2 || !(target * given > 0)) return false;
  const first = Math.floor(Math.log10(Math.min(Math.abs(target), Math.abs(given))) + ZERO);
  return Math.abs(given - target) <= (0.5 + EXACT) * 10 ** (first - figures + 1);
}

function agree(values, target, figures, scheme) {
  if (scheme.letters.length) return equal(values, target);
  if (scheme.within !== null) return Math.abs(values[0] - target[0]) <= scheme.within * (1 + EXACT);
  const near = equal(values, target, Math.max(scheme.tolerance, EXACT));
  return near || roundsTo(target[0], values[0], figures, scheme);
}

function wrongWay({ direction }, { inequality }) {
  return direction && inequality && direction !== inequality ? say("direction") : "";
}

function wrongLetters({ names }, { letters, points, needed }) {
  if (names.length && !letters.length) return say("number", names.join("”, “"));
  if (letters.length && !names.length) return say("formula");
  const name = names.find((each) => !letters.includes(each));
  if (!name) return "";
  if (!points.has(name)) {
    const parts = split(name, letters);
    if (parts.length) return say("joined", name, parts.join(" "));
    const alike = letters.find((letter) => misspelt(name, letter));
    if (alike) return say("misspelt", name, alike);
  }
  return say("stray", name, needed.join(", "));
}

function misspelt(name, letter) {
  if (name.toLowerCase() === letter.toLowerCase()) return true;
  const subscript = (x) => x.replace(/[A-Za-z]/g, "");
  if (letter.length < 3 || subscript(name) !== subscript(letter)) return false;
  return shortenings(name).some((x) => shortenings(letter).includes(x));
}

function shortenings(name) {
  return [name, ...[...name.split("_")[0]].map((_, i) => name.slice(0, i) + name.slice(i + 1))];
}

function slip(values, reading, scheme) {
  const right = scheme.answer;
  const number = !scheme.letters.length;
  const fraction = number && scheme.unit !== "%" && Math.abs(right[0]) <= 1;
  const slips = [
    ["sign", (x) => -x],
    ["inverted", (x) => (x ? 1 / x : NaN)],
    [fraction ? "high" : "too high", (x) => 100 * x],
    ["low", (x) => x / 100],
  ];
  if (scheme.within === null) {
    for (const [name, change] of slips)
      if (agree(values, right.map(change), reading.figures, scheme)) return say(name);
    if (number && equal(values, right, CLOSE)) return say("close");
  }
  const inFull = (name) => scheme.spelled.get(name) || [name];
  const given = reading.names.flatMap(inFull);
  const missing = scheme.needed.filter((name) => inFull(name).some((x) => !given.includes(x)));
  if (missing.length) return say("missing", missing.join(", "));
  return say(number ? "other" : "brackets");
}
