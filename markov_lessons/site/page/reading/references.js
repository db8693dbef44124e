// When a reference shows its preview: on hover, on keyboard focus, and at the first tap.
// As WCAG 1.4.13 asks, Escape dismisses it, the pointer can move onto it, and it never times out.

import { isPlainClick } from "./anchors.js";
import { Preview } from "./preview.js";

/** Milliseconds for which the pointer must rest on a link, and may stray from an open preview. */
const [REST, GRACE] = [200, 350];

let preview;
/** Whether the open preview goes when the pointer leaves. One that was focused or tapped stays. */
let hovering = false;
/** The link whose preview was dismissed, until the pointer or the focus moves to something else. */
let dismissed;
let timer;
let touching = false;

const referenceAt = (target) => target.closest?.("a[data-preview]");
const inCard = (target) => Boolean(preview?.card.contains(target));

function open(link, point) {
  close();
  link.removeAttribute("title"); // A citation's tooltip would lie over its preview.
  preview = new Preview(link, point, dismiss);
  return preview.open();
}

function close() {
  clearTimeout(timer);
  preview?.close();
  [preview, hovering] = [undefined, false];
}

function dismiss() {
  dismissed = preview.link;
  if (inCard(document.activeElement)) dismissed.focus({ preventScroll: true });
  close();
}

function pointerOver({ target, pointerType, buttons, clientY }) {
  if (pointerType === "touch" || buttons) return;
  clearTimeout(timer);
  const link = referenceAt(target);
  if (link !== dismissed) dismissed = undefined;
  if (inCard(target) || (link && (link === preview?.link || link === dismissed))) return;
  if (link) {
    timer = setTimeout(() => {
      open(link, { y: clientY });
      hovering = true;
    }, REST);
  } else if (hovering) timer = setTimeout(close, GRACE);
}

function pointerDown({ target, pointerType }) {
  touching = pointerType !== "mouse";
  if (!inCard(target) && referenceAt(target) !== preview?.link) close();
}

function focusIn({ target }) {
  if (inCard(target) || target === preview?.link) {
    hovering = false;
  } else if (target !== dismissed) {
    dismissed = undefined;
    if (target.matches("a[data-preview]:focus-visible")) open(target);
    else close();
  }
}

async function click(event) {
  const link = referenceAt(event.target);
  if (!isPlainClick(event)) return;
  if (link && touching && link !== preview?.link) {
    event.preventDefault();
    await open(link, { y: event.clientY });
    if (preview?.link === link) preview.enter(); // A screen reader then reads it.
  } else if (link || event.target.closest?.("#preview a")) {
    setTimeout(close); // A link that has left the page would not be followed.
  }
}

function keyDown(event) {
  touching = false;
  const { key, target, shiftKey } = event;
  if (!preview) return;
  if (key === "Escape") dismiss();
  else if (key === "ArrowDown" && target === preview.link) {
    event.preventDefault();
    preview.enter();
  } else if (key === "Tab" && inCard(target)) {
    // The card is at the end of the page, but Tab goes on as if it came straight after its link.
    if (!target.matches(shiftKey ? ".preview-body" : ".preview-footer button")) return;
    if (shiftKey) event.preventDefault();
    dismiss();
  }
}

export function previewReferences() {
  if (!("popover" in HTMLElement.prototype)) return; // References are then ordinary links.
  document.addEventListener("pointerover", pointerOver);
  document.addEventListener("pointerdown", pointerDown);
  document.addEventListener("focusin", focusIn);
  document.addEventListener("click", click);
  document.addEventListener("keydown", keyDown);
  addEventListener("resize", () => preview?.place());
  addEventListener("pagehide", close);
}
