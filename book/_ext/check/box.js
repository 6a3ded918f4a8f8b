// One exercise's box: its field or choices, how the answer was read, and the verdict.

import { draw, drawName, make, shortForm, spoken } from "./display.js";
import { Refusal } from "./grammar.js";
import { isRight, mark, schemeFrom, valuesOf } from "./marking.js";
import { MAX_LENGTH, read } from "./reading.js";
import { store } from "./store.js";

const SHOWN_FIGURES = 6;
const KEYS = {
  "+": "plus",
  "−": "minus",
  "×": "times",
  "/": "divided by",
  "^": "to the power",
  "(": "open bracket",
  ")": "close bracket",
};

export class Box {
  constructor(host, changed, memory = store) {
    this.host = host;
    this.memory = memory;
    this.changed = changed;
    // An answer and its link keep the exercise's first name, so every edition finds the same one.
    this.exercise = host.getAttribute("formerly") || host.getAttribute("exercise");
    this.number = host.getAttribute("number") || ""; // its place on the page, if it shows one
    this.title = this.number ? `Your answer to ${this.number}` : "Your answer";
    this.scheme = schemeFrom(host.dataset.scheme);
    host.id = `answer-${this.exercise}`;
    this.verdict = make("p", { class: "hiv-verdict mathjax_ignore", role: "status" });
    this.tick = make("p", { class: "hiv-tick mathjax_ignore" });
    const button = make("button", { type: "submit" }, "Check", spoken(` ${this.number}`));
    const controls = this.scheme.choices ? this.choices(button) : this.field(button);
    this.form = make("form", { autocomplete: "off" }, ...controls, this.verdict, this.tick);
    this.form.addEventListener("input", () => this.keep(false));
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.keep(true);
      this.verdict.scrollIntoView({ block: "nearest" });
    });
    host.querySelector(".hiv-unmarked").replaceWith(this.form);
    this.restore(memory.load(this.exercise));
  }

  /** The page's own list of choices becomes the labels, with its mathematics. */
  choices(button) {
    const list = this.host.querySelector("ul");
    const labels = this.scheme.choices.map((value, i) => {
      const item = list.children[i];
      const words = make("span", {}, ...(item.querySelector("p") || item).childNodes);
      return make("label", {}, make("input", { type: "radio", name: "answer", value }), words);
    });
    list.remove();
    const legend = make("legend", {}, this.title);
    return [make("fieldset", {}, legend, ...labels), button];
  }

  field(button) {
    const { letters, unit } = this.scheme;
    const id = this.host.id;
    this.input = make("input", {
      id: `${id}-field`,
      name: "answer",
      type: "text",
      maxlength: MAX_LENGTH,
      autocapitalize: "none",
      autocorrect: "off",
      spellcheck: "false",
      enterkeyhint: "go",
      "aria-describedby": `${id}-reading ${id}-help`,
    });
    this.reading = make("p", { id: `${id}-reading`, class: "hiv-reading mathjax_ignore" });
    const kind = letters.length ? "a formula" : "a number";
    const title = [`${this.title}: ${kind}`, spoken(unit && ` (${unit})`)];
    const beside = unit && make("span", { "aria-hidden": "true" }, unit);
    return [
      make("label", { for: this.input.id }, ...title),
      make("div", { class: "hiv-entry" }, this.input, beside, button),
      letters.length ? this.keypad() : "",
      make("p", { id: `${id}-help`, class: "hiv-help" }, this.help()),
      this.reading,
    ];
  }

  help() {
    const { letters, within } = this.scheme;
    if (letters.length) return `Letters to tap or type: ${[...letters].sort().join(", ")}.`;
    return within === null
      ? "Give two or more significant digits. Arithmetic such as 2/7 works too."
      : "";
  }

  /** A phone has no Greek. A keyboard types the names instead, so Tab passes these by. */
  keypad() {
    const key = (text, ...face) => {
      const button = make("button", { type: "button", tabindex: -1 }, ...face);
      button.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the caret
      button.addEventListener("click", () => this.insert(text));
      return button;
    };
    const letters = [...this.scheme.letters].sort().map((x) => key(shortForm(x), drawName(x)));
    const signs = Object.entries(KEYS).map(([sign, name]) => key(sign, sign, spoken(` ${name}`)));
    return make(
      "div",
      { class: "hiv-keys" },
      make("div", {}, ...letters),
      make("div", {}, ...signs),
    );
  }

  insert(text) {
    const { value, selectionStart: from, selectionEnd: to } = this.input;
    const gap = (left, right) => (/[\wΑ-ω]$/.test(left) && /^[\wΑ-ω]/.test(right) ? " " : "");
    const spaced = gap(value.slice(0, from), text) + text + gap(text, value.slice(to));
    this.input.setRangeText(spaced, from, to, "end");
    this.keep(false);
  }

  get state() {
    const marked = "correct" in this.host.dataset;
    return { answer: this.form.elements.answer.value, marked, checked: this.checked };
  }

  /** An exercise stays done, whatever the reader tries in its box afterwards. */
  get done() {
    return "done" in this.host.dataset;
  }

  keep(marked) {
    this.show(marked);
    if (marked && !this.state.answer.trim())
      this.verdict.textContent = this.input ? "Type an answer first." : "Choose an answer first.";
    this.memory.save(this.exercise, this.state);
    this.changed(this);
  }

  restore({ answer, marked, checked = [] }) {
    if (JSON.stringify({ answer, marked, checked }) === JSON.stringify(this.state)) return;
    this.checked = checked;
    this.right = checked.find((text) => isRight(text, this.scheme));
    if (this.input) this.input.value = answer;
    else for (const radio of this.form.elements.answer) radio.checked = radio.value === answer;
    this.show(marked);
  }

  show(marked) {
    const { answer } = this.state;
    this.reading?.replaceChildren(...this.asRead(answer));
    delete this.host.dataset.correct;
    this.verdict.textContent = "";
    if (marked && answer.trim())
      [this.host.dataset.correct, this.verdict.textContent] = mark(answer, this.scheme);
    const correct = this.host.dataset.correct === "true";
    if (correct && !this.right) {
      this.right = answer;
      this.checked = [...this.checked, answer];
    }
    this.host.toggleAttribute("data-done", Boolean(this.right));
    this.tick.textContent = this.right && !correct ? `Done. Your right answer: ${this.right}` : "";
  }

  /** Nothing for a plain number, or for text that is only half typed. */
  asRead(answer) {
    try {
      const reading = read(answer, this.scheme);
      if (reading.names.length) return ["Read as ", ...draw(reading.tree)];
      const value = valuesOf(reading, this.scheme)[0];
      if (value === Number(answer) || Number.isNaN(value)) return [];
      if (reading.tree.kind === "number") return [`Read as ${value}`];
      return ["Read as ", ...draw(reading.tree), ` = ${Number(value.toPrecision(SHOWN_FIGURES))}`];
    } catch (error) {
      if (error instanceof Refusal) return [];
      throw error;
    }
  }
}
