// Marks what scrolls sideways with `data-more`, the sides on which some of it is hidden.
// Only what is near the screen is measured, and never because a slider has moved.

import { laidOut } from "./anchors.js";

const SCROLLERS = [
  "mjx-container[display]",
  ".math.display",
  "p",
  "pre",
  ".pst-scrollable-table-container",
  ".results > :not(figure)",
].join();
/** The formulas in view are measured at most once in this many milliseconds of scrolling. */
const PAUSE = 150;

function mark(element) {
  const { scrollLeft, scrollWidth, clientWidth } = element;
  const hidden = scrollWidth - clientWidth;
  const scrolls = hidden > 2 && /auto|scroll/.test(getComputedStyle(element).overflowX);
  const sides = [scrollLeft > 2 && "left", hidden - scrollLeft > 2 && "right"];
  const more = scrolls ? sides.filter(Boolean).join(" ") : "";
  if (!more) delete element.dataset.more;
  else if (element.dataset.more !== more) element.dataset.more = more;
}

function isNear(element) {
  // Measuring what the browser has not laid out would make it do so.
  if (element.checkVisibility?.({ contentVisibilityAuto: true }) === false) return false;
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > -innerHeight && top < 2 * innerHeight;
}

/** Mark what scrolls within `root`. Call this after putting something wide on the page. */
export function markWide(root) {
  [...root.querySelectorAll(SCROLLERS)].filter(isNear).forEach(mark);
}

export function cueWideContent() {
  const article = document.querySelector("article");
  let timer;
  function soon() {
    if (timer) return;
    timer = setTimeout(() => {
      timer = undefined;
      markWide(article);
    }, PAUSE);
  }
  const scrolled = ({ target }) => (target.matches?.(SCROLLERS) ? mark(target) : soon());
  addEventListener("scroll", scrolled, { capture: true, passive: true });
  addEventListener("toggle", soon, { capture: true });
  addEventListener("typeset", soon);
  addEventListener("resize", soon);
  laidOut.then(soon);
}
