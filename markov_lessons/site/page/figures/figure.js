// Shows a figure and its caption on the page. figures/description.py defines what it reads.

import { make } from "../dom.js";
import "../motion/page.js";
import { fitPanels } from "./fitting.js";
import { rowParts } from "./panels.js";
import { patch } from "./patch.js";
import { offerDownload } from "./saving.js";

/** A number such as 1e-08, which a browser would split at its hyphen. */
const HYPHENATED_NUMBER = /(\b\d[\d.]*e-\d+\b)/;

const shown = new WeakMap();

const resized = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const { width, height } = shown.get(target);
    if (!target.isConnected) resized.unobserve(target);
    else if (target.clientWidth !== width || heightToFill(target) !== height)
      requestAnimationFrame(() => drawPanels(target, shown.get(target).figure));
  }
});

/** Draw `figure` in a <figure> element, now and whenever its size changes. */
export function showFigure(element, figure) {
  if (figure.download) return offerDownload(element, figure);
  const panels = element.querySelector(".panels");
  const caption = element.querySelector("figcaption");
  // Whatever is measured after a change makes the browser lay the page out once more.
  const size = sizeOf(panels);
  if (shown.has(panels)) {
    // The caption may grow but not shrink, or the page would tremble while a slider moves.
    caption.style.minHeight = `${caption.offsetHeight}px`;
  } else {
    resized.observe(panels);
  }
  const parts = figure.caption.split(HYPHENATED_NUMBER);
  // A screen reader announces every change, so an equal caption is replaced only to mark numbers.
  if (caption.textContent !== figure.caption || (parts.length > 1 && !caption.children.length)) {
    caption.replaceChildren(
      ...parts.map((text, i) => (i % 2 ? make("span", { className: "number" }, text) : text)),
    );
  }
  panels.ariaLabel = figure.alt;
  drawPanels(panels, figure, size);
}

/** Panels with `data-fit` fill the height that the stylesheet gives them. Others choose theirs. */
const heightToFill = (container) => ("fit" in container.dataset ? container.clientHeight : null);
const sizeOf = (container) => [container.clientWidth, heightToFill(container)];

function drawPanels(container, figure, [width, height] = sizeOf(container)) {
  shown.set(container, { figure, width, height });
  if (width === 0) return;
  if (height) fitPanels(container, figure.panels, width, height);
  else patch(container, rowParts(figure.panels, width));
  container.dispatchEvent(new CustomEvent("drawn", { detail: figure, bubbles: true }));
}
