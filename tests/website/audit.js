// Runs axe on a whole page without its repeated work. Most of a lesson's elements are pieces of
// formulas and tokens of code, and axe would find the style and the place of every one.

const { axe } = window;
const MILD = ["minor", "moderate"];
// What axe reads to find the contrast of text: from its own element, and from those behind it.
const INK = ["color", "-webkit-text-fill-color", "text-shadow", "font-size", "font-weight"];
const GROUND = ["background-color", "background-image", "opacity", "mix-blend-mode"];
const PLACE = ["top", "left", "transform", "translate"];
const CLEAR_AND_IN_PLACE = /^rgba\(0, 0, 0, 0\),none,1,normal,(auto,auto|0px,0px),none,none$/;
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
      const [above, own] = [kind(node.parentElement), describe(node)];
      const name = `${above} ${own}`;
      if (!kinds.has(name)) kinds.set(name, kinds.size);
      known.set(node, own ? kinds.get(name) : above); // one with no description adds nothing
    }
    return known.get(node);
  };
}

const markup = (node) =>
  `${node.tagName} ${node.getAttributeNames()} ${node.getAttribute("class")} ${node.style.cssText}`;

function styles(node, names) {
  const style = getComputedStyle(node);
  return names.map((name) => style.getPropertyValue(name)).join();
}

const ground = (node) => styles(node, [...GROUND, ...PLACE]).replace(CLEAR_AND_IN_PLACE, "");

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
  for (const place of all("wbr")) place.replaceWith("\u200b"); // where a line may still break
  for (const code of all(".highlight")) code.normalize();
}

/** The serious faults. Text is not measured if other text in the very same paint has passed. */
async function faults() {
  const { rules, checks } = axe._audit;
  const [rule, check] = [rules.find(({ id }) => id === "color-contrast"), checks["color-contrast"]];
  const [{ matches }, { evaluate }] = [rule, check];
  const [kind, passed] = [sorter(ground), new Set()];
  // Whether the rule applies is slow to find too, so that question waits for the check.
  rule.matches = (node) => node.matches("input, select, textarea") || hasOwnText(node);
  check.evaluate = function (node, options, virtual, context) {
    const paint = `${kind(node)} ${styles(node, INK)}`;
    if (passed.has(paint) || !matches(node, virtual, context)) return true;
    let measured = false;
    const data = (found) => {
      measured = found.contrastRatio > 0; // hidden text passes without being measured
      this.data(found);
    };
    const result = evaluate.call({ ...this, data }, node, options, virtual, context);
    if (result && measured) passed.add(paint);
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
