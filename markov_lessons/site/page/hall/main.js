// Brings an explorer's own page to life. Without this module it shows a still picture.

import { activateExplorer } from "../figures/explorer.js";
import { saveControl } from "../figures/save_control.js";
import { python } from "../python/python.js";
import { showStatus } from "../python/status.js";
import { activateEmbedding } from "./embedding.js";
import { activateKeys } from "./keys.js";
import { activatePager } from "./pager.js";
import { activateToolbar } from "./toolbar.js";

/** Draw an explorer that is defined by a chapter's cells, running them once in each new Python. */
function drawFromCells(cells) {
  let generation = null;
  return async (positions) => {
    if (generation !== python.generation) {
      for (const cell of cells) await python.call("run", cell);
      generation = python.generation;
    }
    return python.call("draw", [`${cells.at(-1)[0]}#${element.dataset.nth}`, positions]);
  };
}

const element = document.querySelector(".explorer");

if (globalThis.Plot?.plot) {
  const explorer = JSON.parse(element.querySelector("script").textContent);
  const cells = JSON.parse(element.dataset.cells);
  const panels = element.querySelector(".panels");
  const fromPackage = (positions) => python.call("draw", [explorer.source, positions]);
  Object.assign(panels.dataset, { fit: "", page: 0 });
  // The height that a caption has grown to belongs to the old size of the window.
  addEventListener("resize", () => element.querySelector("figcaption").removeAttribute("style"));
  showStatus(python);
  activatePager(element.querySelector(".pager"), panels);
  activateKeys(element);
  activateToolbar(element.querySelector(".toolbar"));
  element.querySelector(".share").after(saveControl(element));
  const draw = cells.length > 0 ? drawFromCells(cells) : fromPackage;
  const address = activateExplorer(element, explorer, draw);
  activateEmbedding(element.querySelector(".embed"), explorer.title, address);
} else {
  document.documentElement.classList.remove("live");
}
