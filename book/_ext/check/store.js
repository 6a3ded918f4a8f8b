// A reader's answers, in localStorage. docs/exercises.md describes the format.

import { attempt, BOOK } from "./storage.js";

const VERSION = 1;
const PREFIX = `hivlib-answer ${BOOK} `;

export const BLANK = { answer: "", marked: false, checked: [] };
export const isBlank = ({ answer, checked }) => !answer && !checked.length;
export const isText = (value) => typeof value === "string";

export const store = {
  works: attempt((storage) => storage.length >= 0, false),

  /** Gives {answer, marked, checked}. No verdict is kept, so a corrected key marks them afresh. */
  load(exercise) {
    const saved = attempt((storage) => JSON.parse(storage.getItem(PREFIX + exercise)), null);
    if (saved?.version !== VERSION || !isText(saved.answer)) return BLANK;
    const checked = Array.isArray(saved.checked) ? saved.checked.filter(isText) : [];
    return { answer: saved.answer, marked: Boolean(saved.marked), checked };
  },

  save(exercise, state) {
    const record = JSON.stringify({ version: VERSION, ...state });
    this.works = attempt((storage) => {
      if (isBlank(state)) storage.removeItem(PREFIX + exercise);
      else storage.setItem(PREFIX + exercise, record);
      return true;
    }, false);
  },

  /** An item that is damaged, or that a later edition wrote. */
  unreadable(exercise) {
    const exists = attempt((storage) => storage.getItem(PREFIX + exercise) !== null, false);
    return exists && this.load(exercise) === BLANK;
  },

  /** Whether the browser has promised never to delete the answers by itself. It may be asked to. */
  async promised(ask = false) {
    try {
      return await (ask ? navigator.storage.persist() : navigator.storage.persisted());
    } catch {
      return false;
    }
  },

  /** The exercises of this book that have an answer. */
  exercises() {
    const names = attempt((storage) => Object.keys(storage), []);
    return names.filter((name) => name.startsWith(PREFIX)).map((name) => name.slice(PREFIX.length));
  },
};
