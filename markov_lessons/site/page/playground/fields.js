// The fields under the drawing: the chosen state's name, and the weight of each arrow from it.

import { button, make } from "../dom.js";
import * as edits from "./sketch.js";

/** A field for a name or a number, which a phone must not correct. */
export function plainField(tag, properties) {
  const field = make(tag, { spellcheck: false, ...properties });
  for (const name of ["autocomplete", "autocapitalize", "autocorrect"]) {
    field.setAttribute(name, "off");
  }
  return field;
}

const HINT =
  "Choose a state to rename it or to give it arrows, and drag it to move it. " +
  "With a keyboard, Tab goes to a state, the arrow keys move it, and Enter comes here.";

export class Fields {
  #chosen = null;
  #weights = [];

  /** `actions` has leave(i), which goes back to the drawing, and remove(i). */
  constructor(current, actions) {
    this.current = current;
    this.problem = make("p", { className: "trouble", role: "alert" });
    this.name = this.#field((text) => this.#rename(edits.tidyName(text)));
    this.legend = make("legend");
    this.row = make("div", { className: "bar weights" });
    const remove = button("Delete this state", "", () => actions.remove(this.#chosen));
    this.body = make(
      "div",
      {},
      make("div", { className: "bar" }, make("label", {}, "Name", this.name), remove),
      make("fieldset", {}, this.legend, this.row),
      this.problem,
    );
    this.hint = make("p", { className: "hint" }, HINT);
    this.element = make("div", { className: "state-fields" }, this.hint, this.body);
    this.body.onkeydown = (event) => {
      if (event.key === "Escape" || (event.key === "Enter" && event.target.matches("input"))) {
        event.preventDefault();
        actions.leave(this.#chosen);
      }
    };
  }

  /** Go to the weight of the arrow to state j, or without j to the name. */
  focus(j) {
    const field = this.#weights[j] ?? this.name;
    field.focus();
    field.select();
  }

  /** Show state i, or none if it is null. The field in which the reader is `typing` is left alone. */
  show(i, typing = false) {
    const { states, kind } = this.current.sketch;
    this.#chosen = i;
    [this.body.hidden, this.hint.hidden] = [i === null, i !== null];
    if (i === null) return;
    if (this.#weights.length !== states.length) {
      this.#weights = states.map((_, j) => this.#field((x) => this.#weigh(j, edits.tidyWeight(x))));
      this.row.replaceChildren(...this.#weights.map((x) => make("label", {}, make("span"), x)));
    }
    const fill = (field, text) => {
      if (field.value !== text && !(typing && field === document.activeElement)) field.value = text;
    };
    const { name, row } = states[i];
    const weights = kind === "rates" ? "Rates" : "Probabilities";
    this.legend.textContent = `${weights} from ${name}. Empty a box to delete its arrow.`;
    fill(this.name, name);
    for (const [j, field] of this.#weights.entries()) {
      fill(field, row[j] === edits.NONE ? "" : row[j]);
      field.previousSibling.textContent = `to ${states[j].name}`;
    }
    this.problem.textContent = "";
  }

  /** `take(text)` makes the edit, or returns why it cannot. Leaving the field drops such a text. */
  #field(take) {
    const field = plainField("input", { type: "text" });
    field.oninput = () => {
      this.problem.textContent = take(field.value);
    };
    field.onblur = () => {
      const problem = this.problem.textContent;
      this.current.endEdit();
      this.show(this.#chosen);
      if (problem) this.problem.textContent = problem;
    };
    return field;
  }

  #rename(name) {
    const { sketch } = this.current;
    const others = edits.names(sketch).filter((_, k) => k !== this.#chosen);
    const problem = edits.nameProblem(name, others);
    if (!problem) this.current.edit(edits.withState(sketch, this.#chosen, { name }), "field");
    return problem;
  }

  #weigh(j, weight) {
    const problem = edits.weightProblem(weight);
    const changed = edits.withWeight(this.current.sketch, this.#chosen, j, weight);
    if (!problem) this.current.edit(changed, "field");
    return problem;
  }
}
