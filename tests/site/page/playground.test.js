// The playground's sketches, addresses and records, and its text as Python reads it back.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { fromQuery, toQuery } from "../../../markov_lessons/site/page/playground/address.js";
import { Current } from "../../../markov_lessons/site/page/playground/current.js";
import { EXAMPLES } from "../../../markov_lessons/site/page/playground/examples.js";
import * as edits from "../../../markov_lessons/site/page/playground/sketch.js";
import { asText } from "../../../markov_lessons/site/page/playground/text.js";
import { Store } from "../../../markov_lessons/site/page/storage/store.js";

/** An address in format 1, which every later release must open. */
const FIRST =
  "?chain=1&state=10+16+sun&row=2/3+1/3&state=50+4+light+rain&row=1+0&start=1&seed=7&kind=probabilities";
const SKY = {
  kind: "probabilities",
  states: [
    { name: "sun", x: 10, y: 16, row: ["2/3", "1/3"] },
    { name: "light rain", x: 50, y: 4, row: ["1", "0"] },
  ],
  start: 1,
  seed: 7,
};
const AWKWARD = [
  ["total", "All", "from", "to", "0.5", "1", "01", "-", "?", "# x", "a -> b", "<b>&kind=$\\"],
  ["a,b", "c;d", "e|f", "“g”", "é+%20", "[1]"],
  ["1", "0"],
  ["from", "to", "p"],
  ["a b"],
  ["1"],
];

/** A sketch with these names, in which the last state has no arrow from it. */
function named(names, kind) {
  const weights = ["1/3", "0", "0,25", "?", "25%", "2"];
  const weight = (i, j) => (i === names.length - 1 ? "0" : weights[(2 * i + j) % weights.length]);
  const states = names.map((name, i) => ({ name, row: names.map((_, j) => weight(i, j)) }));
  return edits.tidied({ ...edits.EMPTY, kind, states });
}

const SKETCHES = [
  edits.EMPTY,
  ...Object.values(EXAMPLES),
  ...AWKWARD.flatMap((names) => edits.KINDS.map((kind) => named(names, kind))),
];

function tab(store, search = "") {
  const [location, entries] = [{ search, hash: "" }, [search]];
  const go = (_, __, address) => entries.push(Object.assign(location, { search: address }).search);
  const history = { pushState: go, replaceState: (...to) => entries.pop() + go(...to) };
  const current = new Current(store, EXAMPLES.Weather, { location, history });
  current.followAddress();
  const back = () => {
    entries.pop();
    location.search = entries.at(-1);
    current.followAddress();
  };
  return Object.assign(current, { back });
}

const rename = (current, name, edit) =>
  current.edit(edits.withState(current.sketch, 0, { name }), edit);
const kept = (current) => current.drawings().map(({ sketch }) => sketch.states[0].name);

test("an address in format 1 opens, and every sketch survives its address", () => {
  assert.deepEqual(fromQuery(FIRST), SKY);
  assert.equal(toQuery(SKY), FIRST);
  for (const sketch of SKETCHES) assert.deepEqual(fromQuery(toQuery(sketch)), sketch);
});

test("an address that is cut short, damaged or of a later format is refused", () => {
  for (let end = "?chain".length; end < FIRST.length; end++) {
    assert.throws(() => fromQuery(FIRST.slice(0, end)), /damaged/);
  }
  for (const [sound, damaged, cause] of [
    ["chain=1", "chain=2", /format 2, from a later version/],
    ["50+4", "11+16", /on top of another/],
    ["50+4", "500+4", /off the drawing/],
    ["light+rain", "sun", /no usable name/],
    ["row=1+0", "row=1", /one number for each state/],
    ["start=1", "start=2", /start is not a state/],
    ["seed=7", "seed=-7", /seed/],
  ]) {
    assert.throws(() => fromQuery(FIRST.replace(sound, damaged)), cause);
  }
});

