// One cell on the page: its code or editor, its buttons, its note and its outputs.

import { button, make } from "../dom.js";
import { describe, nameOf, trouble } from "../notebook/notes.js";
import { Crashed, python } from "../python/python.js";
import { Outputs } from "./outputs.js";
import * as plainEditor from "./plain_editor.js";
import { VersionList } from "./versions.js";

const NO_OUTPUTS = [];

/** The module editor.js, once it has been fetched. */
let codeMirror;

/** The element of a cell that the build did not write: an exercise's, an added or a written one. */
export function newCellElement(id) {
  const listing = make("div", { className: "highlight" }, make("pre"));
  const input = make(
    "div",
    { className: "cell_input" },
    listing,
    make("div", { className: "cell-bar" }),
  );
  return make("div", { id, className: "cell own" }, input, make("div", { className: "results" }));
}

export class CellView {
  #editor = null;
  #listed;
  #noted;
  /** For a check or a written answer: the HTML on show, and the text that it was made from. */
  #html = NO_OUTPUTS;
  #preview = {};

  /** `page` has the `notebook`, the `runner`, any `marker`, and `focus(cell)` and `add(cell)`. */
  constructor(page, cell, element) {
    Object.assign(this, { page, cell, element, notebook: page.notebook, runner: page.runner });
    this.#listed = element.classList.contains("own") ? null : cell.original;
    const drawOwn = (n, positions) => this.runner.draw(cell, n, positions);
    this.outputs = new Outputs(element.querySelector(".results"), drawOwn);
    this.bar = element.querySelector(".cell-bar");
    this.note = make(this.bar ? "span" : "p", { className: this.bar ? "note" : "lone-note" });
    if (this.bar) this.#activateBar();
    else element.prepend(this.note);
  }

  /** Bring the element into line with the notebook and the runner. */
  update() {
    const { cell, notebook, element } = this;
    const { state, note, outdated } = this.#showOutputs();
    const busy = ["waiting", "running"].includes(state);
    element.dataset.state = state;
    const quiet =
      outdated && state === "idle" && !notebook.isEdited(cell) && this.outputs.independent;
    element.classList.toggle("outdated", Boolean(outdated && !quiet));
    this.#say(quiet || (!this.bar && !outdated) ? [] : note, state);
    if (!this.bar) return;
    const action = cell.kind === "markdown" ? "Preview" : "Run";
    this.runButton.textContent = busy && cell.kind === "code" ? "Stop" : action;
    this.restoreButton.hidden = !(cell.original && notebook.isEdited(cell));
    this.versions.show(cell.fixed ? [] : notebook.versions(cell));
    this.#showText(notebook.text(cell));
  }

  focus(click) {
    if (this.cell.fixed || !this.bar) return this.runButton?.focus();
    this.#editor ??= this.#openEditor();
    this.#editor.focus(click);
  }

  run() {
    if (this.cell.kind === "markdown") this.#typesetAnswer();
    else if (this.cell.check) this.page.marker.check(this.cell);
    else this.runner.run(this.cell);
  }

  #showOutputs() {
    const { cell, runner, outputs } = this;
    if (cell.check || cell.kind === "markdown") {
      const said = cell.check ? this.page.marker.describe(cell) : this.#describePreview();
      if (said.html !== (this.#html[0] ?? "")) this.#html = said.html ? [said.html] : NO_OUTPUTS;
      outputs.show(this.#html);
      return said;
    }
    const result = runner.results.get(cell);
    if (result?.error instanceof Crashed && !result.explained) {
      const cause = make("pre", { className: "result-error" }, result.error.message);
      Object.assign(result, { outputs: [...result.outputs, cause.outerHTML], explained: true });
    }
    const hidden = !result || this.element.classList.contains("tag_remove-output");
    const list = hidden ? NO_OUTPUTS : result.built ? outputs.built : result.outputs;
    const edited = result?.text !== cell.original;
    outputs.show(list, { growing: result?.state === "running", edited });
    return describe(runner, cell);
  }

  #describePreview() {
    const { text, html = "", error, pending } = this.#preview;
    const now = this.notebook.text(this.cell);
    if (!now.trim()) return { state: "idle", note: [], html: "" };
    if (pending) return { state: "waiting", note: ["Typesetting…"], html };
    if (error) return { state: "failed", note: [trouble(error)], html: "" };
    if (text === now) return { state: "done", note: [], html };
    return { state: "idle", note: ["Shift+Enter typesets it."], html, outdated: Boolean(html) };
  }

  async #typesetAnswer() {
    const text = this.notebook.text(this.cell);
    if (this.#preview.pending) return;
    this.#preview.pending = true;
    this.update();
    this.#preview = await python.call("typeset", [text]).then(
      (html) => ({ text, html }),
      (error) => ({ error }),
    );
    this.update();
  }

