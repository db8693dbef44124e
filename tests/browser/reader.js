// What the browser tests and the benchmark do inside a page.

const reader = {
  /** The latest figure that the page's Python has sent. */
  figure: null,

  /** Wait until the explorer shows what its controls ask for. */
  settled(explorer) {
    const ready = () =>
      ["live", "error"].includes(explorer.dataset.state) && explorer.ariaBusy !== "true";
    return new Promise((resolve) => {
      if (ready()) resolve();
      new MutationObserver((_, observer) => {
        if (!ready()) return;
        observer.disconnect();
        resolve();
      }).observe(explorer, { attributes: true });
    });
  },

  /** Put the controls at these positions. The answer is the milliseconds until it is laid out. */
  async move(explorer, positions) {
    const inputs = explorer.querySelectorAll(".controls :is(input, select)");
    const start = performance.now();
    inputs.forEach((input, i) => {
      input.value = positions[i];
    });
    inputs[0].dispatchEvent(new Event("input", { bubbles: true }));
    await reader.settled(explorer);
    explorer.getBoundingClientRect();
    return performance.now() - start;
  },

  /** What an explorer shows, less the ids of its clipping paths, which differ between drawings. */
  view(explorer) {
    return {
      state: explorer.dataset.state,
      problem: explorer.querySelector(".problem").textContent,
      caption: explorer.querySelector("figcaption").textContent,
      drawing: explorer.querySelector(".panels").innerHTML.replace(/plot-clip-\d+/g, ""),
      figure: reader.figure,
    };
  },

  /** Each output of each runnable cell: the data of a figure, the TeX of a formula, or text. */
  outputs() {
    const content = (output) => {
      if (output.matches("figure")) return JSON.parse(output.firstChild.textContent);
      const formulas = MathJax.startup.document.getMathItemsWithin(output).map(({ math }) => math);
      const copy = output.cloneNode(true);
      for (const formula of copy.querySelectorAll("mjx-container, style")) formula.remove();
      for (const entry of copy.querySelectorAll("td, th, caption")) entry.append(" ");
      return [copy.textContent, ...formulas].join(" ");
    };
    return Array.from(document.querySelectorAll(".cell[data-source]"), (cell) => ({
      code: cell.dataset.source,
      state: cell.dataset.state,
      varies: cell.classList.contains("tag_varies"),
      outputs: Array.from(cell.querySelector(".results").children, content),
    }));
  },

  async violations(rules) {
    const restore = hollowFormulas();
    return (rules.length > 0 ? audit(document, rules) : auditBothThemes()).finally(restore);
  },

  /** What scrolls sideways, though it is no formula, table or cell. */
  async sideways() {
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    const allowed =
      "mjx-container, .math.display, p:has(.math), .pst-scrollable-table-container, .cell *";
    return Array.from(document.querySelectorAll("article *:not(mjx-container *, svg *)"))
      .filter((e) => /auto|scroll/.test(getComputedStyle(e).overflowX) && !e.matches(allowed))
      .filter((e) => e.scrollWidth > e.clientWidth + 1)
      .map((e) => `at ${innerWidth} px this scrolls sideways: ${e.outerHTML.slice(0, 200)}`);
  },
};

/** MathJax's glyphs take their paragraph's colour, and a drawing is read out as its caption. */
const DRAWN = "mjx-math, mjx-assistive-mml, .panel > svg";

async function audit(include, runOnly, rules = {}) {
  // axe compares each element with each exclusion, so the many hollow formulas are left in.
  const { violations } = await globalThis.axe.run(
    { include, exclude: [".panel > svg"] },
    { runOnly, resultTypes: ["violations"], rules },
  );
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`);
}

async function auditBothThemes() {
  const wcag = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"];
  const found = await audit(document, wcag, { "color-contrast": { enabled: false } });
  const { dataset } = document.documentElement;
  for (const theme of dataset.theme === "dark" ? ["light", "dark"] : ["dark", "light"]) {
    dataset.theme = theme;
    getComputedStyle(document.body).color;
    for (const change of document.getAnimations()) {
      if (change instanceof CSSTransition) change.finish();
    }
    const texts = fewOfEachLook();
    // axe maps the whole page before it measures one contrast, so the other texts are put aside.
    const others = [...document.querySelectorAll("article :is(p, pre, td, .panel > svg)")].filter(
      (block) => !texts.some((text) => block.contains(text) || text.contains(block)),
    );
    const restore = empty(others);
    const poor = await audit(texts, ["color-contrast", "link-in-text-block"]).finally(restore);
    found.push(...poor.map((fault) => `in the ${theme} theme, ${fault}`));
  }
  return found;
}

/** Take the children out of these elements, and return a function that puts them back. */
function empty(elements) {
  const contents = elements.map((element) => [...element.childNodes]);
  for (const element of elements) element.replaceChildren();
  return () => {
    for (const [i, element] of elements.entries()) element.replaceChildren(...contents[i]);
  };
}

/** Most of a chapter's elements are glyphs, which slow axe. Each formula keeps only its size. */
function hollowFormulas() {
  const formulas = Array.from(document.querySelectorAll("mjx-math, mjx-assistive-mml"), (e) => {
    const size = `width: ${e.offsetWidth}px; height: ${e.offsetHeight}px; vertical-align: middle`;
    return { e, size, style: e.style.cssText };
  });
  for (const { e, size } of formulas) e.style.cssText += size;
  const refill = empty(formulas.map(({ e }) => e));
  return () => {
    for (const { e, style } of formulas) e.style.cssText = style;
    refill();
  };
}

/** Contrast is slow to check, so of the texts with one colour, size and background, take three. */
function fewOfEachLook() {
  const looks = new Map();
  const visit = (element, behind) => {
    if (element.matches(DRAWN)) return;
    const { backgroundColor, opacity, color, fontSize, fontWeight } = getComputedStyle(element);
    const plain = backgroundColor === "rgba(0, 0, 0, 0)" && opacity === "1";
    const layers = plain ? behind : `${behind} ${backgroundColor} ${opacity}`;
    const hasText = [...element.childNodes].some((n) => n instanceof Text && /\w\w/.test(n.data));
    if (hasText && element.checkVisibility()) {
      const look = [element.tagName, color, fontSize, fontWeight, layers].join();
      looks.set(look, [...(looks.get(look) ?? []), element].slice(0, 3));
    }
    for (const child of element.children) visit(child, layers);
  };
  visit(document.body, "");
  return [...looks.values()].flat();
}

globalThis.reader = reader;
globalThis.Worker = class extends Worker {
  constructor(...parameters) {
    super(...parameters);
    this.addEventListener("message", ({ data }) => {
      if (data.answer?.startsWith('{"result": {"type": "figure"')) reader.figure = data.answer;
    });
  }
};
