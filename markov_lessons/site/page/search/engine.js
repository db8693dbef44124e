// Answers a query. Pagefind finds and scores each word; this file puts the words together.

import { functions, numbered, Place } from "./places.js";
import { Spelling } from "./spelling.js";
import { keywords, words, written } from "./words.js";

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
/** A place that lacks some of the words is listed if it has this share of their weight. */
const MIN_SHARE = 0.55;
const MAX_WORDS = 12;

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

  constructor(pagefind, catalogue) {
    this.pagefind = pagefind;
    this.places = catalogue.map((entry, order) => new Place(entry, order));
    this.byId = new Map(this.places.map((place) => [place.id, place]));
    const counts = new Map();
    for (const place of this.places) {
      for (const word of place.words) counts.set(word, (counts.get(word) ?? 0) + 1);
    }
    this.spelling = new Spelling(counts);
    this.terms = this.places.flatMap(({ names }) => names.filter(({ main }) => main));
  }

  /**
   * Return {results, corrected, missing}. A result is {place, marks, term}: the words to mark, and
   * the index's term if that is what was found. The others list words that the book does not have.
   */
  async search(query) {
    const named = [...numbered(query, this.places), ...functions(query, this.places)];
    const typed = keywords(words(query.replace(/\b(ml|markov_lessons)\./g, "")));
    const meant = typed.slice(0, MAX_WORDS).map((word) => [word, this.#resolve(word)]);
    const wanted = [...new Set(keywords(meant.flatMap(([, found]) => found)))];
    const phrase = words(query).join(" ");
    const best = new Map();
    for (const [wording, weight] of this.#wordings(wanted)) {
      for (const result of await this.#rank(wording)) {
        const literal = result.place.names.some(({ whole }) => whole === phrase);
        result.score *= weight * (literal ? LITERAL : 1);
        if (result.score > (best.get(result.place)?.score ?? 0)) best.set(result.place, result);
      }
    }
    const first = named.map((place) => ({ place, marks: nameWords(place) }));
    const rest = [...best.values()].filter(({ place }) => !named.includes(place));
    const changed = named.length > 0 ? [] : meant;
    return {
      results: [...first, ...inOrder(rest)],
      corrected: changed
        .filter(([word, found]) => found.length > 0 && !found[0].startsWith(word))
        .map(([word, found]) => [word, found.join(" ")]),
      missing: written(query).filter((word) =>
        changed.some(([folded, found]) => found.length === 0 && words(word)[0] === folded),
      ),
    };
  }

  /** Return the book's words for a word. One that it lacks may be the initials of a term. */
  #resolve(word) {
    const spelt = ({ keywords }) => keywords.map((each) => each[0]).join("") === word;
    const term = word.length > 2 && !this.spelling.counts.has(word) && this.terms.find(spelt);
    return term ? term.keywords : this.spelling.resolve(word);
  }

  /** Yield the query, the query with each synonym replaced, and with two words run together. */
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
    for (const { id, score, words: positions } of (await this.pagefind.search(word)).results) {
      const place = this.byId.get(id);
      const at = positions.filter((position) => sameStart(word, place?.words[position] ?? ""));
      if (at.length > 0) hits.set(place, { score, at });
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
    return places.flatMap((place) => {
      const at = found.map((hits) => hits.get(place)?.at ?? []);
      const share = sum(weights.filter((_, i) => at[i].length > 0));
      if (share < MIN_SHARE) return [];
      const name = bestName(place, wanted, at, weights);
      const gain = textScore(place) / highest + GAINS.phrase * adjacency(at) + name.gain;
      const marks = new Set(at.flat().map((position) => place.words[position]));
      for (const word of name.term ? keywords(words(name.term)) : []) marks.add(word);
      const score = (KIND_WEIGHTS[place.kind] ?? 1) * share ** 2 * gain;
      return [{ place, score, marks, term: name.term }];
    });
  }
}

/** Whether two words can be forms of one. Pagefind also offers "agent" for "age", and "a" too. */
function sameStart(a, b) {
  if (Math.min(a.length, b.length) > 3 && !/\d/.test(a)) return a.slice(0, 3) === b.slice(0, 3);
  return a === b || (a.length > 2 && `${a}s` === b) || (b.length > 2 && `${b}s` === a);
}

/** Return what a place gains by its best name: most if the query and the name are the same. */
function bestName(place, wanted, at, weights) {
  const within = (span) => at.map((list) => list.some((p) => span.start <= p && p < span.end));
  const inLabel = within(place.labelSpan);
  const gains = place.names.map((name) => {
    const inName = within(name);
    const ofQuery = sum(weights.filter((_, i) => inName[i] || inLabel[i]));
    const ofName = Math.min(1, inName.filter(Boolean).length / (name.keywords.length || 1));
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
