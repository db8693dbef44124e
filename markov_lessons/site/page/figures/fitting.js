// Fits a figure's panels into a box of a given size. Sizes here are in pixels at a type size of 16.
// Where the page's type is larger, each plot is stretched to match, with its ticks and its lines.

import { drawPanel } from "./panels.js";
import { build, part, patch } from "./patch.js";
import { domain } from "./plot/axes.js";
import { LABEL, plot } from "./plot.js";

const GAP = 16;
const ROW_GAP = 8;
/** The width at which a panel is designed, if it has a row to itself and if it shares one. */
const [WIDE, NARROW] = [720, 352];
/** Panels that would be smaller than this, with their words, are shown a page at a time. */
const MIN_WIDTH = 215;
const MIN_HEIGHT = 85;
/** The height that a plot's x-axis takes, and that each tick needs on its y-axis. */
const [X_AXIS, TICK] = [36, 13];
/** A diagram may also use the height of the axes' labels beside it. */
const AXIS_LABELS = 38;
/** A diagram's labels do not shrink with it, so it needs this share of the size of its design. */
const MIN_DIAGRAM = 0.65;
/** However much room there is, a plot is at most this many times as tall as its design. */
const MAX_STRETCH = 2.5;
/** What an arrangement's score loses for each wide panel that has to share its row. */
const SHARING_COST = 0.4;
/** Every division into rows is tried for this many panels or fewer. */
const MAX_SEARCHED = 6;

const designedWidth = (panel) => (panel.wide ? WIDE : NARROW);
const hasAxisLabels = (panel) => !panel.bare && panel.x.label && panel.y.label;
const natural = (panel) => panel.height - (panel.bare ? 0 : LABEL);

/** Roughly the height of a panel's title, legend and labels. */
function wordsHeight(panel, width) {
  const labels = panel.marks.filter((mark) => mark.label).map((mark) => mark.label);
  const lines = (length) => Math.ceil(length / width);
  const legend = lines(d3.sum(labels, (label) => 6.6 * label.length + 50));
  const axes = panel.bare
    ? 0
    : lines(6.4 * panel.x.label.length) + lines(6.4 * panel.y.label.length);
  return 19 * (lines(8 * panel.title.length) + Math.min(legend, labels.length) + axes);
}

/** The ways of cutting a list into runs. */
function divisions(items) {
  if (items.length === 0) return [[]];
  if (items.length > MAX_SEARCHED) {
    const runs = (size) => d3.range(0, items.length, size).map((i) => items.slice(i, i + size));
    return [1, 2, 3, 4].map(runs);
  }
  return items.flatMap((_, i) =>
    divisions(items.slice(i + 1)).map((rest) => [items.slice(0, i + 1), ...rest]),
  );
}

const widthIn = (row, width) => (width - GAP * (row.length - 1)) / row.length;

/** The height below which a plot of this width is hard to read. */
function leastHeight(panel, width) {
  const span = (name) => Math.abs(domain(panel, name).reduce((from, to) => to - from));
  const designed = Math.min(
    natural(panel),
    panel.equal ? (width * span("y")) / span("x") : Infinity,
  );
  // A wide diagram on a phone has been made as small as it can be already.
  if (panel.bare) return (panel.wide && width < MIN_DIAGRAM * WIDE ? 1 : MIN_DIAGRAM) * designed;
  const ticks = X_AXIS + TICK * (panel.y.ticks?.length ?? 0);
  return Math.max(Math.min(MIN_HEIGHT, 0.6 * designed), Math.min(ticks, designed));
}

/** Share `height` between the rows' plots: first what each needs, and then by its design. */
function plotHeights(rows, width, height) {
  const least = rows.map((row) => d3.max(row, (p) => leastHeight(p, widthIn(row, width))));
  const spare = height - d3.sum(least);
  const shares = spare < 0 ? least : rows.map((row) => d3.max(row, natural));
  return rows.map((row, r) =>
    Math.min(least[r] + (spare * shares[r]) / d3.sum(shares), MAX_STRETCH * d3.max(row, natural)),
  );
}

/** How well these rows use the box, and whether each of their panels is large enough to read. */
function judged(rows, width, height) {
  const words = d3.sum(rows, (row) => d3.max(row, (p) => wordsHeight(p, widthIn(row, width))));
  const heights = plotHeights(rows, width, height - words - ROW_GAP * (rows.length - 1));
  let [score, legible] = [0, true];
  rows.forEach((row, r) => {
    const [w, h] = [widthIn(row, width), Math.max(heights[r], 1)];
    for (const panel of row) {
      const ratios = [w / designedWidth(panel), h / natural(panel)].map(Math.log);
      // Room in one direction alone is worth something, except to a panel that keeps its shape.
      const weight = panel.equal ? 0.05 : 0.25;
      score += (1 - weight) * d3.min(ratios) + weight * d3.max(ratios);
      if (panel.wide && row.length > 1) score -= SHARING_COST;
      legible &&= w >= MIN_WIDTH && h >= leastHeight(panel, w);
    }
  });
  return { rows, score, legible };
}

