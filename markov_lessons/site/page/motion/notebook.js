// Plays a figure in the frame that figures/motion/notebook.py lays over matplotlib's picture.

import { add, between } from "./layer.js";
import { Player } from "./player.js";

/** A scale like the page's `svg.scale`, from the limits of a matplotlib axis and their pixels. */
function scaleOf({ domain, range }, log) {
  const warp = log ? Math.log : Number;
  const [from, to] = domain.map(warp);
  return { domain, apply: (value) => between(...range, (warp(value) - from) / (to - from)) };
}

export function playInFrame({ figure, stage, size: [width, height], scales, playing }) {
  const svg = add(document.body, "svg", { viewBox: `0 0 ${width} ${height}`, "aria-hidden": true });
  const backdrop = add(svg, "image", { href: stage, width, height, visibility: "hidden" });
  const host = {
    stage(parts) {
      backdrop.removeAttribute("visibility");
      return parts.map(({ panel }) => {
        const scale = (name) => scaleOf(scales[panel][name], figure.panels[panel][name].log);
        return { parent: svg, x: scale("x"), y: scale("y") };
      });
    },
  };
  const player = new Player(host, svg);
  svg.after(player.bar);
  player.show(figure);
  if (playing && !matchMedia("(prefers-reduced-motion: reduce)").matches) player.play();
}
