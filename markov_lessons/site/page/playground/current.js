// The sketch on show: its undoing, its address, and its record in the reader's work.
//
// An example or a link has no record until it is changed, and then it gets a new one. So opening
// one never replaces a drawing of the reader's own.

import { randomName } from "../storage/store.js";
import { fromQuery, toQuery } from "./address.js";

export const RECORDS = "playground/";

/** Milliseconds to wait when Safari refuses a change of address, as it does if there are many. */
const RETRY = 2000;

/** It fires "change", whose `detail` is "opened", "undone" or the name of the edit. */
export class Current extends EventTarget {
  sketch;
  /** The name of the sketch's record, or null. */
  record = null;
  /** Why the page's address could not be opened, or "". */
  refusal = "";
  #past = [];
  #future = [];
  #lastEdit = null;
  #stored;
  #edited = false;

  /** `first` is shown if neither the address nor the store has a sketch. */
  constructor(store, first, { location, history } = globalThis) {
    super();
    Object.assign(this, { store, first, location, history });
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** The reader's drawings, latest first, as {name, time, sketch}. One may have no sketch. */
  drawings() {
    const all = this.store.names(RECORDS).map((name) => {
      const { value, time } = this.store.entry(name);
      try {
        const sketch = fromQuery(value.query);
        if (typeof value.unread === "string") sketch.unread = value.unread;
        return { name, time, sketch };
      } catch {
        return { name, time, sketch: null }; // It is damaged, or in a later format.
      }
    });
    return all.sort((a, b) => b.time - a.time);
  }

  /** Show the chain in the address, or else the reader's latest drawing. */
  followAddress() {
    let [linked, refusal] = [null, ""];
    try {
      linked = fromQuery(this.location.search);
    } catch (error) {
      refusal = error.message;
    }
    const isLinked = (sketch) => linked && toQuery(sketch) === toQuery(linked);
    if (this.sketch && !this.refusal && isLinked(this.sketch)) return; // Only the anchor has moved.
    const own = this.drawings().find(({ sketch }) => sketch && (!linked || isLinked(sketch)));
    this.#show(own?.sketch ?? linked ?? this.first, own?.name, refusal);
    if (!linked && !refusal) this.#writeAddress("replaceState");
  }

  /** Show another sketch, as a step that Back undoes. `record` names it if it is the reader's. */
  open(sketch, record) {
    this.#show(sketch, record, "");
    this.#writeAddress("pushState");
  }

  /** Make an edit. Edits of one `name` in a row, such as the keys of a word, are undone as one. */
  edit(sketch, name = null) {
    if (JSON.stringify(sketch) === JSON.stringify(this.sketch)) return;
    if (name === null || name !== this.#lastEdit) this.#past.push(this.sketch);
    [this.#future, this.#lastEdit] = [[], name];
    this.amend(sketch, name);
  }

  /** Make the next edit a step of its own, whatever its name. */
  endEdit() {
    this.#lastEdit = null;
  }

  /** Complete the last edit, with no further step to undo. */
  amend(sketch, name) {
    this.sketch = sketch;
    if (this.record || name !== "run") this.#keep(); // Running an example does not make it one's own.
    this.#writeAddress(this.#edited ? "replaceState" : "pushState");
    [this.#edited, this.refusal] = [true, ""];
    this.dispatchEvent(new CustomEvent("change", { detail: name }));
  }

  undo() {
    this.#step(this.#past, this.#future);
  }

  redo() {
    this.#step(this.#future, this.#past);
  }

  #step(from, to) {
    if (from.length === 0) return;
    to.push(this.sketch);
    this.endEdit();
    this.amend(from.pop(), "undone");
  }

  #show(sketch, record, refusal) {
    Object.assign(this, { sketch, record: record ?? null, refusal });
    [this.#past, this.#future, this.#lastEdit, this.#edited] = [[], [], null, false];
    this.#stored = record && JSON.stringify(this.store.get(record));
    this.dispatchEvent(new CustomEvent("change", { detail: "opened" }));
  }

  /** If another tab or an opened file has changed the record, both versions are kept. */
  #keep() {
    const ours = this.record && JSON.stringify(this.store.get(this.record)) === this.#stored;
    if (!ours) this.record = RECORDS + randomName();
    const value = { query: toQuery(this.sketch), unread: this.sketch.unread };
    this.#stored = JSON.stringify(value);
    this.store.set(this.record, value);
  }

  #writeAddress(method) {
    const query = toQuery(this.sketch);
    const same = query === this.location.search && !this.sketch.unread;
    try {
      this.history[same ? "replaceState" : method](null, "", query + this.location.hash);
    } catch {
      setTimeout(() => this.#writeAddress("replaceState"), RETRY);
    }
  }
}
