// The reader's route, and the section last read in each lesson. docs/exercises.md has the format.

import { attempt, BOOK } from "./storage.js";

const READER_VERSION = 1;
const READER = `hivlib-reader ${BOOK}`;

const record = () => attempt((storage) => JSON.parse(storage.getItem(READER)), null);
const isPlace = (place) => typeof place?.page === "string" && typeof place.section === "string";

/** Gives {route, places}, with the latest place first. */
export function loadReader() {
  const saved = record();
  const { route, places } = saved?.version === READER_VERSION ? saved : {};
  return {
    route: typeof route === "string" ? route : "",
    places: Array.isArray(places) ? places.filter(isPlace) : [],
  };
}

/** Says whether the change was stored. What a later edition wrote is left alone. */
export function saveReader(change) {
  if (record()?.version > READER_VERSION) return false;
  const text = JSON.stringify({ version: READER_VERSION, ...loadReader(), ...change });
  return attempt((storage) => {
    storage.setItem(READER, text);
    return true;
  }, false);
}
