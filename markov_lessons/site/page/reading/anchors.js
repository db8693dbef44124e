// Brings the target of a link into view, below the header and out of any fold.

/** The page counts as settled once it is typeset and has not moved for this many frames. */
const STILL_FRAMES = 45;
const READER_ACTS = ["wheel", "touchstart", "pointerdown", "keydown"];

/** Ends the latest `reveal`. */
let release = () => {};

/** A promise that the page has its scripts, formulas and fonts, each of which moves the text. */
export const laidOut = new Promise((resolve) => {
  if (document.readyState === "complete") resolve();
  else addEventListener("load", resolve);
})
  .then(() => globalThis.MathJax?.startup?.promise)
  .then(() => document.fonts.ready);

/**
 * Open the folds round `element` and scroll to it. Keep it there until the page has settled, the
 * reader does something, or another element is revealed. The promise is kept at that point.
 */
export async function reveal(element) {
  release();
  const held = new AbortController();
  release = () => held.abort();
  for (const type of READER_ACTS) {
    addEventListener(type, release, { capture: true, passive: true, signal: held.signal });
  }
  let fold = element.closest("details");
  for (; fold; fold = fold.parentElement.closest("details")) fold.open = true;

  let ready = false;
  laidOut.finally(() => {
    ready = true;
  });
  let last = bringToTop(element);
  for (let still = 0; still < STILL_FRAMES; still += ready ? 1 : 0) {
    await new Promise(requestAnimationFrame);
    if (held.signal.aborted || !element.isConnected) break;
    const now = measure(element);
    if (Math.abs(now.inPage - last.inPage) > 1 || now.pageHeight !== last.pageHeight) {
      last = bringToTop(element);
      still = 0;
    } else if (Math.abs(now.onScreen - last.onScreen) > 1) {
      break; // The page is as it was, so the reader has scrolled, perhaps by the scroll bar.
    }
  }
  held.abort();
}

function measure(element) {
  const { top } = element.getBoundingClientRect();
  const pageHeight = document.documentElement.scrollHeight;
  return { onScreen: top, inPage: top + scrollY, pageHeight };
}

function bringToTop(element) {
  element.scrollIntoView({ behavior: "instant", block: "start" });
  return measure(element);
}

function target() {
  const name = location.hash.slice(1);
  try {
    return document.getElementById(decodeURIComponent(name));
  } catch {
    return document.getElementById(name); // A stray % cannot be decoded.
  }
}

function revealTarget() {
  const element = target();
  if (element) reveal(element);
}

/** Whether a click on a link follows it in this tab. */
export const isPlainClick = (event) =>
  !(event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);

/** Reveal each new anchor. At an old one, return to where the reader was, as Chromium may not. */
function followHistory() {
  const places = new Map();
  const entry = () => history.state?.entry;
  const nameEntry = () => history.replaceState({ ...history.state, entry: Math.random() }, "");
  let place;
  nameEntry();
  addEventListener("scroll", () => entry() && places.set(entry(), scrollY), { passive: true });
  addEventListener("popstate", () => {
    place = places.get(entry());
  });
  addEventListener("hashchange", () => {
    if (entry()) {
      release();
      if (place !== undefined) scrollTo({ top: place, behavior: "instant" });
    } else {
      nameEntry();
      revealTarget();
    }
  });
}

/** Whether the reader came by a link or an address, and not by Back, Forward or a reload. */
export const isFreshVisit = () =>
  performance.getEntriesByType("navigation")[0]?.type === "navigate";

export function followAnchors() {
  // After Back or a reload, the browser returns to where the reader was, which is better.
  if (isFreshVisit()) {
    // An explorer gets its id from a script, which may run after this one.
    if (target()) revealTarget();
    else addEventListener("DOMContentLoaded", revealTarget);
  }
  followHistory();
  // A link to the present address changes nothing, but its fold may have been shut since.
  addEventListener("click", (event) => {
    const link = event.target.closest?.("a[href]");
    if (link?.href === location.href && isPlainClick(event)) setTimeout(revealTarget);
  });
}
