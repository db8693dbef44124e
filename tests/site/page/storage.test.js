import assert from "node:assert/strict";
import { test } from "node:test";
import { withWork } from "../../../markov_lessons/site/page/notebook/download.js";
import { followCells, upgrade } from "../../../markov_lessons/site/page/storage/migration.js";
import * as work from "../../../markov_lessons/site/page/storage/work_file.js";
import { Storage, Tab } from "./tabs.js";

const CELLS = [
  { id: "a", original: "weather = make_chain(rows, states)" },
  { id: "b", original: "pi = stationary(weather, exact)" },
];
const listed = (...cells) => ({ cells: cells.map(({ id, original }) => ({ id, code: original })) });
const throughAFile = (store) => work.parse(JSON.stringify(work.collect(store)));

test("tabs agree, and a text that was overwritten unseen is kept", () => {
  const storage = new Storage();
  const [one, two] = [new Tab(storage, CELLS), new Tab(storage, CELLS)];
  one.type("a", "first");
  two.hear();
  two.type("a", "first, continued");
  one.hear();
  assert.deepEqual([one.text("a"), one.versions("a")], ["first, continued", []]);
  one.type("a", "mine");
  two.type("a", "theirs");
  one.hear();
  assert.deepEqual([one.text("a"), one.versions("a")], ["theirs", ["mine"]]);
});

test("a text is kept when two tabs write before either can read the other's", () => {
  const [here, there] = [new Storage(), new Storage()];
  const [one, two] = [new Tab(here, CELLS), new Tab(there, CELLS)];
  one.type("a", "mine");
  two.type("a", "theirs");
  for (const key of Object.keys(there)) here.setItem(key, there.getItem(key));
  one.hear();
  assert.deepEqual([one.text("a"), one.versions("a")], ["theirs", ["mine"]]);
});

test("two editions on one host keep their work apart, even when one is inside the other", () => {
  const storage = new Storage();
  storage.setItem("markov-lessons:1:/course/2027/book/a#b", "old");
  const outer = new Tab(storage, CELLS);
  upgrade(outer.store, storage, "/course/", "book/a");
  outer.type("a", "outer");
  const inner = new Tab(storage, CELLS, { edition: "/course/2027/" });
  upgrade(inner.store, storage, "/course/2027/", "book/a");
  work.erase(outer.store);
  assert.deepEqual([inner.text("a"), inner.text("b")], [CELLS[0].original, "old"]);
  assert.deepEqual(Object.keys(storage), ["markov-lessons:2:/course/2027/#cell/book/a#b"]);
});

test("an edit, its versions and the cell added below it follow their cell to another page", () => {
  const storage = new Storage();
  const old = new Tab(storage, CELLS);
  old.type("b", "draft");
  old.notebook.replace(old.cell("b"), "mine", "file");
  old.notebook.add(old.cell("b"), { text: "added" });
  const moves = followCells(old.store, { "book/a": listed(CELLS[0]), "book/b": listed(CELLS[1]) });
  assert.deepEqual(moves[0], { from: "book/a", to: "book/b" });
  const moved = new Tab(storage, [CELLS[1]], { page: "book/b" });
  assert.deepEqual(
    moved.notebook.cells.map((cell) => moved.text(cell.id)),
    ["mine", "added"],
  );
  assert.deepEqual(moved.versions("b"), ["draft"]);
  assert.deepEqual(new Tab(storage, [CELLS[0]]).notebook.loose, []);
});

test("an edit is offered, and downloaded, when its cell's code has changed or gone", () => {
  const storage = new Storage();
  const old = new Tab(storage, CELLS);
  old.type("a", "gone");
  old.type("b", "changed");
  const cells = [{ id: "c", original: "pi = stationary(weather, exact, digits)" }];
  followCells(old.store, { "book/a": listed(...cells) });
  const tab = new Tab(storage, cells);
  assert.deepEqual([tab.text("c"), tab.versions("c")], [cells[0].original, ["changed"]]);
  assert.deepEqual(
    tab.notebook.loose.map(({ text }) => text),
    ["gone"],
  );
  const file = withWork({ cells: [{ id: "c" }], metadata: {} }, tab.notebook);
  assert.match(file, /changed\\n```.*gone\\n```/s);
  assert.equal(tab.text(tab.notebook.use(tab.notebook.loose[0]).id), "gone");
  assert.deepEqual(tab.notebook.loose, []);
});

test("work waits for a chapter that is dropped, or a solution that is withheld", () => {
  const withheld = { ...listed(CELLS[0]), absent: ["b"] };
  for (const edition of [{}, { "book/a": withheld }]) {
    const storage = new Storage();
    const old = new Tab(storage, CELLS);
    old.type("b", "mine");
    old.notebook.add(old.cell("b"), { text: "added" });
    const other = { ...listed(CELLS[1]), absent: [] };
    assert.deepEqual(followCells(old.store, { ...edition, "book/b": other }), []);
    const later = new Tab(storage, CELLS);
    const texts = later.notebook.cells.map((cell) => later.text(cell.id));
    assert.deepEqual(texts.slice(1, 3), ["mine", "added"]);
  }
});

