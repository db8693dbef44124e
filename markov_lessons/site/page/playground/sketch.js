// A sketch is a chain as the reader has drawn it, finished or not. Each edit returns a new one.
//
//   {kind: "probabilities" or "rates", states: [{name, x, y, row}], start, seed, unread}
//
// `row` holds the weight of the arrow to each state, as text: only Python reads it as a number.
// `start` is a state's index. `unread`, if present, is typed text that the drawing does not show.

import { arranged, freePlace, isArranged } from "./layout.js";

export const KINDS = ["probabilities", "rates"];
export const MAX_STATES = 12;
export const MAX_NAME = 20;
export const MAX_WEIGHT = 32;
export const MAX_SEED = 999_999_999;

/** The weight where there is no arrow, and that of an arrow whose weight is still to be given. */
export const [NONE, UNKNOWN] = ["0", "?"];

export const EMPTY = { kind: "probabilities", states: [], start: 0, seed: 1 };
export const TOO_MANY = `The playground takes at most ${MAX_STATES} states.`;

export const names = ({ states }) => states.map(({ name }) => name);
export const tidyName = (text) => text.normalize().trim().replace(/\s+/g, " ");
export const tidyWeight = (text) => text.trim().replace(/\s*([/%])\s*/g, "$1") || NONE;
export const isSeed = (text) => /^\d+$/.test(text) && Number(text) <= MAX_SEED;

/** Why a state cannot have this name beside the `others`, or "" if it can. */
export function nameProblem(name, others) {
  if (name === "") return "A state needs a name.";
  if ([...name].length > MAX_NAME) return `A name has at most ${MAX_NAME} characters.`;
  if (/["\p{Cc}\p{Cf}\p{Cs}]/u.test(name) || name !== tidyName(name)) {
    return "A name cannot hold a double quotation mark or an invisible character.";
  }
  return others.includes(name) ? `Another state is called ${name}.` : "";
}

/** Why this text cannot stand on an arrow, or "" if it can. */
export function weightProblem(weight) {
  if (weight.length > MAX_WEIGHT) return `A number has at most ${MAX_WEIGHT} characters.`;
  return /^[^\s"\p{C}]+$/u.test(weight) ? "" : "Write one number, such as 3/2 or 0.25.";
}

export const withState = (sketch, i, changes) => ({
  ...sketch,
  states: sketch.states.map((state, k) => (k === i ? { ...state, ...changes } : state)),
});

export const withWeight = (sketch, i, j, weight) =>
  withState(sketch, i, { row: sketch.states[i].row.map((old, k) => (k === j ? weight : old)) });

/** The next number if the states are numbered, and otherwise the first letter that is free. */
function nextName(taken) {
  if (taken.length > 0 && taken.every((name) => /^\d{1,9}$/.test(name))) {
    return String(Math.max(...taken) + 1);
  }
  return [..."ABCDEFGHIJKLM"].find((letter) => !taken.includes(letter));
}

/** Add a state, as near to the point `near` as there is room. */
export function withNewState(sketch, near) {
  const place = freePlace(sketch.states, near);
  const added = { name: nextName(names(sketch)), ...place, row: sketch.states.map(() => NONE) };
  const states = [...sketch.states, added].map((old) => ({ ...old, row: [...old.row, NONE] }));
  return { ...sketch, states: place ? states : arranged(states, NONE) };
}

export function withoutState(sketch, i) {
  const others = (list) => list.filter((_, k) => k !== i);
  const states = others(sketch.states).map((state) => ({ ...state, row: others(state.row) }));
  const start = sketch.start === i ? 0 : sketch.start - Number(sketch.start > i);
  return { ...sketch, states, start };
}

export const tidied = (sketch) => ({ ...sketch, states: arranged(sketch.states, NONE) });

/**
 * The sketch of the `states` and `arrows` that Python has read from typed text. States stay where
 * the reader put them in `before`. Throws an error if the chain is beyond the playground's limits.
 */
export function redrawn(before, { states: typed, arrows }) {
  if (typed.length > MAX_STATES) throw new Error(`This has ${typed.length} states. ${TOO_MANY}`);
  const states = typed.map((name, i) => {
    const problem = nameProblem(name, typed.slice(0, i));
    if (problem) throw new Error(`${problem} Change “${name.slice(0, 2 * MAX_NAME)}”.`);
    return { name, row: typed.map(() => NONE) };
  });
  for (const [i, j, weight] of arrows) {
    const problem = weightProblem(weight);
    if (problem) throw new Error(`${problem} Change the arrow from ${typed[i]} to ${typed[j]}.`);
    states[i].row[j] = weight;
  }
  // A new name is taken for a renaming, while there is an old one that has gone.
  const gone = before.states.filter(({ name }) => !typed.includes(name));
  const olds = typed.map((name) => before.states.find((old) => old.name === name) ?? gone.shift());
  const related = names(before).some((name) => typed.includes(name));
  const kept = Math.max(0, olds.indexOf(before.states[before.start] ?? null));
  // A new chain starts where it can move, since a run from an absorbing state shows nothing.
  const moves = (i) => states[i]?.row.some((weight, j) => j !== i && weight !== NONE);
  const start = related || moves(kept) ? kept : (typed.map((_, i) => i).find(moves) ?? kept);
  const sketch = { kind: before.kind, states, start, seed: before.seed };
  if (!related || isArranged(before.states, NONE)) return tidied(sketch);
  const taken = olds.filter(Boolean);
  for (const [i, state] of states.entries()) {
    const place = olds[i] ?? freePlace(taken);
    if (!place) return tidied(sketch);
    taken.push(Object.assign(state, { x: place.x, y: place.y }));
  }
  return sketch;
}
