// On following a result: marks the words in the place, and brings the best of them into view.

import { laidOut, reveal } from "../reading/anchors.js";
import { markIn } from "./results.js";
import { fold, words } from "./words.js";

const UNMARKED = `script, style, button, svg, select, textarea, mjx-container, .math, .headerlink,
  .cm-editor, .page-bar, .install, .still-notice, .controls, .results, .homework-note`;
const BLOCK = "p, li, dt, dd, tr, pre, summary, figcaption, h1, h2, h3, h4, .explorer-head, div";
/** What is a place of its own, and so no part of the place round it. */
const PLACE = "section[id], .exercise, .solution, .proof[id], .explorer, dt[id]";
/** How far below the top of the window `reveal` may put an element, in pixels. */
const HEADER = 150;

/** Show the place that the page's address names, and leave the address fit to be shared. */
export async function arrive() {
  const address = new URL(location.href);
  const wanted = address.searchParams.get("highlight");
  address.searchParams.delete("highlight");
  history.replaceState(history.state, "", address);
  await show(address.hash, wanted);
}

/** If the address is in this page, go there without loading it again, which would stop Python. */
export function followHere(address) {
  if (address.pathname.replace(/\.html$/, "") !== location.pathname.replace(/\.html$/, "")) {
    return false;
  }
  history.pushState({ shown: true }, "", location.search + address.hash);
  show(address.hash, address.searchParams.get("highlight"));
  return true;
}

async function show(hash, wanted) {
  const anchor = decodeURIComponent(hash.slice(1));
  const place = document.getElementById(anchor) ?? document.querySelector("article section[id]");
  if (!place) return;
  unmark();
  const marks = textsOf(place).flatMap((node) => markIn(node, new Set(words(wanted))));
  const best = bestBlock(marks);
  for (let shut = best?.closest("details"); shut; shut = shut.parentElement.closest("details")) {
    shut.open = true;
  }
  // The place's heading says where the reader is, so it is shown too if there is room.
  const start = () => {
    const below = best?.getBoundingClientRect().bottom - place.getBoundingClientRect().top;
    return below > innerHeight - HEADER ? best : place;
  };
  const first = start();
  focus(first);
  const acted = Promise.race(["wheel", "touchstart", "pointerdown", "keydown"].map(nextEvent));
  reveal(first);
  const moved = await Promise.race([acted, laidOut.then(() => false)]);
  if (!moved && start() !== first) reveal(start());
}

const nextEvent = (type) =>
  new Promise((resolve) => addEventListener(type, resolve, { once: true, passive: true }));

/** Let the keyboard and a screen reader carry on from here. */
function focus(element) {
  element.classList.add("search-target");
  if (!element.matches("summary, [tabindex]")) element.tabIndex = -1;
  element.focus({ preventScroll: true });
}

/** Return the place's own text nodes. A statement has its proof, and a name its description. */
function textsOf(place) {
  const next = place.nextElementSibling;
  const roots = next?.matches(place.matches("dt") ? "dd" : ".argument") ? [place, next] : [place];
  const texts = (node) => {
    if (node.nodeType === Node.TEXT_NODE) return [node];
    const other = !roots.includes(node) && node.matches?.(`${UNMARKED}, ${PLACE}, dt[id] + dd`);
    return other ? [] : [...node.childNodes].flatMap(texts);
  };
  return place.matches(".math")
    ? texts(place.querySelector(".eqno") ?? place)
    : roots.flatMap(texts);
}

/** Return the first paragraph with most of the words, preferring a heading or a term in bold. */
function bestBlock(marks) {
  const blocks = new Map();
  for (const mark of marks) {
    const block = mark.closest(BLOCK);
    blocks.set(block, [...(blocks.get(block) ?? []), mark]);
  }
  const variety = (some) => new Set(some.map((mark) => fold(mark.textContent).slice(0, 5))).size;
  const merit = ([block, own]) => {
    const prominent = own.filter((mark) =>
      mark.closest("strong, dt, h1, h2, h3, h4, .admonition-title"),
    );
    // A hint or an answer is opened only if no open text does as well.
    const shut = block.closest("details:not([open])") && !block.matches("summary");
    return variety(own) + (shut ? -0.5 : 1.5 * variety(prominent));
  };
  return [...blocks].reduce((a, b) => (merit(b) > merit(a) ? b : a), [...blocks][0])?.[0];
}

function unmark() {
  for (const mark of document.querySelectorAll("article mark.found:not(.search-form *)")) {
    const parent = mark.parentNode;
    mark.replaceWith(...mark.childNodes);
    parent.normalize();
  }
}

addEventListener("keydown", ({ key, defaultPrevented }) => {
  if (key === "Escape" && !defaultPrevented) unmark();
});