test("Python reads each sketch's text as that sketch", () => {
  const cases = SKETCHES.flatMap((sketch) => ["matrix", "arrows"].map((form) => [sketch, form]));
  const program = `import json, sys
from markov_lessons.site.page_python.playground import read
json.dump([read(*request) for request in json.load(sys.stdin.buffer)], sys.stdout)`;
  const input = JSON.stringify(cases.map(([x, form]) => [asText(x, form), x.kind, form]));
  const answers = JSON.parse(execFileSync(process.env.PYTHON, ["-c", program], { input }));
  for (const [k, [sketch, form]] of cases.entries()) {
    assert.equal(answers[k].refusal, undefined, asText(sketch, form));
    assert.deepEqual(edits.redrawn(sketch, answers[k]), sketch);
  }
});

test("typing keeps the reader's layout and start, through a renaming and a new state", () => {
  const after = edits.redrawn(SKY, { states: ["sun", "wet", "fog"], arrows: [] });
  const places = after.states.map(({ x, y }) => `${x} ${y}`);
  assert.deepEqual([...places.slice(0, 2), after.start], ["10 16", "50 4", 1]);
  assert.deepEqual(fromQuery(toQuery(after)), after);
  const ruin = {
    states: ["0", "1"],
    arrows: [
      [0, 0, "1"],
      [1, 0, "1"],
    ],
  };
  assert.equal(edits.redrawn(edits.EMPTY, ruin).start, 1);
  const many = { states: [..."abcdefghijklm"], arrows: [] };
  assert.throws(() => edits.redrawn(SKY, many), /13 states.*at most 12/);
});

test("states never overlap, however they are added or arranged", () => {
  for (const near of [undefined, { x: -5, y: 3 }]) {
    let sketch = edits.EMPTY;
    while (sketch.states.length < edits.MAX_STATES) {
      sketch = edits.withNewState(sketch, near);
      for (const x of [sketch, edits.tidied(sketch)]) assert.deepEqual(fromQuery(toQuery(x)), x);
    }
  }
});

test("deleting a state takes its arrows, and the start stays on its state", () => {
  const states = [{ ...SKY.states[1], row: ["0"] }];
  assert.deepEqual(edits.withoutState(SKY, 0), { ...SKY, states, start: 0 });
});

test("a link or an example never replaces a drawing, and Back returns to it", () => {
  const store = new Store(null, "/");
  const first = tab(store);
  first.edit({ ...first.sketch, seed: 2 }, "run");
  assert.deepEqual(kept(first), []);
  rename(first, "mine");
  first.open(EXAMPLES["A queue"]);
  first.back();
  rename(first, "still mine");
  assert.equal(tab(store).sketch.states[0].name, "still mine");

  const damaged = tab(store, FIRST.slice(0, -3));
  assert.match(damaged.refusal, /damaged/);
  const linked = tab(store, FIRST);
  rename(linked, "theirs");
  assert.deepEqual(kept(linked).sort(), ["still mine", "theirs"]);
  linked.back();
  assert.deepEqual(linked.sketch, SKY);
});

test("two tabs that change one drawing keep both versions, and unread text is kept", () => {
  const store = new Store(null, "/");
  const one = tab(store);
  rename(one, "mine");
  const other = tab(store);
  rename(one, "one");
  rename(other, "other");
  assert.deepEqual(kept(one).sort(), ["one", "other"]);
  one.edit({ ...one.sketch, unread: "a ->" }, "typing");
  assert.equal(tab(store, toQuery(one.sketch)).sketch.unread, "a ->");
});

test("the keys of a word are undone as one step", () => {
  const current = tab(new Store(null, "/"), FIRST);
  for (const name of ["d", "dr", "dry"]) rename(current, name, "field");
  current.undo();
  assert.deepEqual([current.sketch, current.canUndo], [SKY, false]);
  current.redo();
  assert.equal(current.sketch.states[0].name, "dry");
});
