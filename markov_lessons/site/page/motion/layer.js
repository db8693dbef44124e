// What the moving parts share: making SVG elements, and finding points on a panel.
//
// A part is a function of (part, stage) that adds its elements to `stage.layer`, and returns a
// function that draws a frame. A frame has the `time`, and `phase(times, k)`, which runs from 0 to
// 1 while the change that came at `times[k]` is being shown.

export const colour = (name) => `var(--ml-${name})`;
export const between = (from, to, share) => from + (to - from) * share;
export const clamped = (value, low = 0, high = 1) => Math.min(high, Math.max(low, value));
export const eased = (phase) => phase * phase * (3 - 2 * phase);
export const pair = ([x, y]) => `${x.toFixed(2)},${y.toFixed(2)}`;

export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/** Add an SVG element to `parent`. */
export function add(parent, tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return parent.appendChild(set(element, attributes));
}

/** From a scale's { apply, domain }, a function that gives a pixel and stops at the axis's ends. */
export function within({ apply, domain }) {
  const [low, high] = [Math.min(...domain), Math.max(...domain)];
  return Object.assign((value) => apply(clamped(value, low, high)), { low, high });
}
