// The Observable Plot adapter: one panel as an SVG. figures.css gives each named colour its shade.

import { domain, drawAxes, ticks } from "./axes.js";
import { offerTooltip } from "./tooltip.js";

/** Dashes grow with the width of the line, so that thin dots are visible and thick dashes apart. */
const DASHES = {
  dashed: (width) => `${2 + 2 * width} ${2 + 1.5 * width}`,
  dotted: (width) => `0.5 ${1.5 + 1.5 * width}`,
};
const SYMBOLS = { circle: "circle", square: "square", diamond: "diamond2", triangle: "triangle" };
/** Pixels: the width of a character in a tick, and the room that keeps a dot on a limit whole. */
const LETTER = 7;
const INSET = 5;
/** The part of a panel's height that is left for the label under its x axis. */
export const LABEL = 24;

const shade = (mark) => `var(--ml-${mark.colour})`;
const dashes = (mark) => DASHES[mark.dash]?.(mark.width ?? 1) ?? null;
const stroke = (mark) => ({
  stroke: shade(mark),
  strokeDasharray: dashes(mark),
  strokeLinecap: "round",
});
const longest = (labels) => LETTER * d3.max([...labels.values(), ""], (text) => text.length);

/** How each type of mark is drawn. `foot` is where a bar begins. */
const MARKS = {
  line: (mark, { x, y }) =>
    Plot.line(x, {
      x,
      y,
      ...stroke(mark),
      strokeWidth: mark.width,
      curve: mark.steps ? "step-after" : "linear",
    }),
  dots: (mark, { x, y }) =>
    Plot.dot(x, {
      x,
      y,
      r: mark.radius,
      symbol: SYMBOLS[mark.symbol],
      ...(mark.hollow ? stroke(mark) : { fill: shade(mark) }),
    }),
  bars: (mark, { x, y }, foot) =>
    Plot.rect(x, {
      x1: (at) => at - mark.width / 2,
      x2: (at) => at + mark.width / 2,
      y1: foot,
      y2: y,
      fill: shade(mark),
      fillOpacity: 0.7,
    }),
  rule: (mark) => (mark.axis === "x" ? Plot.ruleX : Plot.ruleY)([mark.at], stroke(mark)),
  shapes: (mark) =>
    Plot.line(
      mark.polygons.flatMap((corners, n) => corners.map(([x, y]) => [x, y, n])),
      {
        z: (corner) => corner[2],
        curve: "linear-closed",
        fill: shade(mark),
        fillOpacity: mark.opacity,
        stroke: mark.outline ? shade(mark) : "none",
        strokeWidth: 1.2,
      },
    ),
  text: (mark, { x, y }) =>
    Plot.text(x, {
      x,
      y,
      text: mark.text,
      fontSize: mark.size,
      fill: shade(mark),
      ...(mark.halo && { stroke: "var(--ml-paper)", strokeWidth: 3 }),
    }),
};

/** A mark's points. One that a logarithmic axis cannot show leaves a gap. */
function points(mark, panel) {
  const along = (name) =>
    mark[name]?.map((v) => (v === null || (panel[name].log && v <= 0) ? NaN : v));
  return { x: along("x"), y: along("y") };
}

/** The size inside the margins. An equal panel gives up width or height to keep its shape. */
function innerSize(panel, domains, width, height) {
  if (!panel.equal) return [width, height];
  const [across, up] = [domains.x, domains.y].map(([from, to]) => Math.abs(to - from));
  const scale = Math.min(width / across, height / up);
  return [across * scale, up * scale];
}

/** Keep every kth tick, for the smallest k at which their texts do not touch. */
function thinned(labels, width) {
  const k = Math.ceil((labels.size * (longest(labels) * 0.9 + 4)) / width);
  return new Map([...labels].filter((_, i) => i % k === 0));
}

export function plot(panel, width) {
  const domains = { x: domain(panel, "x"), y: domain(panel, "y") };
  const up = ticks(panel.y, domains.y, panel.height / 55);
  const margins = panel.bare ? [0, 0, 0, 0] : [4, 12, 22, Math.max(34, longest(up) + 8)];
  const [marginTop, marginRight, marginBottom, marginLeft] = margins;
  const aside = marginLeft + marginRight + 2 * INSET;
  const above = marginTop + marginBottom + 2 * INSET;
  const room = panel.height - (panel.bare ? 0 : LABEL) - above;
  const [innerWidth, innerHeight] = innerSize(panel, domains, width - aside, room);
  const across = thinned(ticks(panel.x, domains.x, Math.max(3, innerWidth / 75)), innerWidth + 20);
  const scale = (name) => ({ type: panel[name].log ? "log" : "linear", domain: domains[name] });
  const frame = {
    width: innerWidth + aside,
    height: innerHeight + above,
    marginTop,
    marginRight,
    marginBottom,
    marginLeft,
    inset: INSET,
    axis: null,
    x: scale("x"),
    y: scale("y"),
  };
  const foot = panel.y.log ? d3.min(domains.y) : 0;
  const marks = panel.marks.map((mark, k) =>
    numbered(MARKS[mark.type](mark, points(mark, panel), foot), k),
  );
  const svg = Plot.plot({ ...frame, clip: !panel.bare, marks });
  // A new stylesheet would make the browser restyle the whole page, so figures.css has these rules.
  svg.querySelector("style").remove();
  svg.ariaHidden = true;
  if (!panel.bare) drawAxes(svg, frame, across, up);
  offerTooltip(svg, panel, frame, width);
  return svg;
}

/** Give the element that Plot draws for the kth mark `data-mark="k"`. */
function numbered(mark, k) {
  const render = mark.render.bind(mark);
  mark.render = (...parameters) => {
    const element = render(...parameters);
    element?.setAttribute("data-mark", k);
    return element;
  };
  return mark;
}

/** The small picture of a mark in a legend. */
export function swatch(mark) {
  const svg = d3.create("svg").attr("viewBox", "-12 -7 24 14").attr("width", 24).attr("height", 14);
  const path = svg.append("path").attr("stroke", shade(mark)).attr("fill", shade(mark));
  if (mark.type === "dots") {
    const symbol = { ...d3, symbolDiamond: d3.symbolDiamond2 }[
      `symbol${mark.symbol[0].toUpperCase()}${mark.symbol.slice(1)}`
    ];
    path.attr("d", d3.symbol(symbol, 45)).attr("fill-opacity", mark.hollow ? 0 : 1);
  } else if (mark.dash) {
    path.attr("d", "M-11,0H11").attr("stroke-width", mark.width ?? 1);
    path.attr("stroke-dasharray", dashes(mark)).attr("stroke-linecap", "round");
  } else {
    path.attr("d", "M-8,-5h16v10h-16z").attr("fill-opacity", mark.opacity ?? 0.7);
    path.attr("stroke-width", mark.outline ? 1 : 0);
  }
  return svg.node();
}
