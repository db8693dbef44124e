// The range and ticks of an axis, how its numbers are written, and its grid.

import { part } from "../patch.js";
import { CENTRED, HANGING, halfPixel, textAt } from "./svg.js";

const PADDING = 0.04;
/** Pixels between the plot and the text of a tick. */
const TICK_GAP = 5;
const RAISED = { "-": "⁻", ...Array.from("⁰¹²³⁴⁵⁶⁷⁸⁹") };

/** A format takes longer to make than to use, so one is kept for each number of digits. */
const formats = [];

const power = (exponent) => `10${Array.from(String(exponent), (c) => RAISED[c]).join("")}`;

/** `value` to so many significant figures, as 0.25, 12,000 or 3×10⁻⁸. */
export function written(value, digits = 12) {
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  if (value === 0 || (exponent >= -3 && exponent < 6)) {
    formats[digits] ??= d3.format(`,.${digits}~r`);
    return formats[digits](value);
  }
  const factor = { 1: "", "-1": "−" }[mantissa] ?? `${String(mantissa).replace("-", "−")}×`;
  return factor + power(exponent);
}

/** Every coordinate along the axis `name` that must be in view. */
function coordinates(marks, name) {
  return marks.flatMap((mark) => {
    if (mark.type === "rule") return mark.axis === name ? [mark.at] : [];
    if (mark.type === "shapes") return mark.polygons.flat().map(([x, y]) => (name === "x" ? x : y));
    if (mark.type !== "bars") return mark[name];
    if (name === "y") return [0, ...mark.y];
    return mark.x.flatMap((x) => [x - mark.width / 2, x + mark.width / 2]);
  });
}

export function domain(panel, name) {
  const { limits, log } = panel[name];
  if (limits) return limits;
  const values = coordinates(panel.marks, name).filter((v) => v !== null && (!log || v > 0));
  const [low = 0, high = 1] = d3.extent(log ? values.map(Math.log10) : values);
  const margin = PADDING * (high - low) || (log ? 0.5 : Math.abs(low) / 10 || 0.5);
  if (log) return [Math.max(low - margin, -323), Math.min(high + margin, 308)].map((e) => 10 ** e);
  return [low === 0 && high > 0 ? 0 : low - margin, high + margin];
}

/** About `count` ticks, as a map from each place to its text. */
export function ticks(axis, range, count) {
  const [low, high] = d3.extent(range);
  if (axis.ticks) return new Map(axis.ticks.filter(([at]) => low <= at && at <= high));
  const places = axis.log ? logTicks(low, high, count) : d3.ticks(low, high, count);
  const kept = axis.whole ? places.filter(Number.isInteger) : places;
  const powers = axis.log && kept.every((at) => /^1e/.test(at.toExponential()));
  const plain = !powers || (low > 1e-4 && high < 1e5);
  const text = (at) => (plain || at === 1 ? written(at) : power(Math.round(Math.log10(at))));
  return new Map(kept.map((at) => [at, text(at)]));
}

function logTicks(low, high, count) {
  const [first, last] = [Math.log10(low), Math.log10(high)];
  if (last - first < 0.7) return d3.ticks(low, high, count);
  const few = last - first < 2;
  const exponents = few ? d3.range(Math.floor(first), last + 1) : d3.ticks(first, last, count);
  return exponents
    .filter(Number.isInteger)
    .flatMap((exponent) => (few ? [1, 2, 5] : [1]).map((digit) => Number(`${digit}e${exponent}`)))
    .filter((at) => low <= at && at <= high);
}

/** The grid lines and the ticks' texts. `across.labels` and `up` map places to texts. */
export function drawAxes(scales, { left, right, top, bottom }, across, up) {
  const placed = (labels, { apply }) => Array.from(labels, ([at, text]) => [apply(at), text]);
  const [xs, ys] = [placed(across.labels, scales.x), placed(up, scales.y)];
  const half = halfPixel();
  const grid = (name, shift, lines) =>
    part(
      "g",
      {
        "aria-label": `${name}-grid`,
        stroke: "currentColor",
        "stroke-opacity": 0.1,
        transform: `translate(${shift})`,
      },
      lines.map(([x1, x2, y1, y2]) => part("line", { x1, x2, y1, y2 })),
    );
  const texts = (name, anchor, shift, labels) =>
    part(
      "g",
      {
        "aria-label": `${name}-axis tick label`,
        "text-anchor": anchor,
        "font-variant": "tabular-nums",
        transform: `translate(${shift})`,
      },
      labels,
    );
  const rows = ys.map(([y]) => [left, right, y, y]);
  const columns = xs.map(([x]) => [x, x, top, bottom]);
  const beside = ys.map(([y, text]) => textAt([left, y], text, CENTRED));
  const below = xs.map(([x, text]) => {
    const label = textAt([x, bottom], text, across.upright ? CENTRED : HANGING);
    if (across.upright) label.attributes.transform += " rotate(-90)";
    return label;
  });
  return [
    grid("y", [0, half], rows),
    texts("y", "end", [half - TICK_GAP, half], beside),
    grid("x", [half, 0], columns),
    texts("x", across.upright ? "end" : "middle", [half, half + TICK_GAP], below),
  ];
}
