// Replaces the playground's description by its editor and its results. See docs/playground.md.

import { button, copyButton, make } from "../dom.js";
import { python } from "../python/python.js";
import { store } from "../storage/site.js";
import { toQuery } from "./address.js";
import { asker } from "./asking.js";
import { Board } from "./board.js";
import { Current } from "./current.js";
import { examples, ownDrawings } from "./drawings.js";
import { EXAMPLES } from "./examples.js";
import { faultItems } from "./faults.js";
import { Fields, plainField } from "./fields.js";
import { Results } from "./results.js";
import * as edits from "./sketch.js";
import { typingPanel } from "./typing.js";

/** The drawing with its buttons and fields. */
function editor(current) {
  const full = make("span", { className: "trouble", role: "status" });
  const actions = {
    choose(i) {
      board.chosen = i;
      board.draw();
      fields.show(i);
    },
    enter(i, j) {
      actions.choose(i);
      fields.focus(j);
    },
    leave: (i) => board.focus(i),
    add(place) {
      const count = current.sketch.states.length;
      if (count === edits.MAX_STATES) return full.replaceChildren(edits.TOO_MANY);
      current.edit(edits.withNewState(current.sketch, place));
      actions.choose(count);
    },
    remove(i) {
      board.chosen = null;
      add.focus();
      current.edit(edits.withoutState(current.sketch, i));
    },
  };
  const [board, fields] = [new Board(current, actions), new Fields(current, actions)];
  const add = button("Add a state", "", () => actions.add());
  const fresh = button("New drawing", "", () => current.open(edits.EMPTY));
  const tidy = button("Arrange", "", () => current.edit(edits.tidied(current.sketch)));
  const undo = button("Undo", "", () => current.undo());
  const redo = button("Redo", "", () => current.redo());
  const kind = make("select", { autocomplete: "off" }, ...edits.KINDS.map((k) => new Option(k)));
  kind.onchange = () => current.edit({ ...current.sketch, kind: kind.value });
  const drawing = make("div", { className: "drawing" }, board.element, fields.element);
  const tools = [fresh, add, tidy, undo, redo, make("label", {}, "Numbers", kind), full];

  current.addEventListener("change", ({ detail }) => {
    const { sketch } = current;
    if (detail === "opened" || !sketch.states[board.chosen]) board.chosen = null;
    drawing.inert = add.disabled = tidy.disabled = sketch.unread !== undefined;
    undo.setAttribute("aria-disabled", !current.canUndo);
    redo.setAttribute("aria-disabled", !current.canRedo);
    kind.value = sketch.kind;
    full.textContent = "";
    board.draw();
    fields.show(board.chosen, detail === "field");
  });
  return { board, parts: [make("div", { className: "bar" }, ...tools), drawing] };
}

/** The start and the seed of the run, and the link that shares everything. */
function runSettings(current) {
  const change = (settings) => current.edit({ ...current.sketch, ...settings }, "run");
  const start = make("select", { autocomplete: "off" });
  const seed = plainField("input", { type: "text", inputMode: "numeric" });
  const problem = make("span", { className: "trouble", role: "alert" });
  const link = () => location.origin + location.pathname + toQuery(current.sketch);
  const share = copyButton("Copy link", link, "See the address bar");
  start.onchange = () => change({ start: start.selectedIndex });
  seed.onchange = () => {
    if (edits.isSeed(seed.value.trim())) change({ seed: Number(seed.value) });
    else problem.textContent = "A seed is a whole number of at most nine digits.";
  };
  current.addEventListener("change", () => {
    const { sketch } = current;
    start.replaceChildren(...edits.names(sketch).map((name) => new Option(name)));
    [start.selectedIndex, seed.value, problem.textContent] = [sketch.start, sketch.seed, ""];
    share.disabled = sketch.unread !== undefined;
  });
  const labels = [make("label", {}, "Start at", start), make("label", {}, "Seed", seed)];
  const nextSeed = () => change({ seed: (current.sketch.seed % edits.MAX_SEED) + 1 });
  return { nextSeed, element: make("div", { className: "bar" }, ...labels, share, problem) };
}

/** Control-Z undoes an edit, except in a text field, where it undoes typing as usual. */
function undoByKey(event, current) {
  const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
  if (!["z", "y"].includes(key) || event.target.matches("input, textarea, .cm-content")) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) current.redo();
  else current.undo();
}

export function activatePlayground(box) {
  const current = new Current(store, Object.values(EXAMPLES)[0]);
  const { board, parts } = editor(current);
  const [typing, settings] = [typingPanel(current), runSettings(current)];
  const results = new Results(settings.nextSeed);
  const refusal = make("p", { className: "refusal", role: "alert" });
  const faults = make("ul", { className: "faults", ariaLive: "polite" });
  const status = make("p", { className: "hint", role: "status" });
  const retry = button("Try again", "", () => {
    typing.retry();
    refresh();
  });

  /** `state` is waiting, live, unfinished or error. */
  function report(state, words = "") {
    box.dataset.state = state;
    status.textContent = words;
    retry.hidden = state !== "error";
    if (state !== "waiting" && state !== "live") results.hide();
  }

  function showFaults(found) {
    faults.replaceChildren(...faultItems(current, found, (i) => board.focus(i)));
    faults.inert = false;
    board.faults = new Map(found.map(({ state, brief }) => [state, brief]));
    board.draw();
  }

  function showStudy(found) {
    showFaults(found.faults);
    if (found.faults.length > 0) {
      return report("unfinished", "This is not yet a chain. Mend what is marked, and it will run.");
    }
    results.show(current.sketch, found);
    report("live");
  }

  const study = asker("study", showStudy, (cause) => report("error", cause));

  function refresh(edit) {
    const { sketch } = current;
    const reason = `The chain in this address was not opened. ${current.refusal} Another is shown.`;
    refusal.textContent = current.refusal && reason;
    study();
    // The old faults stay, faintly, only while their states are sure to be the same ones.
    if (edit !== "field") showFaults([]);
    faults.inert = true;
    results.expect(sketch);
    if (sketch.unread !== undefined) report("waiting", "The results will follow the typed text.");
    else if (sketch.states.length === 0)
      report("unfinished", "Draw or type a chain to see it run.");
    else {
      report(
        "waiting",
        python.state === "live" ? "" : "Python is starting. You can go on drawing.",
      );
      study(sketch);
    }
  }

  current.addEventListener("change", ({ detail }) => refresh(detail));
  box.replaceChildren(refusal, examples(current), ownDrawings(current), ...parts, faults);
  box.append(typing.element, make("h2", {}, "Watch it run"), settings.element, status, retry);
  box.append(results.element);
  addEventListener("popstate", () => current.followAddress());
  addEventListener("keydown", (event) => undoByKey(event, current));
  current.followAddress();
}
