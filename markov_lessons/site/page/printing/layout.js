// Draws the figures and typesets the maths of the PDF or a sheet, and fits them to the paper.

/** What is too wide is shrunk, but never below this fraction of its size. */
const MIN_SCALE = 0.6;
/** No page ends inside one of these, unless it is taller than so many pixels. */
const KEPT_WHOLE = {
  p: 130,
  ".admonition:not(.argument, .solution)": 200,
  ".cell_input, .highlight, .results > pre": 260,
  "table, .result-html": 420,
};
/** A figure that would leave more than this fraction of a page blank lets the text go first. */
const MAX_GAP = 0.12;
/** Drawing a figure may give it controls, such as a player. */
const ADDED_CONTROLS = ":scope > :not(.explorer-head, .settings, .panels, figcaption), button";

const all = (selector) => [...document.querySelectorAll(selector)];
const make = (tag, className, child) => {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(child);
  return element;
};
const excerpt = (element) => element.textContent.trim().slice(0, 80);

async function drawFigures() {
  const figures = all("figure.chart, figure.explorer");
  // A page that is opened as a file cannot import, so it keeps its still pictures.
  if (figures.length === 0 || location.protocol === "file:") return;
  const styles = document.querySelector("link[href$='/live.css']").href;
  const { showFigure } = await import(new URL("../figures/figure.js", styles));
  for (const element of figures) {
    const description = JSON.parse(element.querySelector("script").textContent);
    showFigure(element, description.figure ?? description);
    for (const control of element.querySelectorAll(ADDED_CONTROLS)) control.remove();
  }
}

/** Shrink wide formulas and tables, and return a message for each that still does not fit. */
function shrinkWide() {
  const measured = all("mjx-container[display] > mjx-math, table").map((element) => {
    const room = element.parentElement.getBoundingClientRect().width;
    return [element, room / element.getBoundingClientRect().width];
  });
  for (const [element, fit] of measured) if (fit < 0.999) element.style.zoom = 0.98 * fit;
  return measured
    .filter(([, fit]) => fit < MIN_SCALE)
    .map(
      ([element]) => `too wide, under "${excerpt(element.closest("section, .admonition, main"))}"`,
    );
}

function keepTogether() {
  const short = Object.entries(KEPT_WHOLE).flatMap(([selector, height]) =>
    all(selector).filter((box) => box.offsetHeight <= height),
  );
  for (const box of short) box.classList.add("whole");
}

/** Move figures that would leave a gap. A script cannot see pages, so it measures columns. */
function floatFigures(article) {
  article.classList.add("in-columns");
  const { bottom: foot, height } = article.getBoundingClientRect();
  const end = (element) => [...element.getClientRects()].at(-1);
  for (const figure of article.querySelectorAll("section > .cell figure:last-child")) {
    const [results, cell] = [figure.parentElement, figure.closest(".cell")];
    const needed = figure.getBoundingClientRect().height;
    const note = make("p", "float-note", "The figure follows.");
    figure.replaceWith(note);
    const { bottom, right } = end(cell);
    const room = foot - end(note).top;
    let last = cell;
    if (needed > room && foot - bottom > MAX_GAP * height) {
      const fits = (next) => next?.matches(":not(section, :has(figure))") && end(next).left < right;
      while (fits(last.nextElementSibling)) last = last.nextElementSibling;
    }
    if (last === cell) results.replaceChild(figure, note);
    else last.after(make("div", "results floated", figure));
  }
  article.classList.remove("in-columns");
}

/** Lay the page out, and return the list of faults that would spoil the printing. */
globalThis.layOut = async ({ floats = false } = {}) => {
  await drawFigures();
  await MathJax.startup.promise;
  await MathJax.typesetPromise();
  document.body.getBoundingClientRect(); // A font is fetched only when a layout needs it.
  await document.fonts.ready;
  await Promise.allSettled(all("img").map((image) => image.decode()));
  const faults = [
    ...all("mjx-merror").map((error) => `a formula: ${error.dataset.mjxError}`),
    ...all("img").flatMap((image) => (image.naturalWidth ? [] : `no picture at ${image.src}`)),
    ...shrinkWide(),
  ];
  keepTogether();
  if (floats) all("article").forEach(floatFigures);
  return faults;
};
