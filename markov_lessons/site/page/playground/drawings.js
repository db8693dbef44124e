// What the reader can open: an example, or a drawing of their own.

import { button, carefulButton, counted, dated, make } from "../dom.js";
import { RECORDS } from "./current.js";
import { EXAMPLES } from "./examples.js";
import { names } from "./sketch.js";

export function examples(current) {
  const buttons = Object.entries(EXAMPLES).map(([title, sketch]) =>
    button(title, "", () => current.open(sketch)),
  );
  return make("div", { className: "bar examples" }, make("span", {}, "Examples"), ...buttons);
}

export function ownDrawings(current) {
  const [summary, list] = [make("summary"), make("ul")];
  const fold = make("details", { className: "own-drawings" }, summary, list);

  function item({ name, time, sketch }) {
    const open = () => {
      current.open(sketch, name);
      summary.focus();
    };
    const remove = () => {
      current.store.remove(name);
      summary.focus();
    };
    return make(
      "li",
      { className: "bar" },
      sketch
        ? button(names(sketch).join(", ") || "No states", "", open)
        : "A drawing that this version of the book cannot read,",
      make("span", {}, `${dated(time)}${name === current.record ? ", on show" : ""}`),
      carefulButton("Delete", "Delete for good?", remove),
    );
  }

  function update() {
    const count = current.store.names(RECORDS).length;
    summary.textContent = count
      ? `You have ${counted(count, "drawing")} in this browser`
      : "Each chain that you draw or change will be kept here";
    list.replaceChildren(...(fold.open ? current.drawings().map(item) : []));
  }

  fold.addEventListener("toggle", update);
  current.addEventListener("change", update);
  current.store.addEventListener("change", update);
  return fold;
}
