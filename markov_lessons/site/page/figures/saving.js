// Turns a figure into an SVG or PNG file, for save_control.js and page_python/figure_downloads.py.

import { make } from "../dom.js";
import { panelRows } from "./panels.js";

/** `Figure.save` gives a picture as wide as matplotlib's, whatever the width of the screen. */
const WIDTH = 720;
const MARGIN = 12;
/** A PNG has at least this many pixels for each of the figure's, and is at least this wide. */
const PNG_SCALE = 2;
const PNG_WIDTH = 1400;
/** Seconds for which a request counts as new. An older one comes from stored output. */
const FRESH = 30;
/** A file cannot use the page's stylesheet, so these properties are written into it. */
const INHERITED = `color fill fill-opacity stroke stroke-opacity stroke-width stroke-dasharray
  font-family font-size font-weight paint-order text-anchor`.split(/\s+/);
const NOT_INHERITED = { opacity: "1", display: "inline" };

const answered = new Set();

/** Replace the element's contents with a button, and press it if the cell has only just run. */
export function offerDownload(element, figure) {
  const { name, time, palette } = figure.download;
  const button = make("button", { className: "save-figure" }, `Download ${name}`);
  const problem = make("span", { className: "problem", role: "alert" });
  button.type = "button";
  button.addEventListener("click", async () => {
    problem.textContent = "";
    try {
      const colours = { ...palette, muted: palette.ink };
      await download(toSvg(panelRows(figure.panels, WIDTH), WIDTH, figure.alt, { colours }), name);
    } catch (error) {
      problem.textContent = ` ${name} could not be made: ${error.message}`;
    }
  });
  element.replaceChildren(element.firstChild, button, problem);
  const request = `${time} ${name}`;
  const fresh = 1000 * time > Math.max(performance.timeOrigin, Date.now() - 1000 * FRESH);
  if (fresh && !answered.has(request)) button.click();
  answered.add(request);
}

/** Hand the text of an SVG to the browser, as the SVG or PNG file that `name` asks for. */
export async function download(text, name) {
  const svg = new Blob([text], { type: "image/svg+xml" });
  const href = URL.createObjectURL(/\.svg$/i.test(name) ? svg : await toPng(svg));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The panels as they are now drawn, with any that a small screen keeps on another page. */
export function panelsToSvg(panels) {
  const rows = Array.from(panels.children, (row) => row.cloneNode(true));
  for (const row of rows) row.hidden = false;
  return toSvg(rows, panels.clientWidth, panels.ariaLabel, { fitted: "fit" in panels.dataset });
}

/** The drawing that came with a picture, or else an SVG that holds the picture's pixels. */
export async function imageToSvg(image) {
  if (image.dataset.svg) return image.dataset.svg;
  await image.decode();
  const file = emptyFile(image.naturalWidth, image.naturalHeight, image.alt);
  file.append("image").attr("xlink:href", image.src).attr("width", "100%").attr("height", "100%");
  return new XMLSerializer().serializeToString(file.node());
}

function emptyFile(width, height, title) {
  const file = d3.create("svg").attr("width", width).attr("height", height);
  file.attr("viewBox", `0 0 ${width} ${height}`).append("title").text(title);
  return file;
}

/** Lay the rows out off screen, in light colours, and copy their plots and words into one SVG. */
function toSvg(rows, innerWidth, title, { colours = {}, fitted = false }) {
  const sheet = make("div", { className: "panels figure-sheet" }, ...rows);
  sheet.toggleAttribute("data-fit", fitted);
  sheet.style.cssText = `width: ${innerWidth + 2 * MARGIN}px; padding: ${MARGIN}px`;
  for (const [name, shade] of Object.entries(colours))
    sheet.style.setProperty(`--ml-${name}`, shade);
  for (const tip of sheet.querySelectorAll('[aria-label="tip"]')) tip.remove();
  document.body.append(sheet);
  const { left, top, width, height } = sheet.getBoundingClientRect();
  const file = emptyFile(width, Math.ceil(height), title);
  file.append("rect").attr("width", "100%").attr("height", "100%").attr("fill", "#ffffff");
  for (const svg of sheet.querySelectorAll("svg:not(svg *)")) {
    const box = svg.getBoundingClientRect();
    const copy = file.append(() => selfContained(svg)).attr("overflow", "visible");
    copy.attr("x", box.left - left).attr("y", box.top - top);
    copy.attr("width", box.width).attr("height", box.height);
  }
  const words = document.createTreeWalker(sheet, NodeFilter.SHOW_TEXT);
  while (words.nextNode()) {
    const { parentElement } = words.currentNode;
    if (parentElement.closest("svg")) continue;
    const style = getComputedStyle(parentElement);
    for (const { text, box } of lines(words.currentNode)) {
      const line = file.append("text").text(text).attr("fill", inHex(style.color));
      for (const name of INHERITED.filter((name) => name.startsWith("font")))
        line.attr(name, style.getPropertyValue(name));
      line.attr("x", box.left - left).attr("y", box.top - top + 0.8 * box.height);
    }
  }
  sheet.remove();
  return new XMLSerializer().serializeToString(file.node());
}

const inHex = (value) => (value.startsWith("rgb(") ? d3.color(value).formatHex() : value);

/** A copy of what shows of a drawing, with attributes in place of what the stylesheets give it. */
function selfContained(element, inherited = {}) {
  const copy = element.cloneNode(false);
  const style = getComputedStyle(element);
  const own = Object.fromEntries(INHERITED.map((name) => [name, style.getPropertyValue(name)]));
  for (const name of ["class", "style"]) copy.removeAttribute(name);
  for (const [name, usual] of Object.entries({ ...own, ...NOT_INHERITED })) {
    const value = style.getPropertyValue(name);
    if (value === (name in own ? inherited[name] : usual)) copy.removeAttribute(name);
    else copy.setAttribute(name, inHex(value));
  }
  if (element.style.transform) copy.setAttribute("transform", style.transform);
  for (const child of element.childNodes) {
    if (!(child instanceof Element)) copy.append(child.cloneNode());
    else if (getComputedStyle(child).visibility !== "hidden")
      copy.append(selfContained(child, own));
  }
  return copy;
}

/** The lines into which the browser has wrapped a text node, each with its first word's box. */
function lines(node) {
  const found = [];
  for (const { 0: word, index } of node.textContent.matchAll(/[^\s-]+[\s-]*|-+\s*/g)) {
    const range = new Range();
    range.setStart(node, index);
    range.setEnd(node, index + 1);
    const box = range.getBoundingClientRect();
    if (box.top === found.at(-1)?.box.top) found.at(-1).text += word;
    else found.push({ text: word, box });
  }
  return found;
}

async function toPng(svg) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode();
  const canvas = document.createElement("canvas");
  const scale = Math.max(PNG_SCALE, PNG_WIDTH / image.width);
  Object.assign(canvas, { width: scale * image.width, height: scale * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
}
