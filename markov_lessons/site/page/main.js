// Brings a page to life. Without this module it still shows its text, maths and still pictures.

import { PageCells, readCells } from "./cells/cells.js";
import { activateDownload, bookNotebook } from "./cells/download_link.js";
import { activateFileInput } from "./cells/file_input.js";
import { make } from "./dom.js";
import { activateDrills } from "./drills/drills.js";
import { offerSavingEverywhere } from "./figures/save_control.js";
import { Marker } from "./homework/marker.js";
import { showStudent, showTally } from "./homework/panels.js";
import { Notebook } from "./notebook/notebook.js";
import { Runner } from "./notebook/runner.js";
import { python } from "./python/python.js";
import { showStatus } from "./python/status.js";
import { showWorkPanel } from "./storage/panel.js";
import { followBook, page, store } from "./storage/site.js";

function activateCells(bar) {
  const link = bar.querySelector("a.notebook");
  const book = bookNotebook(link.href);
  const notebook = new Notebook(store, page, readCells());
  const runner = new Runner(notebook, python);
  const marker = new Marker(runner, book);
  new PageCells(runner, marker);

  async function follow() {
    for (const { address, title } of await followBook(notebook.bookCells.map(({ id }) => id))) {
      const words = [
        "Some of your work has moved with its cell to ",
        make("a", { href: address }, title),
      ];
      bar.after(make("p", { className: "moved" }, ...words, "."));
    }
  }

  showWorkPanel(bar, follow);
  const download = activateDownload(link, book, runner, follow());
  bar.querySelector(".run-all").addEventListener("click", () => {
    runner.runAll();
    if (marker.checks.length > 0) marker.check();
  });
  for (const box of document.querySelectorAll(".open-file")) {
    activateFileInput(box, () => runner.fileOpened());
  }
  if (document.querySelector(".tally")) {
    showStudent(document.querySelector(".student"), marker);
    showTally(document.querySelector(".tally"), marker, download);
    book().catch(() => {}); // Fetched early, in case the network goes. A later use tries again.
  }
}

if (globalThis.Plot?.plot) {
  showStatus(python);
  offerSavingEverywhere();
  activateCells(document.querySelector(".page-bar"));
  document.querySelectorAll(".drills").forEach(activateDrills);
  for (const box of document.querySelectorAll(".playground")) {
    import("./playground/playground.js").then(({ activatePlayground }) => activatePlayground(box));
  }
} else {
  document.documentElement.classList.remove("live");
}
