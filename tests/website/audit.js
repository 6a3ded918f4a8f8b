// Runs axe on a whole page without its repeated work. Most of a lesson's elements are pieces of
// formulas and tokens of code, and axe would find the style and the place of every one.

const { axe } = window;
const MILD = ["minor", "moderate"];
// Whatever axe reads from an element, or from those behind it, to find its contrast.
const PAINT = `color -webkit-text-fill-color background-color background-image opacity text-shadow
  mix-blend-mode font-size font-weight top left transform`.split(/\s+/);
// What makes a formula more than glyphs of a fixed size.
const SPECIAL = "a, img, [href], [role=img], [tabindex], [style*=color], [width=full], mjx-utext";
const MAY_SCROLL = "div.math, table, .output";

const all = (selector) => [...document.querySelectorAll(selector)];
const hasOwnText = (node) =>
  [...node.childNodes].some((child) => child.nodeType === Node.TEXT_NODE && child.data.trim());

/** Gives two elements one number if they, and their ancestors in turn, are described alike. */
function sorter(describe) {
  const [kinds, known] = [new Map(), new Map()];
  return function kind(node) {
    if (node && !known.has(node)) {
      const name = `${kind(node.parentElement)} ${describe(node)}`;
      if (!kinds.has(name)) kinds.set(name, kinds.size);
      known.set(node, kinds.get(name));
    }
    return known.get(node);
  };
}

const markup = (node) =>
  `${node.tagName} ${node.getAttributeNames()} ${node.getAttribute("class")} ${node.style.cssText}`;

function paint(node) {
  const style = getComputedStyle(node);
  return PAINT.map((name) => style.getPropertyValue(name)).join();
}

/** The nodes that come after another of their kind. Axe passes over hidden ones and bare signs. */
function repeats(nodes) {
  const [kind, seen] = [sorter(markup), new Set()];
  return nodes.filter((node) => {
    const name = [kind(node), node.checkVisibility(), /\w\w/.test(node.textContent)].join();
    return seen.has(name) || !seen.add(name);
  });
}

function sizeInEms(node) {
  const em = Number.parseFloat(getComputedStyle(node).fontSize);
  const { width, height } = node.getBoundingClientRect();
  return { width: `${width / em}em`, height: `${height / em}em` };
}

/** Repeated tokens and formulas become their text. Other formulas keep their size and text. */
function simplify() {
  const formulas = all(".math > mjx-container").filter((x) => !x.querySelector(SPECIAL));
  const sizes = formulas.map((formula) => sizeInEms(formula.firstChild));
  const inProse = repeats(formulas.filter((formula) => !formula.closest(MAY_SCROLL)));
  const tokens = repeats(all(".highlight span").filter((span) => !span.childElementCount));
  for (const node of [...inProse, ...tokens]) node.replaceWith(node.textContent);
  formulas.forEach((formula, i) => {
    if (!formula.isConnected) return;
    // Axe knows that a box must scroll by the text beyond its edge.
    Object.assign(formula.firstChild.style, sizes[i], { textAlign: "right" });
    formula.firstChild.replaceChildren("x");
    const spoken = formula.querySelector("math");
    spoken.replaceChildren(spoken.textContent);
  });
  for (const code of all(".highlight")) code.normalize();
}

/** The serious faults. Text is not measured if other text in the very same paint has passed. */
async function faults() {
  const { rules, checks } = axe._audit;
  const [rule, check] = [rules.find(({ id }) => id === "color-contrast"), checks["color-contrast"]];
  const [{ matches }, { evaluate }] = [rule, check];
  const [kind, passed] = [sorter(paint), new Set()];
  // Whether the rule applies is slow to find too, so that question waits for the check.
  rule.matches = (node) => node.matches("input, select, textarea") || hasOwnText(node);
  check.evaluate = function (node, options, virtual, context) {
    if (passed.has(kind(node)) || !matches(node, virtual, context)) return true;
    let measured = false;
    const data = (found) => {
      measured = found.contrastRatio > 0; // hidden text passes without being measured
      this.data(found);
    };
    const result = evaluate.call({ ...this, data }, node, options, virtual, context);
    if (result && measured) passed.add(kind(node));
    return result;
  };
  const mild = rules.filter(({ impact }) => MILD.includes(impact));
  const { violations } = await axe.run({
    rules: Object.fromEntries(mild.map(({ id }) => [id, { enabled: false }])),
    resultTypes: ["violations"],
    selectors: false,
    preload: false,
  });
  [rule.matches, check.evaluate] = [matches, evaluate];
  return violations.flatMap(({ id, nodes }) =>
    nodes.slice(0, 3).map((node) => `${id}: ${node.html.slice(0, 120)}`),
  );
}

window.audit = { simplify, faults };
