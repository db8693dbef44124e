// What Python finds in a finished chain: its run, its classes, its long run, and the working.

import { copyButton, make, typeset } from "../dom.js";
import { showFigure } from "../figures/figure.js";
import { asker } from "./asking.js";

/** A finding, with its working in a fold. The working is written only while the fold is open. */
class Finding {
  #sketch = null;

  constructor(topic, title) {
    this.topic = topic;
    this.words = make("div", { className: "finding", tabIndex: 0, role: "group" });
    this.words.ariaLabel = title;
    this.working = make("div", { className: "working" });
    this.fold = make("details", {}, make("summary", {}, "Show the working"), this.working);
    this.fold.addEventListener("toggle", () => this.#work());
    this.element = make("div", {}, make("h2", {}, title), this.words, this.fold);
    this.element.dataset.topic = topic;
    const fail = (cause) => this.working.replaceChildren(`${cause} Close this and open it again.`);
    this.ask = asker("working", (html) => this.#showWorking(html), fail);
  }

  show(sketch, found) {
    this.#sketch = sketch;
    this.words.innerHTML = found[this.topic];
    this.fold.hidden = this.topic === "ending" && !found.transient;
    this.#work();
  }

  #work() {
    globalThis.MathJax?.typesetClear?.([this.working]);
    this.working.textContent = "Writing it out…";
    if (this.#sketch && this.fold.open && !this.fold.hidden) this.ask(this.#sketch, this.topic);
    else this.ask();
  }

  async #showWorking(html) {
    this.working.innerHTML = html;
    await typeset(this.working);
    for (const line of this.working.querySelectorAll("li > div")) {
      if (line.scrollWidth > line.clientWidth) line.tabIndex = 0;
    }
  }
}

const subjectOf = ({ kind, states, start, unread }) =>
  JSON.stringify([kind, states.map(({ name, row }) => [name, row]), start, unread]);

export class Results {
  findings = [
    new Finding("classes", "Classes"),
    new Finding("stationary", "Stationary distribution"),
    new Finding("ending", "In the long run"),
  ];

  /** What the findings on show depend on: everything but the layout and the seed. */
  #subject;

  /** `rerun()` is called when the reader asks for a new run. */
  constructor(rerun) {
    const panels = make("div", { className: "panels", role: "img" });
    this.run = make("figure", { className: "chart" }, panels, make("figcaption"));
    this.run.dataset.reruns = "";
    this.run.addEventListener("rerun", rerun);
    this.code = make("pre");
    this.element = make(
      "div",
      { className: "found", hidden: true },
      make("div", { className: "results" }, this.run),
      ...this.findings.map(({ element }) => element),
      make("h2", {}, "The chain in Python"),
      this.code,
      copyButton("Copy the code", () => this.code.textContent, "Select it and copy it"),
    );
  }

  /** Make the results faint, and out of reach, if they are not about this sketch. */
  expect(sketch) {
    this.element.inert = subjectOf(sketch) !== this.#subject;
  }

  hide() {
    this.element.hidden = true;
  }

  show(sketch, found) {
    this.element.hidden = this.element.inert = false;
    showFigure(this.run, found.run);
    this.code.textContent = found.code;
    if (subjectOf(sketch) === this.#subject) return;
    this.#subject = subjectOf(sketch);
    for (const finding of this.findings) finding.show(sketch, found);
  }
}
