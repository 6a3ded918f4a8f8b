// How far the reader has come in each lesson, and where they should go next.

import { isRight, schemeFrom } from "./marking.js";
import { isBlank, store } from "./store.js";

/** Marks the stored answers afresh, as the lesson's own boxes do. */
function isDone({ answer, marked, checked }, key) {
  const answers = marked ? [...checked, answer] : checked;
  return answers.some((text) => isRight(text, schemeFrom(key)));
}

/**
 * A lesson with the number of its exercises that are `done`, and the index of the section `at`
 * which the reader stopped. That is -1 for the opening, and null if they have not begun.
 * Answers from a file or an earlier edition come with no place, so the last of them gives it.
 */
export function withProgress(lesson, places) {
  const exercises = lesson.exercises.map((x) => ({ ...x, state: store.load(x.name) }));
  const done = exercises.filter(({ state, key }) => isDone(state, key)).length;
  const lastTried = exercises.filter(({ state }) => !isBlank(state)).pop();
  const place = places.find(({ page }) => page === lesson.page);
  const read = place ? lesson.sections.findIndex(([id]) => id === place.section) : null;
  const at = read === null || read < 0 ? (lastTried?.section ?? read) : read;
  const allDone = done > 0 && done === exercises.length;
  return { ...lesson, done, at, allDone, finished: allDone && at >= lastTried.section };
}

/** The unfinished lessons from the one last read onwards, or else those that were passed by. */
export function onward(lessons, places) {
  const read = places.map(({ page }) => lessons.find((x) => x.page === page)).find(Boolean);
  const latest = read ?? lessons.filter((x) => x.at !== null).pop();
  const from = Math.max(lessons.indexOf(latest), 0);
  const ahead = lessons.slice(from).filter((x) => !x.finished);
  return ahead.length ? ahead : lessons.filter((x) => !x.finished);
}
