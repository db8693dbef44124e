// Writes a sketch as text. page_python/playground/typed.py reads it back.

import { NONE } from "./sketch.js";

const quoted = (name) => (/^[\p{L}\p{N}_]+$/u.test(name) ? name : `"${name}"`);
const number = (weight) => (/^[-\w./%?]+$/.test(weight) ? weight : `"${weight}"`);

/** A generator's diagonal is left as a dash, since the other entries determine it. */
function asMatrix({ kind, states }) {
  const entry = (weight, diagonal) =>
    kind === "rates" && diagonal && weight === NONE ? "-" : number(weight);
  const table = [
    ["", ...states.map(({ name }) => quoted(name))],
    ...states.map(({ name, row }, i) => [quoted(name), ...row.map((w, j) => entry(w, i === j))]),
  ];
  const widths = table[0].map((_, j) => Math.max(...table.map((cells) => cells[j].length)));
  const padded = (cell, j) => (j === 0 ? cell.padEnd(widths[j]) : cell.padStart(widths[j]));
  return table.map((cells) => cells.map(padded).join("  ")).join("\n");
}

/** A state that no arrow leaves has a line to itself. */
function asArrows({ states }) {
  const lines = states.flatMap(({ name, row }) => {
    const arrows = row.flatMap((weight, j) =>
      weight === NONE ? [] : `${quoted(name)} -> ${quoted(states[j].name)}  ${number(weight)}`,
    );
    return arrows.length > 0 ? arrows : quoted(name);
  });
  return lines.join("\n");
}

export const asText = (sketch, form) => (form === "matrix" ? asMatrix : asArrows)(sketch);
