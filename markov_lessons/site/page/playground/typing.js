// The chain as text. The drawing follows what is typed, once Python has read it.

import { button, make } from "../dom.js";
import { python } from "../python/python.js";
import { asker } from "./asking.js";
import { plainField } from "./fields.js";
import { redrawn } from "./sketch.js";
import { asText } from "./text.js";

export function typingPanel(current) {
  const options = [new Option("a matrix", "matrix"), new Option("a list of arrows", "arrows")];
  const form = make("select", { autocomplete: "off" }, ...options);
  const box = plainField("textarea", { wrap: "off", ariaLabel: "The chain as text" });
  const said = make("p", { role: "status", id: "playground-reading" });
  const discard = button("Go back to the drawing", "", () => {
    current.edit({ ...current.sketch, unread: undefined });
    box.focus();
  });
  box.setAttribute("aria-describedby", said.id);
  /** The drawing before this spell of typing, and our own text for what the box now means. */
  let [before, meaning] = [];

  function say(text, refused = false) {
    said.textContent = text;
    said.className = refused ? "trouble" : "hint";
    box.setAttribute("aria-invalid", refused);
    discard.hidden = current.sketch.unread === undefined || !text;
  }

  function take(found) {
    if (found.refusal) return say(found.refusal, true);
    try {
      const sketch = { ...redrawn(before, found), kind: found.kind };
      form.value = found.form;
      meaning = asText(sketch, form.value);
      current.amend(sketch, "typing");
      say(found.note);
    } catch (error) {
      say(error.message, true);
    }
  }

  const read = asker("read", take, (cause) => say(`The text has not been read. ${cause}`, true));

  function update(edit) {
    const { sketch } = current;
    if (edit !== "typing") before = sketch;
    if (sketch.unread === undefined) {
      read();
      const text = asText(sketch, form.value);
      if (text !== meaning) say("");
      if (text !== meaning) box.value = meaning = text;
    } else {
      if (box.value !== sketch.unread) box.value = sketch.unread;
      meaning = null;
      if (python.state !== "live") say("The drawing will follow when Python has started.");
      read(sketch.unread, sketch.kind, form.value);
    }
    box.rows = Math.min(14, Math.max(4, box.value.split("\n").length + 1));
    box.placeholder = form.value === "matrix" ? "1/2  1/2\n1/3  2/3" : "A -> B  1/2";
  }

  box.oninput = () => current.edit({ ...current.sketch, unread: box.value }, "typing");
  box.onblur = () => current.endEdit();
  form.onchange = () => update("form");
  current.addEventListener("change", ({ detail }) => update(detail));
  const element = make("div", { className: "as-text" }, make("label", {}, "Or type", form), box);
  element.append(said, discard);
  return { element, retry: () => update("typing") };
}
