// The search field, with its results as the reader types.

import { button, counted, make } from "../dom.js";
import { ROOT } from "../offline/store.js";
import { isPlainClick } from "../reading/anchors.js";
import { loadEngine } from "./engine.js";
import { followHere } from "./landing.js";
import { resultItem } from "./results.js";

const AT_A_TIME = 15;
const HINT = "Type some words, a number such as Theorem 4.4, or the name of a function.";
const FAILED = "The search could not be loaded. Check your connection. ";

const quoted = (words) => words.map((word) => `“${word}”`).join(", ");

export class SearchForm {
  #engine = null;
  #latest = null;

  constructor() {
    this.input = make("input", { type: "search", placeholder: "Search the book", maxLength: 200 });
    const settings = { autocomplete: "off", autocorrect: "off", autocapitalize: "off" };
    const others = { spellcheck: "false", enterkeyhint: "go", "aria-label": "Search the book" };
    for (const pair of Object.entries({ ...settings, ...others })) this.input.setAttribute(...pair);
    this.status = make("p", { className: "search-status" }, HINT);
    this.status.setAttribute("role", "status");
    this.list = make("ol");
    this.more = Object.assign(button("Show more", "search-more"), { hidden: true });
    const form = make("form", {}, this.input);
    form.setAttribute("role", "search");
    this.found = make("div", { className: "search-found" }, this.status, this.list, this.more);
    this.element = make("div", { className: "search-form" }, form, this.found);

    // A failure is reported when there is something to search for.
    this.input.addEventListener("focus", () => this.#load().catch(() => {}));
    this.input.addEventListener("input", () => this.update());
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      await this.update();
      this.list.querySelector("a")?.click();
    });
    this.element.addEventListener("keydown", (event) => this.#move(event));
    this.list.addEventListener("click", (event) => {
      const link = event.target.closest("a");
      if (!link || !isPlainClick(event)) return;
      // On a phone, the menu may be open below the search.
      for (const dialog of document.querySelectorAll("dialog[open]")) dialog.close();
      if (followHere(new URL(link.href))) event.preventDefault();
    });
  }

  #load() {
    this.#engine ??= loadEngine(`${ROOT}_static/search/`).catch((error) => {
      this.#engine = null;
      throw error;
    });
    return this.#engine;
  }

  /** Show the results for what the field holds. */
  async update() {
    const query = this.input.value.trim();
    const request = Symbol(query);
    this.#latest = request;
    if (!query) return this.#show([], HINT);
    if (this.list.childElementCount === 0) this.status.replaceChildren("Searching…");
    try {
      const engine = await this.#load();
      if (this.#latest !== request) return;
      const answer = await engine.search(query);
      if (this.#latest === request) this.#show(answer.results, summary(answer));
    } catch {
      this.#engine = null;
      const retry = button("Try again", "search-more", () => {
        this.input.focus();
        this.update();
      });
      if (this.#latest === request) this.#show([], FAILED, retry);
    }
  }

  #show(results, ...message) {
    const extend = () => {
      const shown = this.list.childElementCount;
      const items = results.slice(shown, shown + AT_A_TIME).map(resultItem);
      this.list.append(...items);
      this.more.hidden = shown + items.length === results.length;
      return items[0];
    };
    this.status.replaceChildren(...message);
    this.list.replaceChildren();
    this.found.scrollTop = 0;
    this.more.onclick = () => extend().querySelector("a").focus();
    extend();
  }

  /** The arrows go through the results, and typing goes back to the field. */
  #move(event) {
    const stops = [this.input, ...this.found.querySelectorAll("a, button:not([hidden])")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(event.target) + step]?.focus();
    } else if (/^(\S|Backspace)$/.test(event.key) && !event.ctrlKey && !event.metaKey) {
      this.input.focus();
    }
  }
}

function summary({ results, corrected, missing }) {
  const sentences = [
    results.length > 0 ? `${counted(results.length, "result")}.` : "Nothing was found.",
    ...corrected.map(([typed, meant]) => `“${typed}” was read as “${meant}”.`),
    results.length > 0 && !results.some(({ whole }) => whole) ? "None has all of the words." : "",
    missing.length > 0 ? `The book does not have ${quoted(missing)}.` : "",
    results.length > 0 ? "" : "Try fewer words, or another name for the same thing.",
  ];
  return sentences.filter(Boolean).join(" ");
}

/** Make search.html the search for its address's `q`, and keep that address up to date. */
export function fillPage(element) {
  const form = new SearchForm();
  element.replaceChildren(form.element);
  form.input.value = new URLSearchParams(location.search).get("q") ?? "";
  form.input.addEventListener("input", () => {
    history.replaceState(history.state, "", `?${new URLSearchParams({ q: form.input.value })}`);
  });
  form.input.focus();
  form.update();
}
