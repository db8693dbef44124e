// Answers a query. Pagefind finds and scores each word; this file puts the words together.

import { functions, numbered, Place } from "./places.js";
import { Spelling } from "./spelling.js";
import { EVERYDAY, fold, keywords, words, written } from "./words.js";

/** A reader who types a subject wants the place that teaches it before those that use it. */
const KIND_WEIGHTS = {
  exercise: 0.85,
  explorer: 0.85,
  function: 0.65,
  citation: 0.6,
  member: 0.5,
  equation: 0.5,
  solution: 0.5,
};
/** What a place gains, beside at most 1 for its text, if the query is its name or a phrase in it. */
const GAINS = { title: 2, term: 3, phrase: 0.6 };
/** A query counts for this much when it is put in other words. */
const REWORDED = 0.8;
/** A name that is typed letter for letter, with its small words, counts for this much. */
const LITERAL = 1.1;
/** A word counts for this much where it only begins another, as "exam" begins "example". */
const LONGER_WORD = 0.7;
/** A term's gain grows by this much with the logarithm of how often the book uses it. */
const FAMILIARITY = 0.04;
/** A place that lacks some of the words is listed if it has this share of the best place's. */
const MIN_SHARE = 0.55;
const MAX_WORDS = 12;
/** A name is complete without a last word that says only what kind of thing it is. */
const KINDS_OF_NAME = new Set(["method", "algorithm"]);

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** Load the index that is in this folder. */
export async function loadEngine(folder) {
  const [library, response] = await Promise.all([
    // A browser remembers a failed import, unless the address is new.
    import(`${folder}pagefind.js?${Date.now()}`),
    fetch(`${folder}places.json`, { cache: "no-cache" }),
  ]);
  if (!response.ok) throw new Error(`places.json gave the status ${response.status}`);
  const pagefind = library.createInstance({ basePath: folder, noWorker: true });
  return new Engine(pagefind, await response.json());
}

class Engine {
  #hits = new Map();
  #uses = new Map();

  constructor(pagefind, catalogue) {
    this.pagefind = pagefind;
    this.places = catalogue.map((entry, order) => new Place(entry, order));
    this.byId = new Map(this.places.map((place) => [place.id, place]));
    const counts = new Map();
    for (const place of this.places) {
      for (const word of place.words) counts.set(word, (counts.get(word) ?? 0) + 1);
    }
    this.terms = this.places.flatMap(({ names }) => names.filter(({ main }) => main));
    this.spelling = new Spelling(
      counts,
      this.terms.map((term) => term.keywords),
    );
    this.text = this.places.map((place) => place.words.join(" ")).join(" ");
  }

  /**
   * Return {results, corrected, missing}, of which the last two list words that the book lacks.
   * A result is {place, marks, whole, term}: the words to mark, whether it has all of the query,
   * and the index's term if that is what was found.
   */
  async search(query) {
    const named = [...numbered(query, this.places), ...functions(query, this.places)];
    // In "chapter 5 exercises", the number says where to look for the other words.
    const chapter = named[0]?.kind === "page" && query.match(/\d\W+(\p{L}.*)/u);
    if (chapter) {
      const answer = await this.#searchText(chapter[1]);
      const page = named[0].address.replace(/#.*/, "#");
      const results = answer.results.filter(({ place }) => place.address.startsWith(page));
      if (results.length > 0) return { ...answer, results };
    }
    const answer = await this.#searchText(query.replace(/\b(ml|markov_lessons)\./g, ""));
    if (named.length === 0) return answer;
    const first = named.map((place) => ({ place, marks: nameWords(place), whole: true }));
    const rest = answer.results.filter(({ place, whole }) => whole && !named.includes(place));
    return { results: [...first, ...rest], corrected: [], missing: [] };
  }

  async #searchText(query) {
    const typed = keywords(words(query)).slice(0, MAX_WORDS);
    const meant = new Map(typed.map((word) => [word, this.spelling.resolve(word)]));
    const missing = written(query).filter((word) => meant.get(fold(word))?.length === 0);
    const corrected = [...meant]
      .filter(([word, [found]]) => found && !found.startsWith(word.replace(/s$/, "")))
      .map(([word, found]) => [word, found.join(" ")]);
    // Every other theorem is no answer to "Theorem 99.1".
    if (missing.some((word) => /^\d+\./.test(word))) return { results: [], corrected, missing };

    const wanted = [...new Set(keywords([...meant.values()].flat()))];
    const phrase = words(query).join(" ");
    const best = new Map();
    for (const [wording, weight] of this.#wordings(wanted)) {
      for (const result of await this.#rank(wording)) {
        const literal = result.place.names.some((name) => name.phrase === phrase);
        result.score *= weight * (literal ? LITERAL : 1);
        if (result.score > (best.get(result.place)?.score ?? 0)) best.set(result.place, result);
      }
    }
    return { results: inOrder([...best.values()]), corrected, missing };
  }

