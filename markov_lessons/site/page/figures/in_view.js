// Keeps an explorer in its chapter on the screen: all of it on a wide one, and on a small one the
// slider that is being moved, with a plot.

/** Below this width of the window, or this height, the panels scroll under the controls instead. */
const [WIDE, TALL] = [600, 600];
/** Pixels left free round an explorer, and how many of them a caption that grows may take. */
const [SLACK, GROWTH] = [42, 24];
/** However short the window is, the panels keep this many pixels. */
const MIN_PANELS = 340;

const isSmall = () => innerWidth < WIDE || innerHeight < TALL;
/** The theme's bar stays at the top of the window, and is taller on a phone or with a notice. */
const header = document.querySelector(".bd-header-article");
const headerHeight = () => header.offsetHeight;

export function keepInView(element) {
  const panels = element.querySelector(".panels");
  const controls = element.querySelector(".controls");
  /** The height of the panels when they last chose their own, and the window that they had. */
  let natural;
  let size;

  /** On a phone, a moving figure's player stays at the foot of the window. */
  function playerHeight() {
    const player = element.querySelector(".player");
    return player && getComputedStyle(player).position === "sticky" ? player.offsetHeight : 0;
  }

  function squeeze(height) {
    panels.toggleAttribute("data-fit", height !== null);
    panels.style.height = height === null ? "" : `${height}px`;
  }

  function fit() {
    if (!element.isConnected) {
      observer.disconnect();
      return removeEventListener("resize", fit);
    }
    const squeezed = "fit" in panels.dataset;
    if (!squeezed) natural = panels.offsetHeight;
    const resized = size !== `${innerWidth} ${innerHeight}`;
    size = `${innerWidth} ${innerHeight}`;
    element.style.setProperty("--header", `${headerHeight()}px`);
    element.style.setProperty("--bars", `${controls.offsetHeight + playerHeight()}px`);
    const rest = element.offsetHeight - panels.offsetHeight;
    const room = Math.max(innerHeight - headerHeight() - rest - SLACK, MIN_PANELS);
    // While the window stays as it is the panels only ever shrink, or the page would tremble.
    if (isSmall() || (resized && natural <= room + GROWTH)) squeeze(null);
    else if (resized || panels.offsetHeight > room + GROWTH) squeeze(room);
  }

  /** Scroll just enough to show the controls and one whole plot. */
  function reveal() {
    const bar = controls.getBoundingClientRect();
    const highest = headerHeight() + bar.height;
    const lowest = innerHeight - playerHeight();
    const distances = Array.from(panels.querySelectorAll(".panel > svg"), (svg) => {
      const { top, bottom } = svg.getBoundingClientRect();
      return Math.min(top - highest, Math.max(0, bottom - lowest));
    });
    const by = d3.least(distances, Math.abs);
    if (Math.abs(by) >= 1) scrollBy({ top: Math.round(by), behavior: "instant" });
  }

  const observer = new ResizeObserver(() => requestAnimationFrame(fit));
  observer.observe(element);
  observer.observe(header);
  addEventListener("resize", fit);
  // Once is enough for a whole drag, which ends with "change".
  let dragging = false;
  controls.addEventListener("input", ({ isTrusted, target }) => {
    if (!isTrusted && target !== document.activeElement) return; // The player moved it.
    if (!dragging && isSmall() && getComputedStyle(controls).position === "sticky") reveal();
    dragging = true;
  });
  controls.addEventListener("change", () => {
    dragging = false;
  });
}
