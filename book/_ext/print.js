// Sets all the maths of the printed book. It configures MathJax, so it runs first.

/** Two formulas in three have appeared before, and a copy is much quicker than setting one. */
async function setEachOnce() {
  const [firsts, repeats] = [new Map(), []];
  for (const formula of document.querySelectorAll(".math")) {
    const first = firsts.get(formula.outerHTML);
    if (first) repeats.push([formula, first]);
    else firsts.set(formula.outerHTML, formula);
  }
  await window.MathJax.typesetPromise([...firsts.values()]);
  window.MathJax.typesetClear();
  for (const [formula, first] of repeats) formula.replaceWith(first.cloneNode(true));
}

/** All are measured before any is shrunk, so that the book is laid out only once more. */
function shrinkTheWide() {
  const boxes = [...document.querySelectorAll("mjx-container")];
  const overs = boxes.map((box) => box.firstChild.offsetWidth / box.closest("section").offsetWidth);
  boxes.forEach((box, i) => {
    if (overs[i] > 1) box.style.zoom = 0.98 / overs[i];
  });
}

window.MathJax = {
  chtml: { matchFontHeight: false, scale: 1.1 },
  options: {
    processHtmlClass: "math",
    enableMenu: false,
    menuOptions: { settings: { assistiveMml: false } },
  },
  startup: {
    async pageReady() {
      await setEachOnce();
      await document.fonts.ready;
      shrinkTheWide();
    },
  },
};
