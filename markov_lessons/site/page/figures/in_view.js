// Keeps an explorer in its chapter on the screen: all of it on a wide one, and on a narrow one the
// slider that is being moved, with a plot.

/** Below this width of the window, or this height, the panels scroll under the controls instead. */
const [WIDE, TALL] = [600, 600];
/** Pixels left free round an explorer, and for its caption to grow by a line. */
const SLACK = 36;
const MIN_PANELS = 300;

/** The height of the bar that stays at the top of the window, which figures.css gives. */
const headerHeight = (element) => parseFloat(getComputedStyle(element).scrollMarginTop);

export function keepInView(element) {
  const panels = element.querySelector(".panels");
  const controls = element.querySelector(".controls");
  /** The height of the panels when they choose their own, at the present width. */
  let natural = null;

  function fit() {
    if (!element.isConnected) return removeEventListener("resize", fit);
    if (!("fit" in panels.dataset)) natural = panels.offsetHeight;
    const rest = element.offsetHeight - panels.offsetHeight;
    const room = Math.max(innerHeight - headerHeight(element) - rest - SLACK, MIN_PANELS);
    const squeezed = innerWidth >= WIDE && innerHeight >= TALL && natural > room;
    // Once squeezed, the panels are not resized for a caption's sake, or they would tremble.
    if (squeezed && Math.abs(panels.offsetHeight - room) < SLACK - 10 && panels.style.height)
      return;
    panels.toggleAttribute("data-fit", squeezed);
    panels.style.height = squeezed ? `${room}px` : "";
  }

  /** Scroll just enough to show the controls and a whole plot, unless they are in view. */
  function reveal() {
    const box = controls.getBoundingClientRect();
    const top = parseFloat(getComputedStyle(controls).top) || headerHeight(element);
    const plots = Array.from(panels.querySelectorAll(".panel > svg"), (svg) =>
      svg.getBoundingClientRect(),
    );
    const distance = (plot) =>
      plot.top < box.bottom
        ? plot.top - Math.max(box.bottom, top + box.height)
        : Math.max(0, Math.min(plot.bottom - innerHeight, plot.top - top - box.height));
    const by = d3.least(plots.map(distance), Math.abs);
    if (Math.abs(by) >= 1) scrollBy({ top: by + Math.sign(by), behavior: "instant" });
  }

  new ResizeObserver(() => requestAnimationFrame(fit)).observe(element);
  addEventListener("resize", fit);
  let moving = false;
  controls.addEventListener("input", ({ isTrusted }) => {
    if (isTrusted && !moving && (innerWidth < WIDE || innerHeight < TALL)) reveal();
    moving = isTrusted;
  });
  controls.addEventListener("change", () => {
    moving = false;
  });
}
