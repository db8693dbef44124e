// Buttons that turn the pages of a figure whose panels do not all fit on the screen.

import { button, make } from "../dom.js";
import { showPage } from "../figures/fitting.js";

export function activatePager(pager, panels) {
  const label = make("span", { role: "status" });
  const rows = () => [...panels.querySelectorAll(".panel-row")];
  const pageCount = () => Number(rows().at(-1).dataset.page) + 1;

  function update() {
    const all = [...panels.querySelectorAll(".panel")];
    const shown = all.flatMap((panel, i) => (panel.parentElement.hidden ? [] : [i + 1]));
    const which = shown.length > 1 ? `Panels ${shown[0]}–${shown.at(-1)}` : `Panel ${shown[0]}`;
    const text = `${which} of ${all.length}`;
    pager.hidden = shown.length === all.length;
    if (label.textContent !== text) label.textContent = text;
  }

  function turner(sign, name, step) {
    const turn = () => {
      showPage(panels, (Number(panels.dataset.page) + step + pageCount()) % pageCount());
      update();
    };
    return Object.assign(button(sign, "turn", turn), { ariaLabel: name });
  }

  pager.append(turner("‹", "Previous panel", -1), label, turner("›", "Next panel", 1));
  panels.addEventListener("drawn", update);
}