test("an edition takes no first-release edit from one in its own folder book/", () => {
  const storage = new Storage();
  const keys = ["book", "2027/book"].map((path) => `markov-lessons:1:/course/book/${path}/a#b`);
  for (const key of keys) storage.setItem(key, "old");
  upgrade(new Tab(storage, CELLS).store, storage, "/course/", "book/a");
  assert.deepEqual(Object.keys(storage), keys);
});

test("an answer stored by the first release goes into its question's cell", () => {
  const storage = new Storage();
  const page = "book/assignments/a";
  storage.setItem(`markov-lessons:1:/course/${page}#cell-12345678`, "x = 1");
  const tab = new Tab(storage, [{ id: "answer-q1", original: "x = ..." }], { page });
  upgrade(tab.store, storage, "/course/", "book/other");
  const cells = [{ id: "answer-q1", code: "x = ...", digest: "cell-12345678", answer: true }];
  followCells(tab.store, { [page]: { cells } });
  assert.equal(tab.text("answer-q1"), "x = 1");
});

test("a file carries every feature's records, and loses neither of two texts", () => {
  const [home, library] = [new Tab(new Storage(), CELLS), new Tab(new Storage(), CELLS)];
  home.type("a", "at home");
  home.store.set("drills/periods", { right: 3 });
  home.store.set("local/saved", 1);
  library.type("a", "in the library");
  work.merge(library.store, throughAFile(home.store));
  assert.deepEqual([library.text("a"), ...library.versions("a")].sort(), [
    "at home",
    "in the library",
  ]);
  assert.deepEqual(library.store.get("drills/periods"), { right: 3 });
  assert.equal(library.store.get("local/saved"), undefined);
});

test("a file that is not whole work is refused with the reason", () => {
  const whole = work.collect(new Tab(new Storage(), CELLS).store);
  const refusals = [
    ["{", /cut short/],
    ["null", /not a file of saved work/],
    ['{"cells": []}', /notebook/],
    [JSON.stringify({ ...whole, format: 3 }), /format 3/],
    [JSON.stringify({ ...whole, records: { "cell/book/a#a": { time: 1, value: 7 } } }), /damaged/],
  ];
  for (const [text, reason] of refusals) assert.throws(() => work.parse(text), reason);
});

test("another student's work is put away, and can be brought back", () => {
  const tab = new Tab(new Storage(), CELLS);
  tab.store.set("owner", "s001");
  tab.type("a", "first student");
  assert.equal(work.makeRoomFor(tab.store, "S001"), "");
  assert.match(work.makeRoomFor(tab.store, "s002"), /s001/);
  assert.deepEqual([tab.text("a"), tab.versions("a")], [CELLS[0].original, []]);
  tab.type("a", "second student");
  work.bringBack(tab.store, work.workPutAway(tab.store)[0].name);
  assert.deepEqual([tab.text("a"), tab.versions("a")], ["first student", []]);
  assert.equal(work.workPutAway(tab.store).length, 1);
});

test("a student who comes back finds their work, or is told where it is", () => {
  const tab = new Tab(new Storage(), CELLS);
  const arrive = (student) => {
    const said = work.makeRoomFor(tab.store, student);
    tab.store.set("owner", student);
    return said;
  };
  for (const student of ["s001", "s002"]) {
    arrive(student);
    tab.type("a", student);
  }
  for (const student of ["s001", "s002", "S001"]) {
    assert.match(arrive(student), /is back/);
    assert.deepEqual([tab.text("a"), tab.versions("a")], [student.toLowerCase(), []]);
  }
  work.putAway(tab.store);
  assert.match(arrive("s001"), /can be brought back/);
  assert.equal(tab.text("a"), CELLS[0].original);
});

test("when storage is full, work stays in the tab and nothing stored is removed", () => {
  const storage = new Storage();
  const tab = new Tab(storage, CELLS);
  tab.type("b", "stored");
  storage.setItem("markov-lessons:1:/course/book/a#c", "old");
  storage.fill(true);
  tab.type("a", "unsaved");
  upgrade(tab.store, storage, "/course/", "book/a");
  tab.notebook.replace(tab.cell("b"), CELLS[1].original, "restored");
  assert.throws(() => work.putAway(tab.store), /no room/);
  assert.equal(tab.store.failing, true);
  assert.equal(throughAFile(tab.store).records["cell/book/a#a"].value.text, "unsaved");
  assert.equal(storage.getItem("markov-lessons:1:/course/book/a#c"), "old");
  assert.deepEqual(tab.versions("b"), ["stored"]);
  storage.fill(false);
  tab.type("a", "saved");
  assert.equal(tab.store.failing, false);
  assert.deepEqual(new Tab(storage, CELLS).versions("b"), ["stored"]);
});
