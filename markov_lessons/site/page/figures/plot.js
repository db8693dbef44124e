// One panel as an SVG: its size and scales, and the parts that the files in plot/ draw.

import { part } from "./patch.js";
import { domain, drawAxes, ticks } from "./plot/axes.js";
import { drawMarks } from "./plot/marks.js";
import { offerTooltip } from "./plot/tooltip.js";

export { swatch } from "./plot/marks.js";

/** Pixels: the width of a character in a tick, and the room that keeps a dot on a limit whole. */
const LETTER = 7;
const INSET = 5;
/** Pixels: the height of a line in a tick. */
const LINE = 12;
/** The part of a panel's height that is left for the label under its x axis. */
export const LABEL = 24;

let clips = 0;

const longest = (labels) => LETTER * d3.max([...labels.values(), ""], (text) => text.length);

/** The size inside the margins. An equal panel gives up width or height to keep its shape. */
function innerSize(panel, domains, width, height) {
  if (!panel.equal) return [width, height];
  const [across, up] = [domains.x, domains.y].map(([from, to]) => Math.abs(to - from));
  const scale = Math.min(width / across, height / up);
  return [across * scale, up * scale];
}

/** Keep every kth tick, for the smallest k at which their texts do not touch. */
function thinned(labels, width) {
  const all = [...labels];
  const every = (k) => all.filter((_, i) => i % k === 0);
  const room = (a, b) => 0.45 * LETTER * (a[1].length + b[1].length) + 4;
  const touch = (k) => d3.pairs(every(k), room).some((need) => need > (k * width) / all.length);
  let k = 1;
  while (touch(k)) k++;
  return new Map(every(k));
}

/** Break a text at spaces, into lines of at most `letters` where its words allow. */
function wrapped(text, letters) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (`${lines.at(-1)} ${word}`.length > letters || lines.length === 0) lines.push(word);
    else lines.push(`${lines.pop()} ${word}`);
  }
  return lines;
}

/**
 * Fit the x axis's texts into `width`. A missing number can be inferred and a missing name cannot,
 * so names are wrapped, or else turned upright. `depth` is the height that they need beyond a line.
 */
function fitted(labels, width) {
  const [few, each] = [thinned(labels, width), width / labels.size];
  const names = [...labels.values()].some((text) => /\p{L}{2}/u.test(text));
  if (few.size === labels.size || !names || each < LINE) return { labels: few, depth: 0 };
  const letters = (each - 4) / (0.9 * LETTER);
  const broken = Array.from(labels, ([at, text]) => [at, wrapped(text, letters)]);
  if (broken.some(([, lines]) => lines.some((line) => line.length > letters))) {
    return { labels, upright: true, depth: longest(labels) - LINE };
  }
  const depth = LINE * (d3.max(broken, ([, lines]) => lines.length) - 1);
  return { labels: new Map(broken.map(([at, lines]) => [at, lines.join("\n")])), depth };
}

/** `apply` gives a value's place in pixels, or something not finite if the axis cannot show it. */
function scale({ log }, domain, range) {
  const place = (log ? d3.scaleLog : d3.scaleLinear)(domain, range);
  const apply = (value) => (value === null ? NaN : place(value));
  return { type: log ? "log" : "linear", domain, range, apply };
}

/** The marks of a panel with axes are cut off at the edges of `box`. */
function clipped(marks, id, { left, right, top, bottom }) {
  const rect = part("rect", { x: left, y: top, width: right - left, height: bottom - top });
  const cut = (mark) => part("g", { "clip-path": `url(#${id})` }, [mark]);
  return [part("clipPath", { id }, [rect]), ...marks.map(cut)];
}

/** A part for patch.js. Its SVG has a method `scale(name)`, for its "x" and its "y" axis. */
export function plot(panel, width) {
  const domains = { x: domain(panel, "x"), y: domain(panel, "y") };
  const up = ticks(panel.y, domains.y, panel.height / 55);
  const margins = panel.bare ? [0, 0, 0, 0] : [4, 12, 22, Math.max(34, longest(up) + 8)];
  const [marginTop, marginRight, marginBottom, marginLeft] = margins;
  const aside = marginLeft + marginRight + 2 * INSET;
  const above = marginTop + marginBottom + 2 * INSET;
  const room = panel.height - (panel.bare ? 0 : LABEL) - above;
  const [innerWidth, innerHeight] = innerSize(panel, domains, width - aside, room);
  const across = fitted(ticks(panel.x, domains.x, Math.max(3, innerWidth / 75)), innerWidth + 20);
  // The plot gives up the room for three lines of names. Longer ones make the panel taller.
  const extra = panel.equal ? across.depth : Math.max(0, across.depth - 2 * LINE);
  const size = { width: innerWidth + aside, height: innerHeight + above + extra };
  const [left, right] = [marginLeft, size.width - marginRight];
  const [top, bottom] = [marginTop, size.height - marginBottom - across.depth];
  const box = { left, right, top, bottom };
  const scales = {
    x: scale(panel.x, domains.x, [left + INSET, right - INSET]),
    y: scale(panel.y, domains.y, [bottom - INSET, top + INSET]),
  };
  const marks = drawMarks(panel.marks, scales, box);
  const attributes = {
    ...size,
    viewBox: `0 0 ${size.width} ${size.height}`,
    fill: "currentColor",
    "text-anchor": "middle",
    "aria-hidden": true,
  };
  return part("svg", attributes, (svg) => {
    svg.scale = (name) => scales[name];
    offerTooltip(svg, panel, scales, size);
    if (panel.bare) return marks;
    // A new id would make the browser work out the clipping of every mark again.
    svg.clipId ??= `plot-clip-${++clips}`;
    return [...drawAxes(scales, box, across, up), ...clipped(marks, svg.clipId, box)];
  });
}
