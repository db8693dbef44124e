// Finds what is wrong with the way in which an explorer fits the window. screens.py loads this.

globalThis.screens ??= (() => {
  const frame = () => new Promise(requestAnimationFrame);
  const boxOf = (element) => element.getBoundingClientRect();
  const shown = (root, selector) =>
    [...root.querySelectorAll(selector)].filter(
      (element) => element.checkVisibility() && boxOf(element).height > 1,
    );
  const named = (element) =>
    `${element.localName}.${element.getAttribute("class")} "${element.textContent.slice(0, 25)}"`;
  const BLOCKS = `h1, .controls label > *, .panel > :not(.legend), .legend > span, figcaption,
    .player > :not(.spoken), .toolbar :is(a, button, [role=status])`;

  /** Wait until three frames in a row have left the explorers as they were. */
  async function still() {
    const look = () =>
      Array.from(document.querySelectorAll(".explorer .panel > svg"), (svg) =>
        JSON.stringify(boxOf(svg)),
      ).join();
    for (let [last, same] = [null, 0]; same < 3; ) {
      await frame();
      const now = look();
      [last, same] = [now, now === last ? same + 1 : 0];
    }
  }

  const within = (box, top = 0) =>
    box.left >= -1 &&
    box.top >= top - 1 &&
    box.right <= innerWidth + 1 &&
    box.bottom <= innerHeight + 1;

  /** A line of type is taller than its letters, so `leading` of each height may be shared. */
  function* overlaps(elements, leading) {
    const boxes = elements.map(boxOf);
    for (const [i, a] of boxes.entries()) {
      for (const [j, b] of boxes.slice(0, i).entries()) {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (across > 1 && down > 1 + leading * Math.min(a.height, b.height))
          yield `${named(elements[j])} overlaps ${named(elements[i])}`;
      }
    }
  }

  const typeSize = (element) =>
    parseFloat(getComputedStyle(element).fontSize) * (element.getScreenCTM?.().a ?? 1);

  function* faultsOfPage(explorer, smallest) {
    const [blocks, texts] = [BLOCKS, ".panel > svg text"].map((part) => shown(explorer, part));
    const { scrollWidth, scrollHeight } = document.documentElement;
    if (scrollWidth > innerWidth || scrollHeight > innerHeight) yield "the page scrolls";
    for (const element of [...blocks, ...texts]) {
      if (!within(boxOf(element))) yield `${named(element)} is cut off`;
      // The labels inside a diagram are designed as small as three quarters of a tick.
      const least = element.matches("text:not([aria-label$='tick label'] *)") ? 0.75 : 1;
      if (!element.matches("svg, input") && typeSize(element) < least * smallest)
        yield `${named(element)} is only ${typeSize(element).toFixed(1)} pixels`;
    }
    for (const svg of shown(explorer, ".panel:not(.bare) > svg")) {
      if (boxOf(svg).height < 3.5 * smallest) yield `a plot is ${boxOf(svg).height} pixels high`;
    }
    yield* overlaps(blocks, 0);
    yield* overlaps(texts, 0.3);
  }

  /** An explorer's own page, with each of its panels, whose type is at least `smallest` pixels. */
  async function ownPage(smallest, mayPage) {
    await still();
    const explorer = document.querySelector(".explorer");
    const { panels } = JSON.parse(explorer.querySelector("script").textContent).figure;
    const [faults, seen] = [[], new Set()];
    for (let turns = 0; turns < panels.length && seen.size < panels.length; turns++) {
      faults.push(...faultsOfPage(explorer, smallest));
      for (const svg of shown(explorer, ".panel > svg")) seen.add(svg);
      if (mayPage) shown(explorer, "[aria-label='Next panel']")[0]?.click();
    }
    if (seen.size < panels.length) faults.push(`${seen.size} of ${panels.length} panels are shown`);
    return [...new Set(faults)];
  }

  const header = () => boxOf(document.querySelector(".bd-header-article")).bottom;
  const inChapter = () => shown(document, "figure.explorer");

  /** A link to an explorer in its chapter must show all of it. */
  async function wholeInChapter() {
    await still();
    return inChapter().flatMap((explorer) => {
      explorer.scrollIntoView({ behavior: "instant" });
      const faults = [...overlaps(shown(explorer, BLOCKS), 0)];
      if (!within(boxOf(explorer), header())) faults.push("it is not all in view");
      return faults.map((fault) => `${explorer.id}: ${fault}`);
    });
  }

  /** Touch a slider as the controls come up the screen, and again from the explorer's last plot. */
  async function slidersInChapter() {
    await still();
    const faults = [];
    for (const explorer of inChapter()) {
      const plots = shown(explorer, ".panel > svg");
      const controls = explorer.querySelector(".controls");
      const slider = controls.querySelector("input, select");
      for (const start of [controls, plots.at(-1)]) {
        start.scrollIntoView({ behavior: "instant", block: "end" });
        slider.focus({ preventScroll: true });
        for (const type of ["input", "change"])
          slider.dispatchEvent(new Event(type, { bubbles: true }));
        if (!shown(controls, "label").every((label) => within(boxOf(label), header())))
          faults.push(`${explorer.id}: a slider's label is out of view`);
        const foot = Math.min(...shown(explorer, ".player").map((bar) => boxOf(bar).top));
        const clear = (box) => within(box, boxOf(controls).bottom) && box.bottom <= foot + 1;
        if (!plots.map(boxOf).some(clear)) faults.push(`${explorer.id}: no whole plot is in view`);
      }
      slider.blur();
    }
    return faults;
  }

  return { still, ownPage, wholeInChapter, slidersInChapter };
})();
