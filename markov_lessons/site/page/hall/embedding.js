// The dialog that gives the code for showing this page inside a course's page.

import { copy } from "../dom.js";

const LOCAL = /^(localhost|127\.[\d.]+|\[::1\])$/;

function iframeCode(url, title) {
  const frame = document.createElement("iframe");
  const attributes = {
    src: url,
    title,
    width: "100%",
    height: 640,
    style: "border: 1px solid #ccc",
    loading: "lazy",
    allow: "fullscreen; clipboard-write",
  };
  for (const [name, value] of Object.entries(attributes)) frame.setAttribute(name, value);
  return frame.outerHTML;
}

/** `address` returns this page's address with the current settings. */
export function activateEmbedding(control, title, address) {
  const dialog = document.querySelector("dialog");
  const code = dialog.querySelector("textarea");
  const copier = dialog.querySelector(".copy");
  dialog.querySelector(".local").hidden = !LOCAL.test(location.hostname);
  control.addEventListener("click", () => {
    const url = Object.assign(address(), { hash: "" });
    url.searchParams.set("theme", document.documentElement.dataset.theme);
    code.value = iframeCode(url, title);
    dialog.showModal();
    copier.focus();
  });
  copier.addEventListener("click", ({ target }) => {
    code.select();
    copy(code.value, target, "Copy the selected text");
  });
}
