// Arranges a slide that has a figure or an explorer.

import { isTooTall } from "./flow.js";

const ZOOM = 1.85; // of an explorer's charts, whose labels are written for a page
const FEW_TICKS = 4; // along a chart that shares the slide, so that years do not touch
const TALL = 760; // px on a page, from which a figure is also shown in two halves, enlarged
const HALF = 0.6; // of its height, at least, so that what lies across the middle is whole in one
const WIDE = 1.75; // the shape from which a figure is larger above its caption than beside it

export function arrangeFigure(slide) {
  const image = slide.querySelector("img");
  const shape = image.getAttribute("width") / image.getAttribute("height");
  slide.classList.toggle("beside", shape < WIDE && slide.querySelector("figcaption") !== null);
  if (shape > 1 || image.getAttribute("height") < TALL) return;
  for (const half of ["bottom", "top"]) {
    const closer = slide.cloneNode(true);
    closer.querySelector("h2").append(` (${half} half)`);
    closer.querySelector("img").classList.add(half);
    closer.querySelector("img").style.setProperty("--shape", shape / HALF);
    slide.after(closer);
  }
}

// A chart sizes itself in the screen's pixels, but a slide is scaled to the screen. So size it here.
function fill(chart, view) {
  const { svg } = chart;
  chart.width = svg.parentNode.clientWidth / ZOOM;
  chart.height = svg.parentNode.clientHeight / ZOOM;
  svg.setAttribute("viewBox", `0 0 ${chart.width} ${chart.height}`);
  svg.querySelector(":scope > text:last-of-type").setAttribute("y", chart.height - 4);
  chart.area.setAttribute("height", chart.height - chart.bottom + 5);
  const label = svg.querySelector(":scope > text");
  if (label.getComputedTextLength() > chart.width - 4) {
    label.setAttribute("textLength", chart.width - 4);
    label.setAttribute("lengthAdjust", "spacingAndGlyphs");
  }
  if (!svg.onpointermove) return;
  svg.onpointermove = svg.onpointerdown = (event) => {
    const { left, width } = svg.getBoundingClientRect();
    const x = ((event.clientX - left) * chart.width) / width - chart.left;
    view.read(
      Math.round(((view.run.marks.length - 1) * x) / (chart.width - chart.left - chart.right)),
    );
  };
}

export function arrangeExplorer(slide) {
  const { view } = slide.querySelector("hiv-explorer.hiv-live") ?? {};
  if (!view) return; // its still picture shows
  view.observer.disconnect();
  const title = view.root.querySelector(".hiv-title");
  if (title) slide.querySelector("h2").replaceChildren(...title.childNodes);
  const box = (parent, name, ...inside) => {
    const made = Object.assign(document.createElement("div"), { className: name });
    made.append(...inside.filter(Boolean));
    return parent.appendChild(made);
  };
  const find = (name) => view.root.querySelector(name);
  const controls = box(view.root, "controls", find(".hiv-sliders"), find(".hiv-tools"));
  controls.classList.toggle("crowded", isTooTall(controls));
  const task = slide.querySelector(".part > p");
  if (task) controls.append(task);
  if (isTooTall(controls)) task?.remove();
  const results = box(view.root, "results", find(".hiv-status"), view.problem);
  const row = box(results, "charts");
  results.append(...[find(".hiv-legend"), view.tally, view.leading].filter(Boolean));
  const charts = [view.main, ...view.derived, view.phase, view.spectrum].filter(Boolean);
  row.dataset.count = charts.length;
  for (const chart of charts) {
    box(row, "chart", chart.svg);
    const draw = chart.draw.bind(chart);
    if (charts.length > 1) chart.draw = (lines, x, y) => draw(lines, { count: FEW_TICKS, ...x }, y);
  }
  new ResizeObserver(() => {
    for (const chart of charts) fill(chart, view);
    if (view.run) view.draw();
  }).observe(row);
}
