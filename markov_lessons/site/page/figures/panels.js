// Lays out a figure's panels in rows, each with its title, legend and axis labels.

import { LABEL, plot, swatch } from "./plot.js";

/** Below this width, in pixels, panels go one to a row. */
const TWO_ABREAST = 620;
const GAP = 16;
/** However little room there is, a panel is this many pixels high. */
const MIN_HEIGHT = 110;

/** For each container that is filled, the height that its titles, legends and labels last took. */
const heightOfWords = new WeakMap();

/** The rows of panels, drawn to fill `width` pixels. */
export function panelRows(panels, width) {
  return rows(panels, width >= TWO_ABREAST).map((row) => {
    const each = Math.floor((width - GAP * (row.length - 1)) / row.length);
    return make("div", "panel-row", ...row.map((panel) => drawPanel(panel, each)));
  });
}

/** Fill `container` with the panels, all stretched by one factor so as to take `height` pixels. */
export function fitPanels(container, panels, width, height) {
  const tallest = (row) => d3.max(row, (panel) => panel.height);
  const natural = d3.sum(rows(panels, width >= TWO_ABREAST), tallest);
  const draw = (words) => {
    const stretched = panels.map((panel) => ({
      ...panel,
      height: Math.max(MIN_HEIGHT, Math.floor((panel.height * (height - words)) / natural)),
    }));
    container.replaceChildren(...panelRows(stretched, width));
    return measureWords(container, stretched);
  };
  // The words can be measured only once they are drawn, and they seldom change.
  const expected = heightOfWords.get(container) ?? 0;
  const words = draw(expected);
  heightOfWords.set(container, words);
  if (words !== expected) draw(words);
}

/** The height of the rows beyond the `height` of their panels, which includes an axis's label. */
function measureWords(container, panels) {
  const [first, last] = [container.firstChild, container.lastChild];
  const plots = d3.sum(container.children, (row) =>
    d3.max(row.querySelectorAll(".panel > svg"), (svg) => svg.clientHeight),
  );
  const labels = d3.sum(rows(panels, container.clientWidth >= TWO_ABREAST), (row) =>
    d3.min(row, (panel) => (panel.bare ? 0 : LABEL)),
  );
  return last.offsetTop + last.offsetHeight - first.offsetTop - plots - labels + 1;
}

function rows(panels, paired) {
  const result = [];
  for (const panel of panels) {
    const last = result.at(-1);
    if (paired && last?.length === 1 && !panel.wide && !last[0].wide) last.push(panel);
    else result.push([panel]);
  }
  return result;
}

/** The words are HTML and not SVG, so that they wrap on a phone. */
function drawPanel(panel, width) {
  const labelled = panel.marks.filter((mark) => mark.label);
  const legend = labelled.map((mark) => make("span", "", swatch(mark), mark.label));
  return make(
    "div",
    panel.bare ? "panel bare" : "panel",
    make("div", "panel-title", panel.title),
    make("div", "legend", ...legend),
    make("div", "y-label", panel.bare ? "" : panel.y.label),
    plot(panel, width),
    make("div", "x-label", panel.bare ? "" : panel.x.label),
  );
}

export function make(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}
