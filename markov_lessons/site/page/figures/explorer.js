// An explorer: its controls, their place in the address, and the round trip to Python.

import { button, copy, make } from "../dom.js";
import { python, Stopped, Unavailable } from "../python/python.js";
import { showFigure } from "./figure.js";
import { rehearse } from "./rehearsal.js";
import { Settings } from "./settings.js";

/** Milliseconds: browsers limit how often the address may change. */
const ADDRESS_DELAY = 300;
/** Milliseconds for which an old figure may stay on show while Python draws the new one. */
const PATIENCE = 1000;
/** Milliseconds after which it fades. A delayed transition would cost every move some painting. */
const FADE = 300;

/** What stands in place of a figure that the controls no longer describe, in each state. */
const WAITING = {
  idle: "The figure for these settings needs Python.",
  loading: "Waiting for Python to draw these settings…",
  live: "Waiting for Python to draw these settings…",
  error: "The figure for these settings could not be drawn.",
};

/** Whether the package defines this explorer. Otherwise a cell does. */
export const isPackaged = ({ source }) => source.startsWith("markov_lessons.");

/**
 * `draw` takes the position of each control, and promises the description of a figure.
 * Returns a function that writes the current settings into an address.
 */
export function activateExplorer(element, explorer, draw) {
  const { controls } = explorer;
  const inputs = [...element.querySelectorAll(".controls input, .controls select")];
  const problem = element.querySelector(".problem");
  const waiting = make("p", { className: "waiting" }, make("span"), button("Draw it", "", refresh));
  element.id ||= uniqueId(explorer.source.split(":")[1]);
  const settings = new Settings(element.id.replace("explore-", ""), controls);
  const positions = () => inputs.map((input) => Number(input.value));
  const address = (base) => settings.written(positions(), base);
  let drawn = String(settings.defaults);
  let asking = false;
  let overdue = false;
  let saving = null;

  function move(targets) {
    inputs.forEach((input, i) => {
      input.value = targets[i];
      const text = controls[i].texts[targets[i]];
      if (input.type !== "range" || input.ariaValueText === text) return;
      input.previousSibling.textContent = input.ariaValueText = text;
    });
    element.ariaBusy = String(targets) !== drawn;
    markStale();
  }

  /** Numbers that belong to other settings are hidden, unless the right ones are about to come. */
  function markStale() {
    const { state } = element.dataset;
    const stale = String(positions()) !== drawn && (state !== "live" || overdue);
    element.classList.toggle("stale", stale);
    if (!stale) return;
    waiting.firstChild.textContent = WAITING[state];
    waiting.lastChild.hidden = asking;
    waiting.lastChild.textContent = state === "error" ? "Try again" : "Draw it";
  }

  function setState(state, message = "") {
    if (element.dataset.state !== state) element.dataset.state = state;
    if (problem.textContent === message) return;
    problem.hidden = !message;
    problem.textContent = message;
  }

  /** One request at a time. Moves made meanwhile are answered by one more, for the latest. */
  async function refresh() {
    if (asking || !element.isConnected) return;
    asking = true;
    if (python.state !== "live" || element.dataset.state === "idle") setState("loading");
    markStale();
    const asked = positions();
    const fading = setTimeout(
      () => element.classList.toggle("slow", String(asked) !== drawn),
      FADE,
    );
    const patience = setTimeout(() => {
      overdue = true;
      markStale();
    }, PATIENCE);
    try {
      const figure = await draw(asked);
      if (String(asked) !== drawn) showFigure(element, figure);
      drawn = String(asked);
      setState("live");
    } catch (error) {
      if (error instanceof Unavailable) setState("error");
      else if (error instanceof Stopped) setState("idle");
      else setState("error", error.message);
    }
    clearTimeout(patience);
    clearTimeout(fading);
    element.classList.toggle("slow", false);
    asking = false;
    element.ariaBusy = false;
    markStale();
    overdue = false;
    // After Stop, an explorer of the reader's own is left alone: it may be the endless loop.
    const resume = element.dataset.state === "idle" && isPackaged(explorer);
    if (python.state !== "error" && (resume || String(positions()) !== String(asked))) {
      element.ariaBusy = String(positions()) !== drawn;
      refresh();
    }
  }

  /** Links follow the controls, so that the chapter and the own page open each other as they are. */
  function updateLinks() {
    for (const link of element.querySelectorAll("a:is(.own-page, .chapter)")) {
      link.href = address(link.href);
    }
  }

  function cancelSaving() {
    clearTimeout(saving);
    saving = null;
  }

  /** The entry in the history is replaced, so Back leaves the page and a host page gains none. */
  function save() {
    cancelSaving();
    history.replaceState(history.state, "", address());
    updateLinks();
  }

  function moved(targets) {
    move(targets);
    refresh();
    cancelSaving();
    saving = setTimeout(save, ADDRESS_DELAY);
  }

  function followAddress() {
    cancelSaving();
    const targets = settings.read();
    if (String(targets) === String(positions())) return;
    move(targets);
    updateLinks();
    if (element.dataset.state !== "idle" || python.state === "live") refresh();
  }

  /** Listen for as long as the explorer is on the page. Running its cell again replaces it. */
  function listen(target, type, listener) {
    const guarded = () =>
      element.isConnected ? listener() : target.removeEventListener(type, guarded, true);
    target.addEventListener(type, guarded, true);
  }

  element.querySelector(".panels").before(waiting);
  element.querySelector(".controls").disabled = false;
  element.querySelector(".controls").addEventListener("input", () => moved(positions()));
  element.querySelector(".reset").addEventListener("click", () => moved(settings.defaults));
  element.querySelector(".share").addEventListener("click", ({ target }) => {
    const url = address();
    if (element.matches("figure")) url.hash = element.id;
    history.replaceState(history.state, "", url);
    copy(url.href, target, "See the address bar");
  });
  // A link must not leave this entry of the history before the settings are in it.
  listen(window, "click", () => saving && save());
  listen(window, "popstate", followAddress);
  listen(python, "change", () => {
    const retrying = python.state === "loading" && element.dataset.state === "error";
    if (retrying && problem.hidden) refresh();
  });
  showFigure(element, explorer.figure);
  move(settings.read());
  updateLinks();
  python.startNear(element, () => {
    if (python.state !== "error") {
      // A reader's own explorer is not rehearsed, since it may print, or never end.
      return refresh().then(() => isPackaged(explorer) && rehearse(explorer));
    }
    setState("error");
    element.ariaBusy = false;
    markStale();
  });
  return address;
}

function uniqueId(name) {
  let id = `explore-${name}`;
  for (let n = 2; document.getElementById(id); n++) id = `explore-${name}${n}`;
  return id;
}
