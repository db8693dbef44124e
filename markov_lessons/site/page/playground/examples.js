// The chains from which a reader can begin, by title. A first visit shows the first.

import { EMPTY, tidied } from "./sketch.js";

/** Each line is a state's name and then its row. */
function example(lines, more = {}) {
  const states = lines.map((line) => line.split(" ")).map(([name, ...row]) => ({ name, row }));
  return tidied({ ...EMPTY, states, ...more });
}

export const EXAMPLES = {
  Weather: example(["sun 2/3 1/6 1/6", "cloud 1/4 1/4 1/2", "rain 1/2 0 1/2"]),
  "Gambler's ruin": example(
    ["0 1 0 0 0 0", "1 3/5 0 2/5 0 0", "2 0 3/5 0 2/5 0", "3 0 0 3/5 0 2/5", "4 0 0 0 0 1"],
    { start: 2 },
  ),
  "Ehrenfest's urn": example(["0 0 1 0 0", "1 1/3 0 2/3 0", "2 0 2/3 0 1/3", "3 0 0 1 0"]),
  "Two closed classes": example(
    ["A 1/2 1/2 0 0 0", "B 1 0 0 0 0", "C 0 1/4 1/4 1/2 0", "D 0 0 0 0 1", "E 0 0 0 1 0"],
    { start: 2 },
  ),
  "A queue": example(["0 0 2 0 0", "1 3 0 2 0", "2 0 3 0 2", "3 0 0 3 0"], { kind: "rates" }),
};