  #say(note, state) {
    const parts = note.map((part) => {
      if (typeof part === "string") return part;
      const name = nameOf(this.notebook, part);
      return this.notebook.cells.includes(part) ? make("a", { href: `#${part.id}` }, name) : name;
    });
    const words = parts.map((part) => part.textContent ?? part).join("");
    if (words === this.#noted) return;
    this.#noted = words;
    // One edit puts many cells out of date, and a screen reader should not read them all out.
    this.note.ariaLive = state === "idle" ? "off" : "polite";
    this.note.replaceChildren(...parts);
  }

  #showText(text) {
    if (text === this.#listed) return;
    this.#listed = text;
    const listing = this.element.querySelector(".highlight pre");
    if (listing) {
      listing.textContent = text;
      listing.dataset.placeholder = this.#placeholder();
    }
    if (this.#editor) this.#editor.replace(text);
    else if (text && !this.cell.fixed) this.#editor = this.#openEditor();
  }

  #placeholder() {
    const { kind, exercise } = this.cell;
    if (kind === "markdown") return "Write your answer here, in Markdown, with mathematics in $…$.";
    return exercise ? `Your cell for ${exercise}` : "Python code";
  }

  #activateBar() {
    const { cell, notebook, element, page } = this;
    const add = button("Add cell", "add", () => page.add(cell));
    const remove = button("Delete", "delete", () => page.delete(cell));
    const edit = button("Edit", "edit", () => this.focus());
    this.restoreButton = button("Restore", "restore", () => {
      notebook.replace(cell, cell.original, "restored");
      this.runButton.focus();
    });
    this.runButton = button("Run", "run", ({ detail }) => {
      if (detail > 1) return; // The second click of a double click would stop the first.
      if (this.runButton.textContent === "Stop") this.runner.stop(cell);
      else this.run();
    });
    const buttons = [cell.added && remove, this.restoreButton, cell.kind === "code" && add];
    this.bar.replaceChildren(this.note, ...buttons.filter(Boolean));
    this.bar.append(...(cell.fixed ? [] : [edit]), this.runButton);
    this.versions = new VersionList(notebook, "Earlier versions", {
      onUse: () => this.focus(),
      onEmpty: () => this.runButton.focus(),
    });
    this.bar.after(this.versions.element);
    element.querySelector(".highlight").addEventListener("click", (event) => {
      if (getSelection().isCollapsed && !cell.fixed) this.focus(event);
    });
    element.addEventListener("keydown", (event) => {
      // On a link, Ctrl+Enter opens a new tab.
      const typing = event.target.matches("textarea");
      const held = event.shiftKey || (typing && (event.ctrlKey || event.metaKey));
      if (event.key !== "Enter" || !held || event.defaultPrevented) return;
      event.preventDefault();
      this.run();
    });
    python.startNear(element, () => {
      if (cell.kind === "markdown" && notebook.text(cell).trim()) this.run();
    });
  }

  #openEditor() {
    const { cell, notebook } = this;
    const options = {
      prose: cell.kind === "markdown",
      hint: this.#placeholder(),
      onChange: (text) => {
        this.#listed = text;
        notebook.type(cell, text);
      },
      onRun: () => this.run(),
    };
    const listing = this.element.querySelector(".highlight");
    if (codeMirror) return codeMirror.openEditor(listing, notebook.text(cell), options);
    const plain = plainEditor.openEditor(listing, notebook.text(cell), options);
    import("./editor.js").then(
      (module) => {
        codeMirror = module;
        plain.giveWay((area) => {
          this.#editor = module.openEditor(area, area.value, options);
          return this.#editor;
        });
      },
      () => {}, // With no network, the text area stays.
    );
    return plain;
  }
}
