// The drawing, and what a mouse, a finger or a key does to it. States are buttons over an SVG.

import { make } from "../dom.js";
import { arrow, freeAngle, loop, towards } from "./arrows.js";
import { distance, freePlace, HEIGHT, isFree, WIDTH } from "./layout.js";
import { NONE, UNKNOWN, withState, withWeight } from "./sketch.js";

const STEPS = { ArrowLeft: [-2, 0], ArrowRight: [2, 0], ArrowUp: [0, -2], ArrowDown: [0, 2] };

const HANDLE_ANGLES = [-0.6, -Math.PI / 2, 0, -2.5, Math.PI / 2];

/** A pointer that moves fewer pixels than this has pressed, and not dragged. */
const DRAG = 5;

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function put(element, { x, y }) {
  Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
  return element;
}

/** The first of the places at which a box of this `half` width covers the fewest `obstacles`. */
function clearest(places, half, obstacles) {
  const covered = ({ x, y }) =>
    obstacles.filter((p) => Math.abs(p.x - x) < half + 12 && Math.abs(p.y - y) < 19).length;
  return places.sort((a, b) => covered(a) - covered(b))[0];
}

const drawn = ({ line, head }, className) =>
  svg(
    "g",
    { class: className },
    ...Object.entries({ reach: line, line, head }).map(([name, d]) =>
      svg("path", { class: name, d }),
    ),
  );

export class Board {
  /** The index of the chosen state, or null. */
  chosen = null;
  /** A few words to put beside each state that has a fault, by its index. */
  faults = new Map();
  #buttons = [];
  /** Whether the next state to be pressed gets an arrow from the chosen one. */
  #aiming = false;
  #dragged = false;
  #scale;

