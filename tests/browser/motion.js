// What test_motion.py does inside a page: it reads a moving figure back from what is drawn.

/** The function from a pixel to the value that it stands for, along one axis of a panel. */
function inverse(svg, name) {
  const { apply, domain, type } = svg.scale(name);
  const [warp, unwarp] = type === "log" ? [Math.log, Math.exp] : [Number, Number];
  const [low, high] = domain.map(warp);
  const [from, to] = domain.map((value) => apply(value));
  return (pixel) => unwarp(low + ((pixel - from) / (to - from)) * (high - low));
}

/** The corners of a path that has only the commands M, L, H and V, or the centres of its dots. */
function cornersOf(path) {
  const points = [];
  for (const [, command, a, b] of path
    .getAttribute("d")
    .matchAll(/([MLHV])([-\d.e]+),?([-\d.]*)/g)) {
    const [x, y] = points.at(-1) ?? [];
    if (command === "V") points[points.length - 1] = [x, Number(a)];
    else points.push([Number(a), command === "H" ? y : Number(b)]);
  }
  return points;
}

function partShown(layer) {
  const svg = layer.ownerSVGElement;
  const [x, y] = [inverse(svg, "x"), inverse(svg, "y")];
  const point = ([across, up]) => [x(across), y(up)];
  const all = (selector) => [...layer.querySelectorAll(`${selector}:not([display=none])`)];
  const numbers = (element, ...names) => names.map((name) => Number(element.getAttribute(name)));
  const centres = (selector) => all(selector).map((circle) => point(numbers(circle, "cx", "cy")));
  const feet = (person) =>
    person
      .getAttribute("transform")
      .match(/[-\d.]+/g)
      .map(Number);
  return {
    limits: ["x", "y"].map((name) => svg.scale(name).domain),
    points: all(":scope > path:not([class])").flatMap(cornersOf).map(point),
    tips: centres(".tip"),
    tokens: centres(".token"),
    proposals: centres(".proposal:not([display=none]) circle"),
    verdict: layer.querySelector(".proposal")?.getAttribute("stroke"),
    tops: all("rect").map((bar) => y(bar.getAttribute("y"))),
    people: all(".customer").map((person) => point(feet(person))),
    texts: all("text").map((text) => text.textContent),
  };
}

globalThis.motion = {
  /** The clock, the status line, the still marks that are hidden, and each part, in order. */
  read() {
    const svgs = [...document.querySelectorAll(".panel > svg")];
    const layers = [...document.querySelectorAll(".moving")];
    layers.sort((a, b) => a.dataset.part - b.dataset.part);
    const hidden = [...document.querySelectorAll("[data-mark]")]
      .filter((mark) => getComputedStyle(mark).visibility === "hidden")
      .map((mark) => [svgs.indexOf(mark.ownerSVGElement), Number(mark.dataset.mark)]);
    return {
      time: Number(document.querySelector(".player").dataset.time),
      status: document.querySelector(".player .reading").textContent,
      hidden,
      parts: layers.map(partShown),
    };
  },

  /** Wait for so many frames, without counting them among those that the page asks for. */
  async wait(count) {
    for (let i = 0; i < count; i++) await new Promise(nextFrame);
  },

  /** Press a button of the player, and read the figure before any frame has passed. */
  press(name) {
    document.querySelector(`.player .${name}`).click();
    return this.read();
  },

  /** Play until the clock has passed `time`, and then pause. */
  async playPast(time) {
    this.press("play");
    const { dataset } = document.querySelector(".player");
    for (let i = 0; i < 1000 && Number(dataset.time) <= time; i++) await this.wait(1);
    return this.press("play");
  },

  /** Whether, in one of so many tries, five frames pass in which the page asks for none. */
  async rests(tries) {
    for (let i = 0; i < tries; i++) {
      const before = this.frames;
      await this.wait(5);
      if (this.frames === before) return true;
    }
    return false;
  },

  /** Show a figure, in place of the explorer's own. */
  async show(figure) {
    const styles = document.querySelector("link[href$='/motion.css']").href;
    const { showFigure } = await import(new URL("../figures/figure.js", styles));
    showFigure(document.querySelector("figure"), figure);
  },

  frames: 0,
  calls: 0,
};

const nextFrame = requestAnimationFrame.bind(globalThis);
globalThis.requestAnimationFrame = (callback) => {
  globalThis.motion.frames++;
  return nextFrame(callback);
};
const { postMessage } = Worker.prototype;
Worker.prototype.postMessage = function (...message) {
  globalThis.motion.calls++;
  return postMessage.apply(this, message);
};
