// What every item that the book keeps in localStorage needs.

// The book's own folder, above _static: a new edition has the same one, and another book does not.
export const BOOK = new URL("..", document.currentScript.src).pathname;

/** Storage may be switched off or full, and then even naming it throws. */
export function attempt(action, otherwise) {
  try {
    return action(window.localStorage);
  } catch {
    return otherwise;
  }
}