  /** `actions` has choose(i), enter(i, j), add(place) and remove(i). Entering goes to a field. */
  constructor(current, actions) {
    Object.assign(this, { current, actions });
    this.lines = svg("svg", { "aria-hidden": "true" });
    this.labels = make("div", { ariaHidden: "true" });
    this.handle = make("button", { type: "button", className: "handle", tabIndex: -1 }, "→");
    this.handle.ariaLabel = this.handle.title = "Draw an arrow from this state";
    this.prompt = make("p", { className: "board-prompt" });
    this.element = make("div", { className: "board" }, this.lines, this.labels);
    this.element.append(this.prompt, this.handle);
    this.element.setAttribute("role", "group");
    this.element.setAttribute("aria-label", "The drawing");
    this.handle.onpointerdown = (event) => this.#drag(event, this.chosen, true);
    this.handle.onclick = () => this.#dragged || this.#aim(!this.#aiming);
    const onPaper = (action) => (event) => event.target === this.lines && action(event);
    this.lines.addEventListener(
      "click",
      onPaper(() => actions.choose(null)),
    );
    this.lines.addEventListener(
      "dblclick",
      onPaper((event) => actions.add(this.#place(this.#point(event)))),
    );
    this.element.addEventListener("keydown", ({ key }) => key === "Escape" && this.#aim(false));
    new ResizeObserver(() => requestAnimationFrame(() => this.draw())).observe(this.element);
  }

  focus(i) {
    this.#buttons[i]?.focus();
  }

  /** `sketch` differs from the current one while a state is dragged. */
  draw({ states, start } = this.current.sketch) {
    const { radius, height } = this.#measure();
    const centres = states.map((state) => this.#pixel(state));
    this.#aiming &&= this.chosen !== null;
    this.element.style.cssText = `height: ${height}px; --radius: ${radius}px`;
    while (this.#buttons.length > states.length) this.#buttons.pop().remove();
    while (this.#buttons.length < states.length) this.#addButton(this.#buttons.length);
    this.lines.replaceChildren();
    this.labels.replaceChildren();
    const [notes, obstacles] = [[], [...centres]];
    for (const [i, { name, row }] of states.entries()) {
      const joined = (j) => j !== i && (row[j] !== NONE || states[j].row[i] !== NONE);
      const neighbours = centres.filter((_, j) => joined(j));
      const loopAngle = freeAngle(centres[i], neighbours);
      for (const [j, weight] of row.entries()) {
        if (weight === NONE) continue;
        const others = centres.filter((_, k) => k !== i && k !== j);
        const shape =
          i === j
            ? loop(centres[i], radius, loopAngle)
            : arrow(centres[i], centres[j], radius, states[j].row[i] !== NONE, others);
        this.#addArrow(shape, i, j, weight);
        obstacles.push(shape.label, shape.tip);
        if (i === j) obstacles.push(towards(centres[i], loopAngle, 1.5 * radius));
      }
      const note = this.faults.get(i) ?? (i === start ? "start" : "");
      if (note) notes.push([i, note]);
      const button = put(this.#buttons[i], centres[i]);
      button.firstChild.textContent = name;
      button.style.fontSize = `${Math.max(11, Math.min(17, (2.9 * radius) / name.length))}px`;
      button.setAttribute("aria-label", [`State ${name}`, note].filter(Boolean).join(", "));
      button.classList.toggle("chosen", i === this.chosen);
      button.classList.toggle("fault", this.faults.has(i));
    }
    for (const [i, note] of notes) this.#addRemark(note, i, centres[i], obstacles);
    this.handle.hidden = !centres[this.chosen];
    if (!this.handle.hidden) {
      const places = HANDLE_ANGLES.map((angle) =>
        towards(centres[this.chosen], angle, radius + 13),
      );
      put(this.handle, clearest(places, 10, obstacles.slice(states.length)));
    }
    this.prompt.textContent = this.#aiming
      ? "Now choose where the arrow goes. For a loop, choose the same state."
      : states.length === 0
        ? "Double-click here, or press “Add a state”."
        : "";
  }

  /** On a narrow screen the grid is stretched downwards, to leave room for fingers. */
  #measure() {
    const width = this.element.clientWidth;
    const [radius, margin] = width < 500 ? [19, 44] : [26, 70];
    const [x, top] = [(width - 2 * margin) / WIDTH, 2 * radius + 22];
    this.#scale = { x, y: Math.min(Math.max(x, 6), 9), margin, top, radius, width };
    return { radius, height: HEIGHT * this.#scale.y + 2 * top };
  }

  #pixel({ x, y }) {
    return { x: this.#scale.margin + x * this.#scale.x, y: this.#scale.top + y * this.#scale.y };
  }

  #place({ x, y }) {
    return {
      x: (x - this.#scale.margin) / this.#scale.x,
      y: (y - this.#scale.top) / this.#scale.y,
    };
  }

  #point({ clientX, clientY }) {
    const { left, top } = this.lines.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  #addArrow(shape, i, j, weight) {
    const className = i === this.chosen ? "arrow chosen" : "arrow";
    const label = put(make("span", { className }, weight), shape.label);
    const line = drawn(shape, className);
    line.onclick = label.onclick = () => this.actions.enter(i, j);
    this.lines.append(line);
    this.labels.append(label);
  }

  /** Put a few words beside a state, where they cover the fewest of the `obstacles`. */
  #addRemark(note, i, { x, y }, obstacles) {
    const { radius, width } = this.#scale;
    const half = 4 * note.length;
    const inside = Math.min(Math.max(x, half), width - half);
    const stacked = (gap) => [1, -1].map((side) => ({ x: inside, y: y + side * (radius + gap) }));
    const level = [-1, 1].map((side) => ({ x: x + side * (radius + half + 8), y }));
    const fitting = level.filter((place) => place.x > half && place.x < width - half);
    const place = clearest([...stacked(12), ...fitting, ...stacked(29)], half, obstacles);
    const className = this.faults.has(i) ? "remark fault" : "remark";
    this.labels.append(put(make("span", { className }, note), place));
    obstacles.push(...[-half, 0, half].map((right) => ({ x: place.x + right, y: place.y })));
  }

  #addButton(i) {
    const button = make("button", { type: "button", className: "state" }, make("span"));
    button.onpointerdown = (event) => this.#drag(event, i, event.shiftKey);
    button.onfocus = () => this.#aiming || this.actions.choose(i);
    button.ondblclick = () => this.actions.enter(i);
    button.onkeydown = (event) => this.#key(event, i);
    button.onclick = ({ detail }) => {
      const byKey = detail === 0;
      if (this.#dragged && !byKey) return;
      if (this.#aiming) this.#join(this.chosen, i);
      else if (byKey) this.actions.enter(i);
      else this.actions.choose(i);
    };
    this.#buttons.push(button);
    this.handle.before(button);
  }

  #aim(aiming) {
    this.#aiming = aiming;
    this.draw();
  }

  #join(i, j) {
    const { sketch } = this.current;
    this.#aiming = false;
    if (sketch.states[i].row[j] === NONE) this.current.edit(withWeight(sketch, i, j, UNKNOWN));
    this.actions.enter(i, j);
  }

  #key(event, i) {
    const { sketch } = this.current;
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Delete" || event.key === "Backspace") this.actions.remove(i);
    else if (event.key in STEPS) {
      const [{ x, y }, [right, down]] = [sketch.states[i], STEPS[event.key]];
      const others = sketch.states.filter((_, k) => k !== i);
      // The first free place in that direction, so that a state can pass another.
      const ahead = Array.from({ length: WIDTH }, (_, k) => ({
        x: x + (k + 1) * right,
        y: y + (k + 1) * down,
      }));
      const place = ahead.find((candidate) => isFree(candidate, others));
      if (place) this.current.edit(withState(sketch, i, place), `move ${i}`);
    } else return;
    event.preventDefault();
    event.stopPropagation(); // The theme turns the page at an arrow key.
  }

  /** Follow a pointer that has gone down on state i, to move it or else to pull an arrow from it. */
  #drag(down, i, pulling) {
    if (down.button !== 0 || !down.isPrimary) return;
    const [target, origin] = [down.currentTarget, this.#point(down)];
    const centre = this.#pixel(this.current.sketch.states[i]);
    const moved = ({ x, y }) => {
      const { sketch } = this.current;
      const near = this.#place({ x: centre.x + x - origin.x, y: centre.y + y - origin.y });
      const others = sketch.states.filter((_, k) => k !== i);
      return withState(sketch, i, freePlace(others, near));
    };
    this.#dragged = false;
    target.setPointerCapture(down.pointerId);
    target.onpointermove = (event) => {
      const point = this.#point(event);
      this.#dragged ||= distance(point, origin) > DRAG;
      if (!this.#dragged) return;
      this.draw(pulling ? undefined : moved(point));
      if (pulling) this.lines.append(drawn(arrow(centre, point, 0), "arrow chosen"));
    };
    target.onpointerup = target.onpointercancel = (event) => {
      target.onpointermove = target.onpointerup = target.onpointercancel = null;
      if (!this.#dragged) return;
      const point = this.#point(event);
      const isUnder = (state) => distance(this.#pixel(state), point) < this.#scale.radius + 6;
      const j = this.current.sketch.states.findIndex(isUnder);
      if (event.type === "pointerup" && !pulling) this.current.edit(moved(point));
      if (event.type === "pointerup" && pulling && j >= 0) this.#join(i, j);
      this.draw();
    };
  }
}
