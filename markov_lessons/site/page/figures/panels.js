// Lays out a figure's panels in rows, each with its title, legend and axis labels.

import { build, part } from "./patch.js";
import { plot, swatch } from "./plot.js";

/** Below this width, in pixels, panels go one to a row. */
const TWO_ABREAST = 620;
const GAP = 16;

const box = (tag, className, ...children) => part(tag, { class: className }, children);

/** The rows of panels, as new elements that fill `width` pixels. */
export const panelRows = (panels, width) => rowParts(panels, width).map((row) => build(row));

/** The same rows, as parts for patch.js. */
export function rowParts(panels, width) {
  return rows(panels, width >= TWO_ABREAST).map((row) => {
    const each = Math.floor((width - GAP * (row.length - 1)) / row.length);
    return box("div", "panel-row", ...row.map((panel) => drawPanel(panel, plot(panel, each))));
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
  const legend = labelled.map((mark) => box("span", "", swatch(mark), mark.label));
  return box(
    "div",
    panel.bare ? "panel bare" : "panel",
    box("div", "panel-title", panel.title),
    box("div", "legend", ...legend),
    box("div", "y-label", panel.bare ? "" : panel.y.label),
    svg,
    box("div", "x-label", panel.bare ? "" : panel.x.label),
  );
}
