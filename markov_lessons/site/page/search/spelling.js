// Finds the book's word for one that is half typed, mistyped, abbreviated or spelt another way.

import { EVERYDAY } from "./words.js";

/** American and British spellings, in whichever direction the book does not use. */
const VARIANTS = [
  [/(?<=\w{2})or/, "our"],
  [/is(?=e|ing|ation)/, "iz"],
  [/yz/, "ys"],
  [/ter(?=s?$)/, "tre"],
  [/l(?=ed|ing|er)/, "ll"],
  [/ueuing/, "ueueing"],
];
const ENDING = /(?<=\w{3})(ies|e?s|ed|ing)$/;

export class Spelling {
  /** `counts` says how often the book has each word, and `phrases` are its terms, as words. */
  constructor(counts, phrases) {
    this.counts = counts;
    this.phrases = phrases;
    this.known = [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a));
  }

  /** Return the words that the book has for this one: usually one, and none if nothing is near. */
  resolve(word) {
    const variants = VARIANTS.map(([from, to]) => word.replace(from, to));
    const forms = [word, EVERYDAY.get(word) ?? word, ...variants];
    const stems = forms.map((form) => form.replace(ENDING, ""));
    const inflected = stems.flatMap((stem) => ["", "s", "e", "y"].map((end) => stem + end));
    const found =
      forms.find((form) => this.counts.has(form)) ??
      this.known.find((known) => forms.some((form) => known.startsWith(form))) ??
      inflected.find((form) => this.counts.has(form));
    if (found) return [found];
    if (/^\d/.test(word)) return [];
    const spelt = this.phrases.find((phrase) => phrase.map(([first]) => first).join("") === word);
    if (spelt && word.length > 2) return spelt;
    return this.#nearest(word, 1) ?? this.#split(word) ?? this.#nearest(word, 2) ?? [];
  }

  /** Return the commonest word that begins with this one, which may be the word itself. */
  complete(word) {
    return this.known.find((known) => known.startsWith(word)) ?? word;
  }

  /** Return the commonest word within this many slips. A short word is allowed fewer. */
  #nearest(word, slips) {
    if (word.length < 4 * slips) return null;
    const near = (known) =>
      Math.abs(known.length - word.length) <= slips && distance(word, known) <= slips;
    const found = this.known.find(near);
    return found ? [found] : null;
  }

  #split(word) {
    for (let cut = 4; cut <= word.length - 2; cut++) {
      const halves = [word.slice(0, cut), word.slice(cut)];
      if (halves.every((half) => this.counts.get(half) > 2)) return halves;
    }
    return null;
  }
}

/** The number of insertions, deletions, changes and swaps of neighbours that turn a into b. */
function distance(a, b) {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    rows.push([i]);
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}
