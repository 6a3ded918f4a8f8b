// Notes the section that is being read, for the welcome page's "Continue".

import { loadReader, saveReader } from "./reader.js";

const PAUSE = 500; // milliseconds without scrolling

function note(page) {
  const sections = [...document.querySelectorAll("article section section[id]")];
  const begun = (x) => x.offsetHeight && x.getBoundingClientRect().top < innerHeight / 3;
  const { places } = loadReader();
  const before = places.find((place) => place.page === page);
  // Going back to the top, as for the menu, does not lose the place.
  const section = sections.filter(begun).pop()?.id ?? before?.section ?? "";
  saveReader({ places: [{ page, section }, ...places.filter((place) => place.page !== page)] });
}

/** Only scrolling counts as reading, so a lesson that is merely open in a tab moves nothing. */
export function keepBookmark(page) {
  let timer = null;
  function flush() {
    if (timer === null) return;
    clearTimeout(timer);
    timer = null;
    note(page);
  }
  addEventListener("scroll", () => {
    clearTimeout(timer);
    timer = setTimeout(flush, PAUSE);
  });
  addEventListener("pagehide", flush);
  document.addEventListener("visibilitychange", flush);
}
