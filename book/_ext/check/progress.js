// How many of a page's exercises are done, and the buttons that save, load and clear the answers.

import { make } from "./display.js";
import { BLANK, isBlank, store } from "./store.js";
import { BadFile, FILE_NAME, merged, readFile, saveFile } from "./transfer.js";

const KEPT = "Your answers are kept in this browser, and are sent nowhere.";
const NOT_STORED = "This browser is not storing answers, so they go when you leave the page.";
const NO_PROMISE =
  "The browser has not promised to keep them: Safari, for example, can delete them after seven " +
  "days without a visit. Save them to a file, or add the book to your Home Screen and load the " +
  "file there.";
const REMINDER =
  "This browser may delete your answers one day. To keep a copy, use “Save answers to a file” " +
  "further down this page.";

const answersIn = (number) => `${number} ${number === 1 ? "answer" : "answers"}`;

/** A browser tells only its other tabs that storage has changed, and the map may be in this one. */
const announce = () => document.dispatchEvent(new Event("hiv-answers-replaced"));

/** True once for each tab, so that a reader is not asked or told the same on every page. */
function firstTimeInTab() {
  try {
    if (sessionStorage.getItem("hivlib-asked-to-keep")) return false;
    sessionStorage.setItem("hivlib-asked-to-keep", "yes");
    return true;
  } catch {
    return false;
  }
}

export class Progress {
  /** Each of `hosts` gets the count, and `end` gets the buttons. */
  constructor(hosts, end, boxes) {
    this.boxes = boxes;
    this.cleared = new Map(); // kept until the next answer, for Undo
    this.promised = true; // no warning until the browser has replied
    this.counts = hosts.map((host) => host.appendChild(make("p", {})));
    this.note = make("p", { class: "hiv-help", role: "status" });
    this.outcome = make("p", { class: "hiv-outcome", role: "status" });
    const button = (text, action) => {
      const made = make("button", { type: "button" }, text);
      made.addEventListener("click", action);
      return made;
    };
    const chooser = make("input", { type: "file", accept: ".json,application/json", hidden: "" });
    chooser.addEventListener("change", async () => {
      if (chooser.files.length) this.outcome.textContent = await this.load(chooser.files[0]);
      chooser.value = ""; // so that the same file can be chosen again
    });
    const save = button("Save answers to a file", () => {
      this.outcome.textContent = this.save();
    });
    const load = button("Load answers from a file", () => chooser.click());
    this.first = button("Clear this page’s answers", () => this.clear(this.onPage()));
    const all = button("Clear the whole book’s", () => this.clear(this.inBook()));
    this.undo = button("Undo", () => this.putBack());
    const row = (...buttons) => make("div", { class: "hiv-entry" }, ...buttons);
    end.append(row(save, load, chooser), this.outcome);
    if (hosts.length) end.append(row(this.first, all, this.undo));
    end.append(this.note);
    this.show();
    this.findPromise(false);
  }

  onPage() {
    return this.boxes.map((box) => box.exercise);
  }

  inBook() {
    return [...new Set([...this.onPage(), ...store.exercises()])];
  }

  async findPromise(ask) {
    this.promised = await store.promised(ask);
    this.show();
  }

  /** The first answer that is checked asks for the browser's promise, and says so if refused. */
  async answered(box) {
    this.cleared.clear();
    this.show();
    if (!box?.state.marked || !store.works || !firstTimeInTab()) return;
    await this.findPromise(true);
    if (!this.promised) box.host.append(make("p", { class: "hiv-help hiv-reminder" }, REMINDER));
  }

  show() {
    const done = this.boxes.filter((box) => box.done).length;
    const next = this.boxes.find((box) => !box.done);
    for (const count of this.counts) {
      const bar = make("progress", { value: done, max: this.boxes.length, "aria-hidden": "true" });
      count.replaceChildren(bar, `${done} of ${this.boxes.length} done. `);
      if (done && next)
        count.append(make("a", { href: `#${next.host.id}` }, `Next: ${next.number}`));
    }
    this.undo.hidden = !this.cleared.size;
    let note = this.promised ? KEPT : `${KEPT} ${NO_PROMISE}`;
    if (!store.works) note = NOT_STORED;
    if (this.cleared.size) note = "Your answers have been cleared.";
    if (note !== this.note.textContent) this.note.textContent = note;
  }

  /** A box may hold an answer that the browser could not store. */
  stateOf(exercise) {
    const shown = this.boxOf(exercise)?.state;
    return shown && !isBlank(shown) ? shown : store.load(exercise);
  }

  /** Gives a sentence for the reader, as `load` does. */
  save() {
    const states = this.inBook().map((exercise) => [exercise, this.stateOf(exercise)]);
    const answers = new Map(states.filter(([, state]) => !isBlank(state)));
    if (!answers.size) return "There are no answers to save yet.";
    saveFile(answers);
    return `Look for ${FILE_NAME} in your downloads. It holds ${answersIn(answers.size)}.`;
  }

  async load(file) {
    let answers;
    try {
      answers = await readFile(file);
    } catch (error) {
      if (error instanceof BadFile) return `${error.message} Nothing was changed.`;
      throw error;
    }
    let [different, unstored] = [0, 0];
    for (const [exercise, there] of answers) {
      if (store.unreadable(exercise)) {
        different += 1;
        continue;
      }
      const state = merged(this.stateOf(exercise), there);
      if (there.answer && state.answer !== there.answer) different += 1;
      this.set(exercise, state);
      if (!store.works) unstored += 1;
    }
    this.answered(); // Undo would now overwrite what was loaded
    announce();
    if (unstored) return `This browser could not store ${answersIn(unstored)}. Keep the file.`;
    const loaded = `Loaded ${answersIn(answers.length)}.`;
    if (!different) return loaded;
    return `${loaded} This browser already had a different answer for ${different}, and kept it.`;
  }

  set(exercise, state) {
    store.save(exercise, state);
    this.boxOf(exercise)?.restore(state);
  }

  boxOf(exercise) {
    return this.boxes.find((box) => box.exercise === exercise);
  }

  clear(exercises) {
    this.outcome.textContent = "";
    for (const exercise of exercises) {
      const state = this.stateOf(exercise);
      if (!isBlank(state)) this.cleared.set(exercise, state);
      this.set(exercise, BLANK);
    }
    this.show();
    announce();
  }

  putBack() {
    for (const [exercise, state] of this.cleared) this.set(exercise, state);
    this.first.focus(); // Undo is about to vanish
    this.answered();
    announce();
  }
}
