// One result: the place's name, where it is, and an excerpt with the words marked.

import { make } from "../dom.js";
import { ROOT } from "../offline/store.js";
import { occurrences, written } from "./words.js";

/** The length of an excerpt, and of the part that comes before the first word, in characters. */
const EXCERPT = 190;
const LEAD = 60;
/** site/search/formulas.py encloses a subscript or superscript in these characters. */
const SCRIPTS = { "\ue000": "sub", "\ue001": "sup" };
const END = "\ue002";

export function resultItem({ place, marks, term }) {
  const address = new URL(place.address, ROOT);
  const inPage = written(
    [place.label, place.title, place.text, place.code, place.folded].join(" "),
  );
  const spelt = inPage.filter((word) => occurrences(word, marks).length > 0);
  address.searchParams.set("highlight", [...new Set(spelt.map((w) => w.toLowerCase()))].join(" "));
  const where = make("span", { className: "search-where" }, marked(place.within.join(" › ")));
  const label = place.label ? [make("span", {}, marked(place.label, marks)), " "] : [];
  const name = make("strong", {}, ...label, marked(place.title, marks));
  noteIfAbsent(address, where);
  const parts = [name, " ", where, " ", excerpt(place, marks, term)];
  return make("li", {}, make("a", { href: address }, ...parts));
}

async function noteIfAbsent(address, where) {
  if (navigator.onLine || !globalThis.caches) return;
  const kept = await caches.match(address.origin + address.pathname);
  if (!kept) where.append(" (not kept for reading offline)");
}

function excerpt(place, marks, term) {
  const line = (...content) => make("span", { className: "search-excerpt" }, ...content);
  const has = (text) => occurrences(text, marks).length > 0;
  const meaning = new Map(place.meanings).get(term);
  if (meaning) return line(make("em", {}, marked(term, marks)), ": ", marked(meaning, marks));
  if (place.kind === "solution") return line(make("em", {}, "This link opens the solution."));
  if (has(`${place.label} ${place.title}`) || has(place.text)) {
    const opening = has(`${place.label} ${place.title}`) && place.kind !== "section";
    return line(marked(passage(place.text, opening ? new Set() : marks), marks));
  }
  if (has(place.code)) return line(make("code", {}, marked(passage(place.code, marks), marks)));
  if (has(place.folded)) return line(make("em", {}, "This link opens a hint or an answer."));
  return line(marked(passage(place.text, marks)));
}

/** Return the first stretch of the text that has the most of the words. */
function passage(text, marks) {
  const found = occurrences(text, marks);
  const variety = ({ start }) => {
    const near = found.filter(
      (other) => start <= other.start && other.end < start + EXCERPT - LEAD,
    );
    return new Set(near.map(({ word }) => word)).size;
  };
  const at = found.reduce((a, b) => (variety(b) > variety(a) ? b : a), found[0])?.start ?? 0;
  const sentence = text.lastIndexOf(". ", at) + 1;
  const start = at - sentence <= LEAD ? sentence : text.lastIndexOf(" ", at - LEAD) + 1;
  const end = text.indexOf(" ", start + EXCERPT);
  const cut = text.slice(start, end < 0 ? undefined : end).trim();
  return (start === sentence || start === 0 ? "" : "… ") + cut + (end < 0 ? "" : " …");
}

/** Return the text with its scripts raised or lowered, and these words marked. */
function marked(text, marks = new Set()) {
  const open = [document.createDocumentFragment()];
  for (const piece of text.split(/([\ue000-\ue002])/)) {
    if (Object.hasOwn(SCRIPTS, piece)) open.push(open.at(-1).appendChild(make(SCRIPTS[piece])));
    else if (piece === END) open.length = Math.max(1, open.length - 1);
    else markIn(open.at(-1).appendChild(new Text(piece)), marks);
  }
  return open[0];
}

/** Wrap each of these words in a text node in a mark, and return the marks. */
export function markIn(node, marks) {
  const wrap = ({ start, end }) => {
    node.splitText(end);
    const word = node.splitText(start);
    const mark = make("mark", { className: "found" });
    word.replaceWith(mark);
    mark.append(word);
    return mark;
  };
  return occurrences(node.data, marks).reverse().map(wrap).reverse();
}