/** The fewest pages on which every panel is legible. A page is a list of rows of panels. */
function arrange(panels, width, height, paged) {
  const best = (page) =>
    d3.greatest(
      divisions(page).map((rows) => judged(rows, width, height)),
      (a, b) => a.legible - b.legible || a.score - b.score,
    );
  const whole = best(panels);
  if (whole.legible || !paged) return [whole.rows];
  const usable = [...divisions(panels), panels.map((panel) => [panel])]
    .map((pages) => pages.map(best))
    .filter((pages) => pages.every(({ legible, rows }) => legible || rows.flat().length === 1));
  const score = (pages) => d3.sum(pages, (page) => page.score);
  const chosen = d3.least(usable, (a, b) => a.length - b.length || score(b) - score(a));
  return chosen.map((page) => page.rows);
}

const wordsOf = ({ title, bare, x, y, marks }) => [
  title,
  bare || [x.label, y.label],
  marks.map((mark) => mark.label).filter(Boolean),
];

/** For each container, how its panels were last arranged. */
const plans = new WeakMap();

/** The number of panels in each row of each page. It is kept while a slider moves. */
function planFor(container, panels, width, height) {
  const key = String([width, Math.round(height / 40), panels.length]);
  if (plans.get(container)?.key !== key) {
    const paged = "page" in container.dataset && (innerWidth < 800 || innerHeight < 600);
    const pages = arrange(panels, width, height, paged);
    const counts = pages.map((rows) => rows.map((row) => row.length));
    plans.set(container, { key, pages: counts, heights: new Map() });
  }
  return plans.get(container);
}

const rowOf = (page, drawn) => part("div", { class: "panel-row", "data-page": page }, drawn);

/** The height of each page without its plots. The drawing that is on show is left in place. */
function heightsOfWords(container, pages) {
  const bare = (row) => row.map((panel) => drawPanel(panel, part("i", {})));
  const style = "position: absolute; width: 100%";
  const probes = pages.map((rows, page) => {
    const parts = rows.map((row) => rowOf(page, bare(row)));
    return build(part("div", { style }, parts));
  });
  container.append(...probes);
  const heights = probes.map((probe) => probe.getBoundingClientRect().height);
  for (const probe of probes) probe.remove();
  return heights;
}

/**
 * Fill `container`, whose size is given in the screen's pixels. If it has a `data-page`, panels
 * that do not fit a small screen go on further pages, and only the rows with the same `data-page` are shown.
 */
export function fitPanels(container, panels, width, height) {
  const zoom = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  const [across, up] = [width / zoom, height / zoom];
  const waiting = [...panels];
  const plan = planFor(container, panels, across, up);
  const pages = plan.pages.map((page) => page.map((count) => waiting.splice(0, count)));
  // The plots share the height that the words leave. Measuring makes the browser lay out the page,
  // so it is done only for words that are new.
  const words = String(panels.map(wordsOf)).replace(/\d/g, "0");
  if (!plan.heights.has(words)) plan.heights.set(words, heightsOfWords(container, pages));
  const drawn = pages.flatMap((rows, page) => {
    const room = (height - 1 - plan.heights.get(words)[page]) / zoom - ROW_GAP * (rows.length - 1);
    return plotHeights(rows, across, room).map((each, r) => {
      const row = rows[r].map((panel) => {
        const own = each + (panel.bare && rows[r].some(hasAxisLabels) ? AXIS_LABELS : 0);
        return drawPanel(panel, stretched(panel, widthIn(rows[r], across), own, zoom));
      });
      return rowOf(page, row);
    });
  });
  patch(container, drawn);
  const { page } = container.dataset;
  if (page) showPage(container, Math.min(page, pages.length - 1));
}

function stretched(panel, width, height, zoom) {
  // A diagram that has room to spare is magnified whole, so that its labels keep their places.
  const spare = Math.min(height / natural(panel), width / designedWidth(panel));
  const extra = panel.bare ? Math.max(1, spare) : 1;
  const full = Math.max(height, 40) / extra + (panel.bare ? 0 : LABEL);
  const svg = plot({ ...panel, height: Math.floor(full) }, Math.floor(width / extra));
  for (const side of ["width", "height"]) svg.attributes[side] *= zoom * extra;
  return svg;
}

export function showPage(container, page) {
  container.dataset.page = page;
  for (const row of container.children) row.hidden = Number(row.dataset.page) !== page;
}
