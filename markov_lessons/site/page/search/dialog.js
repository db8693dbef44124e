// The search in a dialog, over any page.

import { button, make } from "../dom.js";
import { SearchForm } from "./form.js";

const form = new SearchForm();
const dialog = make("dialog", { className: "search-dialog" }, form.element);
dialog.setAttribute("aria-label", "Search");
form.input.after(button("Close", "search-close", () => dialog.close()));
dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
// In a search field, the first Escape would only clear the text.
dialog.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  event.preventDefault();
  dialog.close();
});
document.body.append(dialog);

/** `typed` is what the reader typed while these scripts were loading. */
export function toggleDialog(opener, typed) {
  if (dialog.open) return dialog.close();
  opener?.focus(); // The theme blurs a pressed button, but the focus should come back to it.
  dialog.showModal();
  form.input.select();
  if (!typed) return;
  form.input.value = typed;
  form.input.dispatchEvent(new Event("input", { bubbles: true }));
}