  /** Yield the query and its other wordings: by synonyms, completed, and with two words joined. */
  *#wordings(wanted) {
    yield [wanted, 1];
    const phrase = ` ${wanted.join(" ")} `;
    const others = new Set();
    for (const { keywords: synonym, main } of this.terms) {
      const pattern = ` ${synonym.join(" ")} `;
      if (!phrase.includes(pattern)) continue;
      const own = ` ${keywords(words(main)).join(" ")} `;
      if (!phrase.includes(own)) others.add(phrase.replace(pattern, own));
    }
    for (const word of wanted.filter((word) => EVERYDAY.has(word))) {
      others.add(phrase.replace(` ${word} `, ` ${EVERYDAY.get(word)} `));
    }
    // The last word may be half typed even if it is a word, as "net" is.
    const last = wanted.at(-1) ?? "";
    if (wanted.length > 1 && /^[a-z]{2,3}$/.test(last)) {
      others.add([...wanted.slice(0, -1), this.spelling.complete(last)].join(" "));
    }
    for (let i = 1; i < wanted.length; i++) {
      const joined = wanted[i - 1] + wanted[i];
      if (joined.length > 5 && this.spelling.counts.has(joined)) {
        others.add(phrase.replace(`${wanted[i - 1]} ${wanted[i]}`, joined));
      }
    }
    for (const other of others) yield [[...new Set(words(other))], REWORDED];
  }

  /** Return Pagefind's score and the word's positions, for each place that has a form of it. */
  async #find(word) {
    if (this.#hits.has(word)) return this.#hits.get(word);
    const hits = new Map();
    const [all, exact] = await Promise.all([word, `"${word}"`].map((q) => this.pagefind.search(q)));
    const sameStem = new Set(exact.results.map(({ id }) => id));
    for (const { id, score, words: positions } of all.results) {
      const place = this.byId.get(id);
      const at = positions.filter((position) => sameStart(word, place?.words[position] ?? ""));
      if (at.length > 0)
        hits.set(place, { score, at, strength: sameStem.has(id) ? 1 : LONGER_WORD });
    }
    // Pagefind takes a part of its index that it cannot fetch to be empty.
    if (hits.size === 0 && this.spelling.counts.has(word) && /^[a-z]+$/.test(word)) {
      throw new Error(`the index lacks “${word}”`);
    }
    this.#hits.set(word, hits);
    return hits;
  }

  async #rank(wanted) {
    const found = await Promise.all(wanted.map((word) => this.#find(word)));
    const rarity = found.map((hits) => Math.log(1 + this.places.length / (1 + hits.size)));
    const weights = rarity.map((each) => each / sum(rarity));
    const places = [...new Set(found.flatMap((hits) => [...hits.keys()]))];
    const textScore = (place) => sum(found.map((hits) => hits.get(place)?.score ?? 0));
    const highest = Math.max(...places.map(textScore));
    const shareOf = (place) =>
      sum(found.map((hits, i) => weights[i] * (hits.get(place)?.strength ?? 0)));
    const least = MIN_SHARE * Math.max(...places.map(shareOf));
    return places.flatMap((place) => {
      const at = found.map((hits) => hits.get(place)?.at ?? []);
      const share = shareOf(place);
      if (share < least) return [];
      const name = bestName(place, wanted, at, weights);
      const named = name.gain * this.#familiarity(name.term);
      const gain = textScore(place) / highest + GAINS.phrase * adjacency(at) + named;
      const marks = new Set(at.flat().map((position) => place.words[position]));
      for (const word of name.term ? keywords(words(name.term)) : []) marks.add(word);
      const score = (KIND_WEIGHTS[place.kind] ?? 1) * share ** 2 * gain;
      return [{ place, score, marks, term: name.term, whole: at.every((list) => list.length > 0) }];
    });
  }

  /** Of two terms that fit a query equally, the reader more likely means the commoner. */
  #familiarity(term) {
    if (!term) return 1;
    if (!this.#uses.has(term)) this.#uses.set(term, this.text.split(words(term).join(" ")).length);
    return 1 + FAMILIARITY * Math.log(this.#uses.get(term));
  }
}

/** Whether two words can be forms of one. Pagefind also offers "agent" for "age", and "a" too. */
function sameStart(a, b) {
  if (Math.min(a.length, b.length) > 3 && !/\d/.test(a)) return a.slice(0, 3) === b.slice(0, 3);
  return a === b || inflects(a, b) || inflects(b, a);
}

/** Whether `form` is `word` with an ending, as "hits", "hitting" and "mixed" are. */
function inflects(word, form) {
  if (word.length < 3 || !form.startsWith(word)) return false;
  const ending = form.slice(word.length);
  return ["s", "es", "ed", "ing", `${word.at(-1)}ed`, `${word.at(-1)}ing`].includes(ending);
}

/** Return what a place gains by its best name: most if the query and the name are the same. */
function bestName(place, wanted, at, weights) {
  const within = (span) => at.map((list) => list.some((p) => span.start <= p && p < span.end));
  const inLabel = within(place.labelSpan);
  const gains = place.names.map((name) => {
    const inName = within(name);
    const ofQuery = sum(weights.filter((_, i) => inName[i] || inLabel[i]));
    const last = name.keywords.at(-1);
    const spare = name.keywords.length > 2 && KINDS_OF_NAME.has(last) && !wanted.includes(last);
    const needed = name.keywords.length - (spare ? 1 : 0);
    const ofName = Math.min(1, inName.filter(Boolean).length / (needed || 1));
    const verbatim = wanted.filter((word) => name.keywords.includes(word)).length / wanted.length;
    const fit = ofQuery ** 2 * (0.3 + 0.6 * ofName ** 2 + 0.1 * verbatim);
    const term = ofQuery > 0.5 && ofName >= 0.5 ? name.main : null;
    return { gain: fit * (name.main ? GAINS.term : GAINS.title), term };
  });
  return gains.reduce((a, b) => (b.gain > a.gain ? b : a));
}

/** Return the share of the query's neighbouring words that are also close together in the place. */
function adjacency(at) {
  const close = at.slice(1).filter((list, i) => {
    const before = new Set(at[i]);
    return list.some((position) => before.has(position - 1) || before.has(position - 2));
  });
  return close.length / Math.max(1, at.length - 1);
}

const nameWords = (place) => new Set(words(place.number ? place.label : place.title));

/** Sort by score, and then in the book's order. A solution never comes before its exercise. */
function inOrder(results) {
  const exercises = results.filter(({ place }) => place.kind === "exercise");
  const scores = new Map(exercises.map(({ place, score }) => [place.number, score]));
  const score = ({ place, score }) =>
    place.kind === "solution" ? Math.min(score, scores.get(place.number) ?? score) : score;
  return results.sort((a, b) => score(b) - score(a) || a.place.order - b.place.order);
}
