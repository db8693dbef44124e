// Lays out a figure's panels in rows, each with its title, legend and axis labels.

import { plot, swatch } from "./plot.js";

/** Below this width, in pixels, panels go one to a row. */
const TWO_ABREAST = 620;
const GAP = 16;

/** The rows of panels, drawn to fill `width` pixels. */
export function panelRows(panels, width) {
  return rows(panels, width >= TWO_ABREAST).map((row) => {
    const each = Math.floor((width - GAP * (row.length - 1)) / row.length);
    return make("div", "panel-row", ...row.map((panel) => drawPanel(panel, plot(panel, each))));
  });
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

/** Put a panel's words round its plot. They are HTML and not SVG, so that they wrap on a phone. */
export function drawPanel(panel, svg) {
  const labelled = panel.marks.filter((mark) => mark.label);
  const legend = labelled.map((mark) => make("span", "", swatch(mark), mark.label));
  return make(
    "div",
    panel.bare ? "panel bare" : "panel",
    make("div", "panel-title", panel.title),
    make("div", "legend", ...legend),
    make("div", "y-label", panel.bare ? "" : panel.y.label),
    svg,
    make("div", "x-label", panel.bare ? "" : panel.x.label),
  );
}

export function make(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}
