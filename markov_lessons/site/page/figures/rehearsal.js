// Draws an explorer out of sight a few times before the reader moves it. The browser compiles Python
// and our scripts a piece at a time, as they are used, so the first draws take twice as long.

import { python } from "../python/python.js";
import { rowParts } from "./panels.js";
import { patch } from "./patch.js";

const DRAWS = 16;
/** Milliseconds for which the reader must have left the page's controls and cells alone. */
const QUIET = 500;
const POLL = 50;
const WIDTH = 720;

let lastInput = -Infinity;
addEventListener("input", () => (lastInput = performance.now()), true);

const isQuiet = () => !python.busy && performance.now() - lastInput > QUIET;

/** The kth setting. Multiples of an irrational number spread evenly over a control's range. */
const positions = (controls, k) =>
  controls.map(({ values }, i) => Math.floor(((k * Math.sqrt(i * i + 2)) % 1) * values.length));

/** Nothing is shown, and a request of the reader's waits for one draw at most. */
export async function rehearse({ source, controls }) {
  const { generation } = python;
  const unseen = document.createElement("div");
  for (let k = 1; k <= DRAWS; k++) {
    while (!isQuiet()) await new Promise((resolve) => setTimeout(resolve, POLL));
    if (python.state !== "live" || python.generation !== generation) return;
    // A failure is reported if the reader comes to that setting.
    const panels = await python.call("rehearse", [source, positions(controls, k)]).catch(() => []);
    patch(unseen, rowParts(panels, WIDTH));
  }
}
