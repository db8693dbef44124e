// An explorer in a chapter, which also links to its own page and keeps itself on the screen.

import { activateExplorer, isPackaged } from "./explorer.js";
import { keepInView } from "./in_view.js";

/** The links that the build wrote. A cell that is run again gives its explorers without them. */
const links = new Map(
  Array.from(document.querySelectorAll(".explorer a.own-page"), (link) => [
    keyOf(link.closest(".explorer")),
    link,
  ]),
);

/** An explorer of the reader's own making has no page, even if it keeps the name of the book's. */
function keyOf(element) {
  const { source, title, controls, figure } = JSON.parse(element.firstChild.textContent);
  return isPackaged({ source })
    ? source
    : JSON.stringify([source, title, controls, figure.caption]);
}

export function activateInChapter(element, explorer, draw) {
  const link = links.get(keyOf(element));
  if (link && !element.querySelector(".own-page")) {
    element.querySelector(".actions").prepend(link.cloneNode(true));
  }
  activateExplorer(element, explorer, draw);
  keepInView(element);
}
