// Carries a reader's edits over from format 1, and from one version of the book to the next.

import { keepVersion } from "./texts.js";

/** The least similarity at which a cell counts as a changed copy of another. */
const ALIKE_ON_THE_PAGE = 0.5;
const ALIKE_ELSEWHERE = 0.75;
/** The form of a page's name in the release that wrote format 1. */
const FIRST_PAGES = /^book\/(assignments\/)?[^/]+$/;

/** Format 1 had the key "markov-lessons:1:PATH#ID" for each edited cell, and its code as value. */
export function upgrade(store, backend, edition, currentPage) {
  const start = `markov-lessons:1:${edition}`;
  for (const key of Object.keys(backend ?? {}).filter((key) => key.startsWith(start))) {
    const [path, id] = key.slice(start.length).split("#");
    const page = decodeURI(path).replace(/(^|\/)$/, "$1index");
    // Any other path belongs to an edition in a folder below this one.
    if (page !== currentPage && !FIRST_PAGES.test(page)) continue;
    put(store, `${page}#${id}`, { text: backend.getItem(key), revision: key }, Date.now());
    if (!store.failing) backend.removeItem(key);
  }
}

/**
 * Find a cell for each text whose own cell has left its page. `book` is the site's cells.json.
 * If the same code is elsewhere, the text goes there. If similar code is, the text is offered
 * there as an earlier version. Otherwise it stays where it is, and its page lists it. It also stays
 * if a course's edition lacks its page, or withholds its solution, since either may come back.
 * Returns the moves from one page to another, as {from, to}.
 */
export function followCells(store, book) {
  const moves = [];
  const isEdition = Object.values(book).some((page) => "absent" in page);
  for (const name of [...store.names("cell/"), ...store.names("earlier/")]) {
    const [page, id] = name.slice(name.indexOf("/") + 1).split("#");
    const { value, time } = store.entry(name);
    // A cell that the reader added goes wherever the book's cell above it goes.
    const added = id.startsWith("added-");
    const [sought, code] = added
      ? [value.after, value.afterCode]
      : [id, value.original ?? value.text];
    const mayReturn = isEdition && (!book[page] || book[page].absent.includes(sought));
    if (!sought || mayReturn || book[page]?.cells.some((cell) => cell.id === sought)) continue;
    const found = find(book, page, sought, code);
    if (!found) continue;
    const place = `${found.page}#${added ? id : found.cell.id}`;
    const record = added ? { ...value, after: found.cell.id } : value;
    const [from, to] = [`${page}#${id}`, place];
    if (name.startsWith("earlier/")) keepVersion(store, place, record, record.why, time);
    else if (from === to) store.set(name, record, time);
    else if (added || found.same || found.cell.answer) put(store, place, record, time);
    else keepVersion(store, place, record, "book", time);
    if (store.failing) break; // The copy is not safe, so the original must stay.
    if (from !== to) store.remove(name);
    if (name.startsWith("cell/") && found.page !== page) moves.push({ from: page, to: found.page });
  }
  return moves;
}

/** Put a text in a cell. If the cell has another text already, offer this one beside it. */
function put(store, place, record, time) {
  const present = store.get(`cell/${place}`);
  if (!present) store.set(`cell/${place}`, record, time);
  else if (present.text !== record.text) keepVersion(store, place, record, "book", time);
}

function find(book, home, id, code) {
  // Assignments share much code and many ids, so nothing moves into or out of one.
  const candidates = Object.entries(book)
    .filter(([page]) => page === home || ![page, home].some((p) => p.includes("assignments/")))
    .flatMap(([page, { cells }]) => cells.map((cell) => ({ page, cell })));
  const same = candidates.filter(({ cell }) => cell.id === id || cell.digest === id);
  const wanted = words(same[0]?.cell.code ?? code);
  const ranked = candidates
    .map((candidate) => {
      const score = similarity(wanted, words(candidate.cell.code));
      const margin = score - (candidate.page === home ? ALIKE_ON_THE_PAGE : ALIKE_ELSEWHERE);
      return { ...candidate, score, margin };
    })
    .filter(({ margin }) => margin >= 0)
    .sort((a, b) => b.margin - a.margin);
  // Pages share some code, such as their imports, so the same code elsewhere proves no move if
  // this page still has something much like it.
  const stayed = ranked.find(({ page, score }) => page === home && score >= ALIKE_ELSEWHERE);
  const moved = same.find(({ page }) => page === home) ?? (!stayed && same.length === 1 && same[0]);
  return moved ? { ...moved, same: true } : (stayed ?? ranked[0]);
}

const words = (code = "") => new Set(code.match(/[\p{L}_][\p{L}\p{N}_]*/gu));

/** The cosine of the angle between two sets of words. */
function similarity(a, b) {
  return [...a].filter((word) => b.has(word)).length / Math.sqrt(a.size * b.size || 1);
}
