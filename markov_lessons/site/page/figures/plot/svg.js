// What the marks and the axes share: sharp lines, and texts.

import { part } from "../patch.js";

/** On a screen of ordinary density, a thin line is sharp only if it is moved by half a pixel. */
export const halfPixel = () => (devicePixelRatio > 1 ? 0 : 0.5);

/** For a text of n lines, how many ems below its place the first line stands. */
export const CENTRED = (n) => 0.82 - n / 2;
export const HANGING = () => 0.71;

export function textAt(place, text, firstBaseline) {
  const lines = String(text).split("\n");
  const y = (k) => `${(firstBaseline(lines.length) + k).toFixed(2)}em`;
  const spans = () => lines.map((line, k) => part("tspan", { x: 0, y: y(k) }, [line]));
  const attributes = { y: y(0), transform: `translate(${place})` };
  return part("text", attributes, lines.length > 1 ? spans() : lines);
}
