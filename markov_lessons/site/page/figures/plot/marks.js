// Draws each type of mark, and its picture in a legend. figures.css gives each colour its shade.

import { part } from "../patch.js";
import { CENTRED, halfPixel, textAt } from "./svg.js";

/** Dashes grow with the width of the line, so that thin dots are visible and thick dashes apart. */
const DASHES = {
  dashed: (width) => `${2 + 2 * width} ${2 + 1.5 * width}`,
  dotted: (width) => `0.5 ${1.5 + 1.5 * width}`,
};
const SYMBOLS = { circle: "Circle", square: "Square", diamond: "Diamond2", triangle: "Triangle" };

const shade = (mark) => `var(--ml-${mark.colour})`;
const dashes = (mark) => DASHES[mark.dash]?.(mark.width ?? 1) ?? null;
const symbol = (mark, area) => d3.symbol(d3[`symbol${SYMBOLS[mark.symbol]}`], area)();
const stroke = (mark, width) => ({
  fill: "none",
  stroke: shade(mark),
  "stroke-width": width,
  "stroke-dasharray": dashes(mark),
  "stroke-linecap": "round",
});

/** A point that is missing, or that a logarithmic axis cannot show, leaves a gap. */
const isShown = (point) => Number.isFinite(point[0]) && Number.isFinite(point[1]);
const pixels = (mark, { x, y }) => mark.x.map((at, i) => [x.apply(at), y.apply(mark.y[i])]);
const path = (points, curve) =>
  part("path", { d: d3.line().curve(curve).defined(isShown)(points) });

/** For each type of mark, the attributes and the children of its group. */
const MARKS = {
  line: (mark, scales) => [
    { ...stroke(mark, mark.width), "stroke-linejoin": "round" },
    [path(pixels(mark, scales), mark.steps ? d3.curveStepAfter : d3.curveLinear)],
  ],

  dots(mark, scales) {
    const [r, d] = [mark.radius, symbol(mark, Math.PI * mark.radius ** 2)];
    const dot = ([cx, cy]) =>
      mark.symbol === "circle"
        ? part("circle", { cx, cy, r })
        : part("path", { transform: `translate(${cx},${cy})`, d });
    return [
      mark.hollow ? stroke(mark, 1.5) : { fill: shade(mark) },
      pixels(mark, scales).filter(isShown).map(dot),
    ];
  },

  bars(mark, scales) {
    const { x, y } = scales;
    const foot = y.apply(y.type === "log" ? d3.min(y.domain) : 0);
    const bars = pixels(mark, scales).flatMap((point, i) => {
      if (!isShown(point)) return [];
      const [from, to] = [-0.5, 0.5].map((side) => x.apply(mark.x[i] + side * mark.width));
      if (!isShown([from, to])) return [];
      const [width, height] = [Math.abs(to - from), Math.abs(foot - point[1])];
      return part("rect", { x: Math.min(from, to), y: Math.min(foot, point[1]), width, height });
    });
    return [{ fill: shade(mark), "fill-opacity": 0.7, transform: null }, bars];
  },

  rule(mark, scales, { left, right, top, bottom }) {
    const at = scales[mark.axis].apply(mark.at);
    const upright = mark.axis === "x";
    const [x1, x2, y1, y2] = upright ? [at, at, top, bottom] : [left, right, at, at];
    const shift = upright ? [halfPixel(), 0] : [0, halfPixel()];
    return [
      { ...stroke(mark, 1), transform: `translate(${shift})` },
      Number.isFinite(at) ? [part("line", { x1, x2, y1, y2 })] : [],
    ];
  },

  shapes: (mark, { x, y }) => [
    {
      fill: shade(mark),
      "fill-opacity": mark.opacity,
      stroke: mark.outline ? shade(mark) : null,
      "stroke-width": 1.2,
      "stroke-linejoin": "round",
    },
    mark.polygons.map((corners) =>
      path(
        corners.map((corner) => [x.apply(corner[0]), y.apply(corner[1])]),
        d3.curveLinearClosed,
      ),
    ),
  ],

  text: (mark, scales) => [
    {
      fill: shade(mark),
      "font-size": mark.size,
      ...(mark.halo && {
        stroke: "var(--ml-paper)",
        "stroke-width": 3,
        "stroke-linejoin": "round",
        "paint-order": "stroke",
      }),
    },
    pixels(mark, scales).flatMap((point, i) =>
      isShown(point) && mark.text[i] ? textAt(point, mark.text[i], CENTRED) : [],
    ),
  ],
};

/** One group for each mark, of which the kth has `data-mark="k"`. */
export function drawMarks(marks, scales, box) {
  const transform = `translate(${halfPixel()},${halfPixel()})`;
  return marks.map((mark, k) => {
    const [attributes, children] = MARKS[mark.type](mark, scales, box);
    return part("g", { "data-mark": k, transform, ...attributes }, children);
  });
}

/** The small picture of a mark in a legend. */
export function swatch(mark) {
  const picture = part("path", { stroke: shade(mark), fill: shade(mark), ...outline(mark) });
  return part("svg", { viewBox: "-12 -7 24 14", width: 24, height: 14 }, [picture]);
}

function outline(mark) {
  if (mark.type === "dots") return { d: symbol(mark, 45), "fill-opacity": mark.hollow ? 0 : 1 };
  if (mark.dash) return { d: "M-11,0H11", ...stroke(mark, mark.width ?? 1) };
  return {
    d: "M-8,-5h16v10h-16z",
    "fill-opacity": mark.opacity ?? 0.7,
    "stroke-width": mark.outline ? 1 : 0,
  };
}
