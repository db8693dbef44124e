// The outputs below one cell.

import { make, typeset } from "../dom.js";
import { activateInChapter } from "../figures/chapter_explorer.js";
import { isPackaged } from "../figures/explorer.js";
import { showFigure } from "../figures/figure.js";
import { python } from "../python/python.js";
import { markWide } from "../reading/wide.js";

/** Milliseconds for which the old output stays, so that a quick run does not shift the page. */
const GRACE = 400;

/** An output that scrolls must be in reach of the keyboard, and no other should take a Tab. */
const scrolling = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const { scrollWidth, clientWidth, scrollHeight, clientHeight } = target;
    if (!target.isConnected) scrolling.unobserve(target);
    else if (scrollWidth > clientWidth || scrollHeight > clientHeight) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
    if (target.isConnected) markWide(target.parentElement);
  }
});

export class Outputs {
  /** The list of outputs on show, and how many of them have been added to the page. */
  #list;
  #count = 0;
  #timer;
  #independent;
  #finished = false;
  /** MathJax typesets the page as it was built, and must be asked for anything later. */
  #replaced = false;

  /** `drawOwn(n, positions)` draws the nth explorer that the cell's own code defines. */
  constructor(element, drawOwn) {
    this.element = element;
    this.drawOwn = drawOwn;
    this.built = element.children.length > 0 ? [element.innerHTML] : [];
    this.#list = this.built;
    this.#count = this.built.length;
  }

  /** Show a list of outputs, as HTML. While `growing`, more may be added to that same list. */
  show(list, { growing = false, edited = false } = {}) {
    clearInterval(this.#timer);
    if (growing) {
      this.#timer = setInterval(() => list.length > 0 && this.#catchUp(list), GRACE);
    } else if (list !== this.#list || !this.#finished) {
      this.#catchUp(list);
      this.#finished = true;
      this.#activate(edited);
      if (this.#replaced) typeset(this.element);
    }
  }

  /** Whether nothing is on show but explorers from the package, which no other cell affects. */
  get independent() {
    this.#independent ??= [...this.element.children].every(
      (output) =>
        output.matches(".explorer") && isPackaged(JSON.parse(output.firstChild.textContent)),
    );
    return this.#independent;
  }

  #catchUp(list) {
    if (list !== this.#list) {
      globalThis.MathJax?.typesetClear?.([this.element]);
      this.element.replaceChildren();
      [this.#list, this.#count, this.#finished, this.#replaced] = [list, 0, false, true];
    }
    for (; this.#count < list.length; this.#count++) this.#append(list[this.#count]);
    this.#independent = undefined;
  }

  #append(html) {
    const previous = this.element.lastElementChild;
    const { content } = make("template", { innerHTML: html });
    const continues = previous?.matches(".result-text, .result-warning");
    if (continues && previous.className === content.firstElementChild?.className) {
      previous.firstChild.append(content.textContent);
    } else this.element.append(content);
  }

  /** An explorer in the book's own output is drawn straight from its module, where it has one. */
  #activate(edited) {
    for (const output of this.element.querySelectorAll(":scope > :not(figure)")) {
      scrolling.observe(output);
    }
    for (const chart of this.element.querySelectorAll("figure.chart")) {
      showFigure(chart, JSON.parse(chart.firstChild.textContent));
    }
    this.element.querySelectorAll("figure.explorer").forEach((figure, n) => {
      const explorer = JSON.parse(figure.firstChild.textContent);
      const packaged = isPackaged(explorer) && !edited;
      activateInChapter(figure, explorer, (positions) =>
        packaged ? python.call("draw", [explorer.source, positions]) : this.drawOwn(n, positions),
      );
    });
  }
}
