// The two panels of an assignment's page: whose work it is, and the tally with how to hand in.

import { button, counted, dated, fileButton, make } from "../dom.js";
import { studentOf } from "../notebook/download.js";
import { nameOf } from "../notebook/notes.js";
import { python } from "../python/python.js";
import { startAfresh } from "../storage/panel.js";
import { lastChanged } from "../storage/work_file.js";
import { MAY_BE_TOO_SLOW } from "./marker.js";
import { takeIn } from "./opening.js";

const MAX_FILE_BYTES = 20e6;
const VERDICTS = { passed: "✓ passed", failed: "✗ not yet right", blank: "not answered" };

/** A student's id is kept from one assignment to the next, but their numbers are not. */
const reminder = (notebook) =>
  !notebook.personal && notebook.bookCells.some((cell) => cell.fixed === "parameters")
    ? " If you were given a notebook of your own for this assignment, open it first."
    : "";

export function showStudent(box, marker) {
  const { notebook } = marker;
  const { store } = notebook;
  const whose = make("p", { className: "whose" });
  const said = make("p", { role: "status" });
  const id = make("input", {
    type: "text",
    autocomplete: "off",
    spellcheck: false,
    maxLength: 200,
  });
  const label = make("label", {}, "If you were not given a notebook, type your student id ", id);
  const afresh = button("Not yours? Start afresh", "afresh", () => {
    said.textContent = startAfresh();
    opener.firstChild.focus();
  });

  async function open(file) {
    said.textContent = `Opening ${file.name}…`;
    try {
      if (file.size > MAX_FILE_BYTES) throw new Error("It is too large. Clear its outputs.");
      const request = [file.name, await file.text(), JSON.stringify(await marker.book())];
      const opened = await python.call("open_notebook", request);
      if (opened.refusal) throw new Error(opened.refusal);
      said.textContent = `${file.name} is open. ${takeIn(notebook, opened)}`;
    } catch (error) {
      said.textContent = `${file.name} was not opened. ${error.message}`;
    }
  }

  function update() {
    const [student, changed] = [studentOf(notebook), lastChanged(store)];
    const numbers = notebook.personal ? "their own numbers" : "the book's numbers";
    if (student)
      whose.textContent = `This is the work of ${student}, with ${numbers}.${reminder(notebook)}`;
    else if (!changed)
      whose.textContent = "If you were given a notebook of your own, open it first.";
    else whose.textContent = `This browser holds work with no name, changed on ${dated(changed)}.`;
    afresh.hidden = !changed;
    // An id that came with a notebook cannot be retyped, since the numbers were drawn from it.
    label.hidden = store.names("personal/").length > 0;
    if (document.activeElement !== id) id.value = student;
  }

  id.addEventListener("input", () => {
    if (id.value.trim()) store.set("owner", id.value.trim());
    else store.remove("owner");
  });
  const opener = fileButton("Open my notebook", "open-notebook", ".ipynb", open);
  box.append(whose, make("div", { className: "actions" }, opener, afresh), label, said);
  store.addEventListener("change", update);
  update();
}

export function showTally(box, marker, download) {
  const { notebook, runner, checks } = marker;
  const questions = notebook.bookCells.filter((c) => c.check || (c.question && c.kind !== "code"));
  const total = make("p", { className: "total", role: "status" });
  const states = questions.map(() => make("span"));
  const items = questions.map((cell, n) =>
    make("li", {}, make("a", { href: `#${cell.id}` }, cell.check ?? cell.question), " ", states[n]),
  );
  const name = make("p", { className: "handed-in-as" });

  function stateOf(cell) {
    if (cell.check) return VERDICTS[marker.verdict(cell.check)?.state] ?? "not checked";
    return notebook.text(cell).trim() ? "written, for your lecturer to mark" : VERDICTS.blank;
  }

  function update() {
    const verdicts = checks.map(({ check }) => marker.verdict(check));
    const passed = verdicts.filter((verdict) => verdict?.state === "passed").length;
    let text = `The visible checks pass for ${passed} of ${counted(checks.length, "question")}.`;
    if (checks.some((cell) => runner.jobs.has(cell))) text = "Checking…";
    else if (!verdicts.every(Boolean)) text = "Your answers, as they stand, have not been checked.";
    else if (verdicts.some(({ hidden }) => hidden)) text += " The grader has hidden checks too.";
    const { slowCell } = marker;
    if (slowCell) text += ` A step of ${nameOf(notebook, slowCell)} ${MAY_BE_TOO_SLOW}`;
    if (total.textContent !== text) total.textContent = text;
    for (const [n, cell] of questions.entries()) states[n].textContent = stateOf(cell);
    const student = studentOf(notebook);
    name.textContent = student
      ? `The file carries the id ${student}.${reminder(notebook)}`
      : "The file will carry no id. Open your notebook, or type your id, at the top of this page.";
  }

  const checkAll = button("Check all answers", "check-all", () => marker.check());
  checkAll.hidden = total.hidden = checks.length === 0;
  const actions = make("div", { className: "actions" }, checkAll);
  actions.append(button("Download to hand in", "hand-in", ({ target }) => download(target)));
  box.append(total, make("ul", {}, ...items), name, actions);
  runner.addEventListener("change", update);
  update();
}
