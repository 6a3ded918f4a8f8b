// Keeps the reader's place. Maths, cells and explorers take shape only when they are near, so the
// place is a block of the text, and never a distance from the top of the page.
(() => {
  const KEY = `hiv-place ${location.pathname}`;
  const READERS_MOVES = ["wheel", "touchstart", "pointerdown", "keydown", "popstate"];
  const SETTLING = 1000; // milliseconds, after the page and its first maths have loaded

  const article = document.querySelector("article.bd-article");
  if (!article || !window.ResizeObserver) return;
  const blocks = [...article.querySelectorAll("section > :not(section)")];
  const folds = [...article.querySelectorAll("details")];
  const topOf = (block) => block.getBoundingClientRect().top;
  const inSection = (id) => blocks.filter((block) => block.parentElement.id === id);

  // The first block to start on the screen, or else the one that fills it.
  function blockInView() {
    const shown = blocks.filter((block) => block.offsetHeight);
    const above = shown.filter((block) => topOf(block) < 0);
    const next = shown[above.length];
    return next && topOf(next) < innerHeight ? next : above.pop();
  }

  function save() {
    const block = scrollY > 0 ? blockInView() : null;
    const section = block?.parentElement.id;
    const place = block && {
      section,
      index: inSection(section).indexOf(block),
      top: topOf(block),
      open: folds.map((fold) => fold.open),
    };
    try {
      sessionStorage.setItem(KEY, JSON.stringify(place || null));
    } catch (_) {} // with storage off, the browser's own guess stands
  }

  function saved() {
    try {
      return JSON.parse(sessionStorage.getItem(KEY));
    } catch (_) {
      return null;
    }
  }

  // Repeats `steady` in each frame, until the page has settled or the reader moves.
  function hold(steady) {
    let held = true;
    const release = () => {
      held = false;
    };
    function again() {
      if (!held) return;
      steady();
      requestAnimationFrame(again);
    }
    function loaded() {
      const maths = window.MathJax?.startup;
      Promise.resolve(maths?.promise).finally(() => setTimeout(release, SETTLING));
    }
    for (const move of READERS_MOVES)
      addEventListener(move, release, { once: true, passive: true });
    if (document.readyState === "complete") loaded();
    else addEventListener("load", loaded);
    again();
  }

  function restore({ section, index, top, open }) {
    const block = inSection(section)[index];
    if (!block) return;
    if (open.length === folds.length) for (const [i, fold] of folds.entries()) fold.open = open[i];
    hold(() => {
      if (Math.abs(topOf(block) - top) >= 1) scrollBy(0, topOf(block) - top);
    });
  }

  // What lies just above a link's target takes shape on arrival, and would push the target away.
  function arrive() {
    const target = article.querySelector(":target");
    if (!target) return;
    let expected = null;
    hold(() => {
      // The page may scroll for another reason, such as a search in it. That is not undone.
      if (expected !== null && Math.abs(topOf(target) - expected) > innerHeight) return;
      target.scrollIntoView();
      expected = topOf(target);
    });
  }

  // What other browsers do for themselves: when something above the screen grows, scroll as far.
  function anchor() {
    let block, depth, lastTop;
    function steady() {
      const grown = block?.offsetHeight ? topOf(block) + scrollY - depth : 0;
      // If the block has not moved on the screen, something else has already made up for it.
      if (Math.abs(grown) >= 1 && Math.abs(topOf(block) - lastTop) >= 1) scrollBy(0, grown);
      block = scrollY > 0 && blockInView();
      lastTop = block && topOf(block);
      depth = lastTop + scrollY;
    }
    const forget = () => {
      block = null;
    };
    addEventListener("click", forget); // a fold opens downwards, and a link leads elsewhere
    addEventListener("scroll", steady, { passive: true });
    new ResizeObserver(steady).observe(article);
  }

  addEventListener("pagehide", save);
  document.addEventListener("visibilitychange", save); // a phone may then discard the tab
  addEventListener("click", ({ target }) => {
    if (target.closest("a[href^='#']")) setTimeout(arrive);
  });
  const [visit] = performance.getEntriesByType("navigation");
  const place = saved();
  if (!visit || visit.type === "navigate")
    addEventListener("DOMContentLoaded", () => requestAnimationFrame(arrive));
  else if (place) restore(place);
  if (!CSS.supports("overflow-anchor", "auto")) anchor();
})();
