// The card that shows a link's target beside the link. navigation/previews.py writes what it shows.

import { button, make, typeset } from "../dom.js";
import { markWide } from "./wide.js";

const SITE = new URL("../../../../", import.meta.url);
/** The pixels between the card and its link, and between it and the edges of the screen. */
const [GAP, MARGIN] = [6, 8];
/** After this many milliseconds the card appears, and says that its text is on the way. */
const SLOW = 400;

const files = new Map();

function previewsOf(page) {
  if (!files.has(page)) {
    const address = new URL(`_static/previews/${page}.json`, SITE);
    const file = fetch(address, { cache: "no-cache" }).then((response) => {
      if (!response.ok) throw new Error(`${address} gave ${response.status}`);
      return response.json();
    });
    files.set(page, file);
    file.catch(() => files.delete(page)); // The next preview tries again.
  }
  return files.get(page);
}

/** Return the copy that `key` names, with addresses that work from here, and its page's title. */
async function excerpt(key) {
  const [page, name] = key.split("#");
  const sentence = (text) => ({ content: make("p", {}, text) });
  const file = await previewsOf(page).catch(() => null);
  if (!file) return sentence("The preview could not be fetched. Check your connection.");
  if (!Object.hasOwn(file.previews, name)) {
    return sentence("The book has changed. Reload the page to see this preview.");
  }
  const { content } = make("template", { innerHTML: file.previews[name] });
  for (const attribute of ["href", "src"]) {
    for (const element of content.querySelectorAll(`[${attribute}]`)) {
      const address = new URL(element.getAttribute(attribute), new URL(`${page}.html`, SITE));
      // Without the explorers' settings, a link within this page would load it again.
      if (address.pathname === location.pathname) address.search = location.search;
      element.setAttribute(attribute, address);
    }
  }
  return { content, title: file.title };
}

export class Preview {
  #body = make("div", { className: "preview-body", tabIndex: 0 });
  #source = make("span", { className: "preview-source" });
  #closed = false;

  /** `point` is where the pointer is, if one asked. `close` is called by the card's own button. */
  constructor(link, point, close) {
    this.link = link;
    const lines = [...link.getClientRects()];
    this.line = lines.findLastIndex(({ top }) => point && top <= point.y);
    const isTerm = link.matches(".term");
    const onward = make("a", { href: link.href }, isTerm ? "Go to the definition" : "Go there");
    const keys = make("span", { className: "preview-keys" }, "↓ to enter, Esc to close");
    const footer = make("div", { className: "preview-footer" }, onward);
    if (!point) footer.append(keys);
    else if (!isTerm && link.pathname !== location.pathname) footer.append(this.#source);
    footer.append(button("Close", "", close));
    this.card = make("div", { id: "preview", popover: "manual" }, this.#body, footer);
    this.card.classList.toggle("term", isTerm);
    this.card.setAttribute("role", "dialog");
    this.card.setAttribute("aria-label", `Preview of ${link.textContent}`);
  }

  async open() {
    const timer = setTimeout(() => this.#show(make("p", {}, "Fetching the preview…")), SLOW);
    const { content, title = "" } = await excerpt(this.link.dataset.preview);
    clearTimeout(timer);
    this.#source.textContent = title;
    await this.#show(content);
  }

  async #show(content) {
    if (this.#closed) return;
    this.#body.replaceChildren(content);
    if (!this.card.isConnected) {
      this.card.style.opacity = 0; // MathJax must measure the card, but its TeX is not to be seen.
      this.link.closest("article").append(this.card);
      this.card.showPopover();
      this.link.setAttribute("aria-details", this.card.id);
    }
    await typeset(this.#body);
    await new Promise(requestAnimationFrame); // A link that has just got the focus is in view by then.
    if (this.#closed) return;
    for (const formula of this.#body.querySelectorAll("span.math mjx-container")) {
      formula.removeAttribute("tabindex");
    }
    this.place();
    markWide(this.card);
    this.card.style.opacity = "";
  }

  /** Put the card below its link, or above it if it fits better there, and within the screen. */
  place() {
    const { style } = this.card;
    const lines = [...this.link.getClientRects()];
    if (lines.length === 0) return;
    const { clientWidth, clientHeight } = document.documentElement;
    const ceiling = document.querySelector(".bd-header-article")?.getBoundingClientRect().bottom;
    const [top, bottom] = [lines[0].top - GAP, lines.at(-1).bottom + GAP];
    const above = top - Math.max(ceiling ?? 0, 0) - MARGIN;
    const below = clientHeight - bottom - MARGIN;
    Object.assign(style, { left: 0, maxHeight: "" });
    const { offsetWidth: width, offsetHeight: wanted } = this.card;
    const down = wanted <= below || below >= above;
    const height = Math.min(wanted, down ? below : above);
    const line = lines[Math.max(this.line, 0)] ?? lines[0];
    const centred = (line.left + line.right - width) / 2;
    const left = Math.max(MARGIN, Math.min(centred, clientWidth - width - MARGIN));
    style.maxHeight = `${height + 1}px`;
    style.left = `${left + scrollX}px`;
    style.top = `${(down ? bottom : top - height) + scrollY}px`;
  }

  enter() {
    this.#body.focus({ preventScroll: true });
  }

  close() {
    this.#closed = true;
    globalThis.MathJax?.typesetClear?.([this.#body]);
    this.link.removeAttribute("aria-details");
    this.card.remove();
  }
}
