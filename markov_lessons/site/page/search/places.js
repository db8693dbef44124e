// A place in the book, from the catalogue that site/search/index.py writes.

import { keywords, words } from "./words.js";

const BLANK = { label: "", title: "", text: "", code: "", folded: "" };

export class Place {
  constructor(entry, order) {
    Object.assign(this, BLANK, { within: [], terms: [], meanings: [], order }, entry);
    this.number = this.label.match(/\d+(\.\d+)*/)?.[0];
    /** Its words, in the order in which Pagefind counts them. */
    this.words = [];
    this.labelSpan = this.#append(this.label);
    /** Its title, and then its names in the index of terms, each with the book's own name. */
    this.names = [[this.title, null], ...this.terms].map(([name, main]) => ({
      ...this.#append(name),
      keywords: keywords(words(name)),
      phrase: words(name).join(" "),
      main,
    }));
    for (const part of [this.text, this.code, this.folded]) this.#append(part);
  }

  #append(text) {
    const start = this.words.length;
    this.words = this.words.concat(words(text));
    return { start, end: this.words.length };
  }
}

const STATEMENTS = "theorem lemma proposition corollary definition example algorithm remark";
const LABELS = `exercise equation section chapter solution ${STATEMENTS}`.split(" ");
const OTHER_WORDS = new Map([
  ["thm", "theorem"],
  ["eqn", "equation"],
  ["defn", "definition"],
  ["soln", "solution"],
  ["answer", "solution"],
  ["problem", "exercise"],
  ["question", "exercise"],
  ["q", "exercise"],
]);
const KINDS = ["page", "section", "statement", "exercise", "equation", "solution"];

/** Return the places that a query names by number, as in "ex 5.3", "chapter 7" or "(5.1)". */
export function numbered(query, places) {
  const text = query.toLowerCase().replace("§", " section ");
  const [, before, bracket, number] =
    text.match(/^([a-z.\s]*)(\(?)\s*(\d+(?:\.\d+)*)(?![\d/_]|\.\d)/) ?? [];
  const said = words(before ?? "").flatMap(labelsFor);
  const bare = /^[\s(]*[\d.]+[\s)]*$/.test(text);
  if (!number || !(said.length > 0 || bare)) return [];
  if (bracket) said.push("equation");
  // Statements share one counter, so a reader who asks for the wrong kind still means this one.
  const fit = ({ label, kind }) => {
    const at = said.indexOf(words(label)[0]);
    if (at >= 0) return at;
    if (kind === "statement" && said.some((word) => STATEMENTS.includes(word))) return said.length;
    if (kind === "solution" && said.includes("exercise")) return said.length;
    return bare ? said.length + KINDS.indexOf(kind) : -1;
  };
  const fitting = places.filter((place) => place.number === number && fit(place) >= 0);
  return fitting.sort((a, b) => fit(a) - fit(b));
}

function labelsFor(word) {
  const whole = OTHER_WORDS.get(word) ?? word.replace(/s$/, "");
  return LABELS.filter((label) => whole.length > 1 && label.startsWith(whole));
}

/** Return the entries of the reference that a query names, as in "ml.stationary(chain)". */
export function functions(query, places) {
  const [, name] = query.trim().match(/^(?:(?:ml|markov_lessons)\.)?([\w.]+)(\(.*)?$/) ?? [];
  if (!name || !/[a-z][_.(]|^\./i.test(query.trim())) return [];
  const wanted = `.${name.replace(/^\./, "")}`;
  const fit = ({ title }) => {
    const full = `.${title}`;
    const [a, b] = [full.toLowerCase(), wanted.toLowerCase()];
    return [full === wanted, a === b, a.endsWith(b), a.startsWith(b), a.includes(b)].indexOf(true);
  };
  const fitting = places.filter(
    (place) => ["function", "member"].includes(place.kind) && fit(place) >= 0,
  );
  return fitting.sort((a, b) => fit(a) - fit(b));
}
