// A tooltip with the exact values of the point of a panel that is nearest to the pointer.

import { written } from "./axes.js";

const EVENTS = ["pointerenter", "pointermove", "pointerdown", "pointerleave"];

/** For each SVG, the way to make the tooltip of its latest drawing, and that layer once it is made. */
const tooltips = new WeakMap();

/** Most drawings are never pointed at, so Observable Plot makes the layer at first need. */
export function offerTooltip(svg, panel, scales, size) {
  if (tooltips.has(svg)) tooltips.get(svg)?.layer?.remove();
  else for (const type of EVENTS) svg.addEventListener(type, forward);
  tooltips.set(svg, panel.bare ? null : { make: () => tooltipLayer(panel, scales, size) });
}

function forward({ currentTarget: svg, type, clientX, clientY, pointerType, buttons }) {
  const tooltip = tooltips.get(svg);
  if (!tooltip) return;
  tooltip.layer ??= svg.appendChild(tooltip.make());
  tooltip.layer.dispatchEvent(new PointerEvent(type, { clientX, clientY, pointerType, buttons }));
}

function tooltipLayer(panel, scales, size) {
  const [across, up] = [scales.x, scales.y].map(({ domain }) => d3.extent(domain));
  const within = (value, [low, high]) => value !== null && value >= low && value <= high;
  const data = panel.marks
    .filter((mark) => ["line", "dots", "bars"].includes(mark.type))
    .flatMap((mark) => mark.x.map((x, i) => [x, mark.y[i], mark.label]))
    .filter(([x, y]) => within(x, across) && within(y, up));
  const reading = ({ label, ticks }, value) =>
    `${label}: ${new Map(ticks).get(value) ?? written(value)}`;
  const title = ([x, y, label]) =>
    [label, reading(panel.x, x), reading(panel.y, y)].join("\n").trim();
  const tip = Plot.tip(data, Plot.pointer({ title, lineWidth: size.width / 16 }));
  const axis = ({ type, domain, range }) => ({ type, domain, range, axis: null });
  const layer = Plot.plot({ ...size, x: axis(scales.x), y: axis(scales.y), marks: [tip] });
  layer.querySelector("style").remove();
  layer.style.cssText = "overflow: visible; font: inherit";
  // Plot reports each point as an input, which an explorer would take for a move of its controls.
  layer.addEventListener("input", (event) => event.stopPropagation());
  return layer;
}
