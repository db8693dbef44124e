// The shapes of the arrows in the editor, in pixels.

import { distance } from "./layout.js";

const SAMPLES = Array.from({ length: 81 }, (_, k) => k / 80);
const HEAD = 11;

const direction = (from, to) => Math.atan2(to.y - from.y, to.x - from.x);

export const towards = ({ x, y }, angle, length) => ({
  x: x + length * Math.cos(angle),
  y: y + length * Math.sin(angle),
});

/** The angle, of six, that is farthest from the directions to `neighbours`. Upwards wins a tie. */
export function freeAngle(centre, neighbours) {
  const room = (angle) =>
    Math.min(...neighbours.map((other) => 1 - Math.cos(angle - direction(centre, other))), 1);
  const angles = [-2, 2, -3, -1, 3, 1].map((eighths) => (eighths * Math.PI) / 4);
  return angles.reduce((best, angle) => (room(angle) > room(best) + 1e-6 ? angle : best));
}

/** The SVG paths of a line through the points and of its head, with its tip and label. */
function shape(points, label) {
  const tip = points.at(-1);
  const shaft = points.filter((point, k) => k === 0 || distance(point, tip) > 0.8 * HEAD);
  const back = direction(tip, shaft.at(-1));
  const head = [tip, towards(tip, back + 0.4, HEAD), towards(tip, back - 0.4, HEAD)];
  const path = (list) => `M${list.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
  return { line: path(shaft), head: `${path(head)}Z`, tip, label };
}

export function loop(centre, radius, angle) {
  const size = 0.6 * radius;
  const middle = towards(centre, angle, radius + 0.6 * size);
  const circle = SAMPLES.map((t) => towards(middle, angle + Math.PI * (1 + 2 * t), size));
  const outside = circle.filter((point) => distance(point, centre) > radius);
  return shape(outside, towards(middle, angle, size + 10));
}

/** An arrow bends to its left if it has an `opposite`, and further if one of `others` is in its way. */
export function arrow(from, to, radius, opposite = false, others = []) {
  const [angle, length] = [direction(from, to), distance(from, to)];
  const at = (t, bend) =>
    towards(towards(from, angle, t * length), angle - Math.PI / 2, 4 * t * (1 - t) * bend);
  const isClear = (bend) =>
    SAMPLES.every((t) => others.every((other) => distance(at(t, bend), other) > radius + 4));
  const least = opposite ? 16 : 0;
  const bend = [least, 1.8 * radius, 2.6 * radius].find(isClear) ?? least;
  const points = SAMPLES.map((t) => at(t, bend));
  const outside = points.filter((p) => Math.min(distance(p, from), distance(p, to)) > radius);
  // A long arrow's label is off centre, since two arrows often cross at their middles.
  const aside = length < 5 * radius ? 11 + 8 * Math.abs(Math.sin(angle)) : 0;
  const label = length > 8 * radius ? at(0.38, bend) : at(0.5, bend + aside);
  return shape(outside.length > 1 ? outside : points, label);
}
