// Small helpers for making the page's elements. A string is always inserted as text.

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function button(label, className, onclick) {
  return make("button", { type: "button", className, onclick }, label);
}

/** A button that asks for a file, and hands it to `onFile`. */
export function fileButton(label, className, accept, onFile) {
  const input = make("input", { type: "file", accept, hidden: true });
  input.addEventListener("change", () => {
    const [file] = input.files;
    input.value = ""; // Otherwise choosing the same file again would do nothing.
    if (file) onFile(file);
  });
  return make(
    "span",
    {},
    button(label, className, () => input.click()),
    input,
  );
}

/** A button for what cannot be undone. The first press only asks for a second. */
export function carefulButton(label, question, action) {
  const element = button(label, "careful", ({ detail }) => {
    if (element.textContent === label) element.textContent = question;
    else if (detail < 2) action();
  });
  element.addEventListener("blur", () => element.replaceChildren(label));
  return element;
}

/** Put `text` on the clipboard, and say on the button for a moment whether that worked. */
export async function copy(text, control, refusal) {
  control.dataset.label ??= control.textContent;
  try {
    await navigator.clipboard.writeText(text);
    control.textContent = "Copied";
  } catch {
    control.textContent = refusal;
  }
  setTimeout(() => control.replaceChildren(control.dataset.label), 2000);
}

/** A button that copies `text()`. Where the browser forbids that, it gives the `advice`. */
export function copyButton(label, text, advice) {
  return button(label, "", ({ target }) => copy(text(), target, advice));
}

/** Give `text` to the reader as a downloaded file. */
export function saveFile(text, name, type) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function typeset(element) {
  if (!element.querySelector(".math") || !globalThis.MathJax?.startup?.promise) return;
  await MathJax.startup.promise;
  await MathJax.typesetPromise([element]);
  element.dispatchEvent(new Event("typeset", { bubbles: true }));
}

export const dated = (time) =>
  new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
