// An SVG chart with axes. Text is only ever set as text, never as markup.

import { upTo } from "./matrix.js";
import { short } from "./solver.js";

const DASHES = ["", "8 4", "9 3 2 3", "2 3", "12 3 2 3 2 3", "16 6"];
const TICKS_APART = 18; // pixels, on a short chart

export function element(tag, parent, attributes = {}, text = "") {
  const drawn = ["svg", "g", "path", "text", "circle"].includes(tag);
  const node = drawn
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  assign(node, attributes).textContent = text;
  return parent.appendChild(node);
}

export function assign(node, attributes) {
  for (const [name, value] of Object.entries(attributes))
    if (node.getAttribute(name) !== `${value}`) node.setAttribute(name, value);
  return node;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export const lineStyle = ([colour, dashes]) => ({
  stroke: `var(--hiv-${colour})`,
  "stroke-dasharray": DASHES[dashes],
});

function tickLabel(x) {
  const unit = [
    [1e9, "bn"],
    [1e6, "M"],
    [1e4, "k", 1e3],
  ].find(([from]) => Math.abs(x) >= from);
  return unit && Math.abs(x) < 1e12 ? short(x / (unit[2] ?? unit[0])) + unit[1] : short(x);
}

// An axis that covers the arrays in `lists`: its ticks, and where a value falls from 0 to 1.
function axis(lists, { log = false, exact = false, count = 5 }) {
  let low = log || exact ? Infinity : 0,
    high = exact || log ? -Infinity : 0;
  for (const list of lists)
    for (const x of list)
      if (Number.isFinite(x) && (x > 0 || !log)) {
        low = Math.min(low, x);
        high = Math.max(high, x);
      }
  if (log) {
    high = high > 0 ? Math.log10(high) : 0;
    low = low < Infinity ? Math.max(Math.log10(low), high - 10) : -1;
  }
  if (!(high - low > 1e-300)) [low, high] = Number.isFinite(low) ? [low, low + 1] : [0, 1];
  const rough = (high - low) / count,
    decade = 10 ** Math.floor(Math.log10(rough));
  const step = log
    ? Math.ceil(rough)
    : decade * [1, 2, 5, 10].find((m) => m * decade >= rough * 0.999);
  if (!exact)
    [low, high] = [Math.floor(low / step + 1e-9) * step, Math.ceil(high / step - 1e-9) * step];
  const first = Math.ceil(low / step - 1e-9),
    ticks = upTo(Math.floor(high / step + 1e-9) - first + 1);
  return {
    ticks: ticks.map((i) => (log ? 10 ** ((first + i) * step) : (first + i) * step)),
    place: (x) => ((log ? Math.max(Math.log10(Math.max(x, 0)), low - 1) : x) - low) / (high - low),
  };
}

export class Chart {
  constructor(parent, xlabel, ylabel, height) {
    Object.assign(this, {
      fullHeight: height,
      width: 320,
      left: 48,
      right: 16,
      top: 26,
      bottom: 38,
    });
    this.svg = element("svg", parent, {
      role: "img",
      "aria-label": `${ylabel} against ${xlabel}`,
    });
    this.grid = element("path", this.svg, { class: "hiv-grid" });
    this.zero = element("path", this.svg, { class: "hiv-zero" });
    this.labels = element("g", this.svg);
    element("text", this.svg, { x: 2, y: 13 }, ylabel);
    this.xlabel = element("text", this.svg, { x: "54%", "text-anchor": "middle" }, xlabel);
    this.area = element("svg", this.svg, { y: 0 }); // clips a log plot
    this.cursor = element("path", this.svg, { class: "hiv-zero" });
    this.setHeight(height);
  }

  setHeight(height) {
    this.height = height;
    assign(this.svg, { height });
    assign(this.xlabel, { y: height - 4 });
    assign(this.area, { height: height - this.bottom + 5 });
  }

  // Each of `lines` is { x, y, style, dots }. Nodes are reused from one frame to the next.
  draw(lines, xOptions = {}, yOptions = {}) {
    const { left, top } = this,
      right = this.width - this.right,
      bottom = this.height - this.bottom;
    const X = axis(xOptions.span ?? lines.map((line) => line.x), {
      count: this.width > 480 ? 8 : 5,
      ...xOptions,
    });
    const fitting = Math.max(2, Math.floor((bottom - top) / TICKS_APART));
    const count = Math.min(yOptions.count ?? 5, fitting);
    const Y = axis(yOptions.span ?? lines.map((line) => line.y), { ...yOptions, count });
    const px = (x) => Math.round(10 * (left + X.place(x) * (right - left))) / 10;
    const py = (y) => Math.round(10 * (bottom - Y.place(y) * (bottom - top))) / 10;
    const upright = (x) => `M${px(x)} ${top}V${bottom}`;
    const level = (y) => `M${left} ${py(y)}H${right}`;
    this.upright = upright;
    assign(this.grid, { d: [...X.ticks.map(upright), ...Y.ticks.map(level)].join("") });
    assign(this.zero, { d: xOptions.zero ? upright(0) : `M${left} ${top}V${bottom}H${right}` });
    const ticks = [
      ...X.ticks.map((x) => [x, { x: px(x), y: bottom + 16, "text-anchor": "middle" }]),
      ...Y.ticks.map((y) => [y, { x: left - 5, y: py(y) + 4, "text-anchor": "end" }]),
    ];
    refill(this.labels, "text", ticks, (node, [value, place]) =>
      setText(assign(node, place), tickLabel(value)),
    );
    refill(this.area, "path", lines, (node, line) =>
      assign(node, { ...line.style, d: trace(line, px, py) }),
    );
  }
}

function refill(parent, tag, items, update) {
  while (parent.children.length > items.length) parent.lastChild.remove();
  for (const [i, item] of items.entries()) update(parent.children[i] ?? element(tag, parent), item);
}

// A path through the points, less those that would not show. It breaks at an undefined value.
function trace({ x, y, dots }, px, py) {
  let d = "",
    pen = false,
    lastX = 0,
    lastY = 0;
  for (let i = 0; i < x.length; i++) {
    const a = px(x[i]),
      b = py(y[i]);
    if (!Number.isFinite(a + b)) pen = false;
    else if (dots) d += `M${a} ${b}h0`;
    else if (!pen || i === x.length - 1 || Math.abs(a - lastX) + Math.abs(b - lastY) > 2) {
      d += `${pen ? "L" : "M"}${a} ${b}`;
      pen = true;
      lastX = a;
      lastY = b;
    }
  }
  return d;
}
