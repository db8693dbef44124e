// A sketch as the query of an address. docs/playground.md gives the format.

import { isFree } from "./layout.js";
import { isSeed, KINDS, MAX_STATES, nameProblem, names, weightProblem } from "./sketch.js";

const FORMAT = 1;

const escaped = (text) => encodeURIComponent(text).replaceAll("%2F", "/").replaceAll("%20", "+");

/** The kind comes last, so that an address that has been cut short is never taken for whole. */
export function toQuery({ kind, states, start, seed }) {
  const fields = [
    ["chain", FORMAT],
    ...states.flatMap(({ name, x, y, row }) => [
      ["state", `${x} ${y} ${name}`],
      ["row", row.join(" ")],
    ]),
    ["start", start],
    ["seed", seed],
    ["kind", kind],
  ];
  return `?${fields.map(([name, value]) => `${name}=${escaped(value)}`).join("&")}`;
}

function check(holds, cause) {
  if (!holds) throw new Error(`It is damaged: ${cause}. Ask for the whole address again.`);
}

/** The sketch in a query, or null if it has none. Throws an error that says why one is refused. */
export function fromQuery(query) {
  const fields = new URLSearchParams(query);
  if (!["chain", "state", "row"].some((name) => fields.has(name))) return null;
  const [format, kind, start, seed] = ["chain", "kind", "start", "seed"].map((k) => fields.get(k));
  check(/^[1-9]\d{0,5}$/.test(format), "it does not give its format");
  if (Number(format) > FORMAT) {
    throw new Error(
      `It is in format ${format}, from a later version of the book, and this one reads format ` +
        `${FORMAT}. Reload the page while online, or open it in the book where it was made.`,
    );
  }
  check(KINDS.includes(kind), "its end is missing or altered");
  const [places, rows] = [fields.getAll("state"), fields.getAll("row")];
  check(places.length <= MAX_STATES, `it has more than ${MAX_STATES} states`);
  check(rows.length === places.length, "it does not have one row for each state");
  const states = [];
  for (const [i, text] of places.entries()) {
    const [, x, y, name = ""] = /^(\d+) (\d+) (.*)$/.exec(text) ?? [];
    const state = { name, x: Number(x), y: Number(y), row: rows[i].split(" ") };
    const whole = state.row.length === places.length && !state.row.some(weightProblem);
    check(!nameProblem(name, names({ states })), `state ${i + 1} has no usable name`);
    check(isFree(state, states), `state ${i + 1} is off the drawing or on top of another`);
    check(whole, `the row of state ${i + 1} does not have one number for each state`);
    states.push(state);
  }
  check(/^\d+$/.test(start) && start < Math.max(1, states.length), "its start is not a state");
  check(isSeed(seed), "its seed is not a whole number of at most nine digits");
  return { kind, states, start: Number(start), seed: Number(seed) };
}
