// What counts as a word, in the book and in a query. site/search/index.py has the same rule.

const LETTER = String.raw`[\p{L}\p{N}]`;
const WORD = new RegExp(
  String.raw`(?<!${LETTER})[mgd]/[mgd](?:/(?:${LETTER}+|∞))+|[0-9]+(?:\.[0-9]+)+` +
    `|${LETTER}+(?:['’]s(?!${LETTER}))?`,
  "giu",
);

const folds = new Map();

/** Return a word in lower case, without accents, punctuation or a possessive. */
export function fold(word) {
  if (!folds.has(word)) {
    const plain = word
      .normalize("NFKD")
      .toLowerCase()
      .replace(/['’]s$/, "");
    const spelt = plain.replaceAll("∞", "infinity").replaceAll(".", "p");
    folds.set(word, spelt.replace(/[^\p{L}\p{N}]/gu, ""));
  }
  return folds.get(word);
}

/** Return the words of a text as they are written. */
export const written = (text) => text.match(WORD) ?? [];

export const words = (text) => written(text).map(fold);

/** Return where the text has any of these folded words, as {start, end, word}. */
export function occurrences(text, wanted) {
  return Array.from(text.matchAll(WORD), ({ 0: found, index }) => ({
    start: index,
    end: index + found.length,
    word: fold(found),
  })).filter(({ word }) => wanted.has(word));
}

/** Words that make a question of a query, and say nothing of its subject. */
const FILLERS = new Set(
  words(`a about an and any are as at be between by can could did do does for from get how i if in
    into is it its me my of on or should so that the their there this to use using vs versus was we
    what whats when where whether which who why will with would you your
    calculate check compute define defined definition explain find meaning meant please tell`),
);

/** Return the words that carry the meaning, or all of them if none does. */
export function keywords(all) {
  const kept = all.filter((word) => !FILLERS.has(word));
  return kept.length > 0 ? kept : all;
}

/** What a reader may type for a word or a letter of the book's. The terms are in its index. */
export const EVERYDAY = new Map(
  `expected:mean average:mean chance:probability prob:probability thm:theorem eqn:equation
  exam:examination exams:examination hw:homework assignment:homework
  alpha:α beta:β gamma:γ delta:δ epsilon:ε eta:η theta:θ lambda:λ mu:μ nu:ν pi:π rho:ρ sigma:σ
  tau:τ phi:φ omega:ω`
    .split(/\s+/)
    .map((pair) => pair.split(":")),
);
