// Gives a player to each figure on the page that has motion, whenever figure.js draws it.

import { Player } from "./player.js";

/** The version of the description that this player reads. */
const FORMAT = 1;

const players = new WeakMap();

/** The function that asks for a new seed, if the figure's element has a way to. */
function newRun(figure) {
  if ("reruns" in figure.dataset) return () => figure.dispatchEvent(new Event("rerun"));
  // On an explorer's own page, the controls stand beside the <figure> and not within it.
  const element = figure.closest(".explorer");
  const described = element?.querySelector("script")?.textContent;
  const controls = described ? JSON.parse(described).controls : [];
  const position = controls.findIndex((control) => control.name === "run");
  if (position < 0) return null;
  return () => {
    const input = element.querySelectorAll(".controls input, .controls select")[position];
    input.value = (Number(input.value) + 1) % controls[position].values.length;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  };
}

function pageHost(panels) {
  return {
    again: newRun(panels.closest("figure")),
    stage(parts) {
      const svgs = panels.querySelectorAll(".panel > svg");
      return parts.map(({ panel, marks }) => {
        const svg = svgs[panel];
        if (!svg) return null;
        const stills = marks.map((k) => svg.querySelector(`[data-mark="${k}"]`));
        for (const still of stills) still?.classList.add("replaced");
        // A part takes its mark's place in the order of drawing, and a token goes on top.
        const parent = document.createElementNS(svg.namespaceURI, "g");
        parent.classList.add("motion");
        let anchor = stills[0];
        while (anchor && anchor.parentNode !== svg) anchor = anchor.parentNode;
        svg.insertBefore(parent, anchor ?? null);
        return { parent, x: svg.scale("x"), y: svg.scale("y") };
      });
    },
    clear() {
      for (const layer of panels.querySelectorAll(".motion")) layer.remove();
      for (const still of panels.querySelectorAll(".replaced")) still.classList.remove("replaced");
    },
  };
}

document.addEventListener("drawn", ({ target: panels, detail: figure }) => {
  if (!players.has(panels)) {
    if (figure.motion?.format !== FORMAT) return;
    const player = new Player(pageHost(panels), panels);
    players.set(panels, player);
    panels.after(player.bar);
  }
  players.get(panels).show(figure);
});
