// The small control that saves a figure as an SVG or PNG file.

import { button, make } from "../dom.js";
import { download, imageToSvg, panelsToSvg } from "./saving.js";

/** Make `control` open and shut `menu`. The stylesheet shows it by the control's aria-expanded. */
export function disclose(control, menu) {
  let listening;
  function setOpen(open) {
    control.ariaExpanded = open;
    listening?.abort();
    if (!open) return;
    listening = new AbortController();
    const options = { signal: listening.signal };
    const leave = ({ target }) => target === control || menu.contains(target) || setOpen(false);
    for (const type of ["pointerdown", "focusin"]) addEventListener(type, leave, options);
    addEventListener("keydown", ({ key }) => key === "Escape" && shut(), options);
  }
  function shut() {
    setOpen(false);
    control.focus();
  }
  control.ariaExpanded = false;
  control.addEventListener("click", () => setOpen(control.ariaExpanded !== "true"));
  return shut;
}

/** A name such as "hitting-ruin" or "hitting-figure-2". */
function fileName(element) {
  const page = decodeURIComponent(location.pathname).match(/([^/.]*)[^/]*$/)[1] || "index";
  if (element.matches(".explorer")) return `${page}-${element.id.replace("explore-", "")}`;
  const others = [...document.querySelectorAll(":has(> .save):not(.explorer *)")];
  return `${page}-figure-${others.indexOf(element) + 1}`;
}

/** The control for an element that holds a drawn figure's `.panels`, or else a picture. */
export function saveControl(element) {
  const problem = make("span", { className: "problem", role: "alert" });
  async function save(format) {
    const name = `${fileName(element)}.${format}`;
    const [panels, image] = [".panels", "img"].map((part) => element.querySelector(part));
    problem.textContent = "";
    try {
      if (element.matches(".stale")) throw new Error("these settings have not been drawn yet");
      if (panels) await download(panelsToSvg(panels), name);
      else if (format === "svg") await download(await imageToSvg(image), name);
      else make("a", { href: image.src, download: name }).click();
      shut();
    } catch (error) {
      problem.textContent = `${name} could not be made: ${error.message}.`;
    }
  }
  const formats = ["svg", "png"].map((format) =>
    button(format.toUpperCase(), format, () => save(format)),
  );
  const menu = make("span", { className: "formats" }, ...formats, problem);
  const control = button("Save", "", () => problem.replaceChildren());
  const shut = disclose(control, menu);
  control.ariaLabel = "Save this figure";
  return make("span", { className: "save" }, control, menu);
}

/** Give the control to a figure that has none. */
export function offerSaving(element) {
  if (element.querySelector(".save")) return;
  (element.querySelector(".explorer-head .actions") ?? element).append(saveControl(element));
}

/** Give the control to every figure on the page, now and whenever one is drawn or shown. */
export function offerSavingEverywhere() {
  document.addEventListener("drawn", ({ target }) => offerSaving(target.closest("figure")));
  // A picture's load event does not bubble, so it is caught on its way down.
  const offerPicture = (image) =>
    image.matches?.(".picture > img") && offerSaving(image.parentNode);
  document.addEventListener("load", ({ target }) => offerPicture(target), true);
  Array.from(document.images, offerPicture);
}
