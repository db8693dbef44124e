// Plays a figure's motion, which figures/motion/script.py describes. It needs no library, since
// Jupyter runs it too.

import { ICONS, makeBar, POSITIONS } from "./bar.js";
import { add, clamped, within } from "./layer.js";
import { histogram, trace, tracedPoints } from "./paths.js";
import { customers, spins, token } from "./tokens.js";
import { lastBy, readTrack, sentence } from "./tracks.js";

const PARTS = { token, trace, histogram, customers, spins };
/** Seconds: the longest that a hop takes, and the shortest that is worth showing. */
const HOP = 0.6;
const BLINK = 0.05;
/** The top speed plays the whole run in at most this many seconds. */
const QUICKEST = 12;
/** A run that speeds up keeps its first speed for so many seconds, and gains e-fold in as many. */
const GATHER = 8;

const WHOLE = new Intl.NumberFormat("en-GB");
const lessMotion = matchMedia("(prefers-reduced-motion: reduce)");

/**
 * The `host` has `stage(parts)`, which hides the still marks that the parts replace and returns
 * for each part { parent, x, y }: an SVG element to draw in, and its panel's scales. `clear()`
 * brings the still back. If the host has `again()`, that asks for the figure with a new seed.
 */
export class Player {
  #host;
  #figure;
  #controls = makeBar();
  /** The unpacked motion, and the functions that draw its parts. Neither exists until needed. */
  #run = null;
  #drawers = null;
  /** The clock, which is null while the still is shown, and its reading when play began. */
  #clock = null;
  #began = 0;
  #playing = false;
  /** The seconds for which a single step has been shown, or null if none is under way. */
  #stepping = null;
  #speeds = "";
  #request = 0;
  #lastTick = null;
  #inView = true;
  #awaited = false;

  constructor(host, picture) {
    this.#host = host;
    const { bar, play, back, step, again, seek } = this.#controls;
    this.bar = bar;
    play.onclick = () => (this.#playing ? this.pause() : this.play());
    back.onclick = () => this.#step(-1);
    step.onclick = () => this.#step(1);
    again.hidden = !host.again;
    again.onclick = () => {
      this.#awaited = !lessMotion.matches;
      host.again();
    };
    // A screen reader would read out every position of a slider that moved while it had the focus.
    seek.onfocus = () => this.#playing && this.pause();
    seek.oninput = () => {
      const { end, events, continuous } = this.#unpacked();
      const time = (end * seek.value) / POSITIONS;
      this.#rest(continuous ? time : events[Math.max(0, lastBy(events, time + 0.5))]);
    };
    seek.onkeydown = (event) => {
      const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (!direction) return;
      event.preventDefault();
      this.#step(direction);
    };
    // To an explorer, an input event means that one of its own controls has moved.
    bar.addEventListener("input", (event) => event.stopPropagation());
    const seen = new Map();
    const observer = new IntersectionObserver((entries) => {
      for (const entry of entries) seen.set(entry.target, entry.isIntersecting);
      this.#inView = [...seen.values()].includes(true);
      this.#wake();
    });
    observer.observe(picture);
    observer.observe(bar);
  }

  /** Follow the panels, which have just been drawn. A new figure starts from the beginning. */
  show(figure) {
    this.#clear();
    if (figure === this.#figure) return this.#clock === null || this.#draw();
    this.#figure = figure;
    this.#run = this.#stepping = null;
    const resume = figure.motion && (this.#playing || this.#awaited);
    this.#awaited = false;
    if (this.bar.hidden !== !figure.motion) this.bar.hidden = !figure.motion;
    if (figure.motion) this.#offerSpeeds(figure.motion);
    if (this.#clock === null && !resume && this.#controls.reading.textContent) return;
    this.#clock = null;
    if (resume) return this.play();
    this.#setPlaying(false);
    this.#controls.reading.textContent = "Play or step through this run.";
    this.#controls.seek.value = 0;
    this.#controls.seek.removeAttribute("aria-valuetext");
  }

  play() {
    if (this.#clock === null || this.#clock >= this.#unpacked().end) this.#clock = 0;
    this.#began = this.#clock;
    this.#stepping = null;
    this.#setPlaying(true);
    this.#draw();
    this.#wake();
  }

  pause() {
    const { end, continuous } = this.#unpacked();
    this.#rest(Math.min(continuous ? this.#clock : Math.floor(this.#clock), end));
    this.#announce();
  }

  /** Go to the next or the last change of any track. From the still, go to the start. */
  #step(direction) {
    const { events } = this.#unpacked();
    const k = this.#clock === null ? -1 : lastBy(events, this.#clock);
    const passed = direction < 0 && events[k] < this.#clock;
    const target = clamped(passed ? k : k + direction, 0, events.length - 1);
    this.#rest(events[target], target > k && !lessMotion.matches ? 0 : null);
    this.#announce();
  }

  #rest(time, stepping = null) {
    this.#clock = time;
    this.#stepping = stepping;
    this.#awaited = false;
    this.#setPlaying(false);
    this.#draw();
    this.#controls.seek.setAttribute("aria-valuetext", this.#controls.reading.textContent);
    this.#wake();
  }

  #announce() {
    const { spoken, reading, seek } = this.#controls;
    if (document.activeElement !== seek) spoken.textContent = reading.textContent;
  }

  #setPlaying(playing) {
    const { play } = this.#controls;
    if (playing === this.#playing) return;
    this.#playing = playing;
    play.querySelector("path").setAttribute("d", playing ? ICONS.pause : ICONS.play);
    play.lastChild.textContent = playing ? "Pause" : "Play";
  }

  /** Offer speeds that rise fourfold, up to one at which the whole run takes a few seconds. */
  #offerSpeeds({ duration, pace }) {
    const speeds = [0.25, 1, 4];
    while (duration / pace / speeds.at(-1) > QUICKEST) speeds.push(4 * speeds.at(-1));
    if (String(speeds) === this.#speeds) return;
    this.#speeds = String(speeds);
    const { speed } = this.#controls;
    const chosen = speed.value || "rising";
    const name = (factor) => `${factor < 1 ? "¼" : WHOLE.format(factor)}×`;
    if (speed.length === 0) speed.add(new Option("Speed up", "rising"));
    for (const factor of speeds.slice(speed.length - 1))
      speed.add(new Option(name(factor), factor));
    speed.length = speeds.length + 1;
    speed.value = chosen === "rising" ? chosen : Math.min(chosen, speeds.at(-1));
  }

  /** How much the clock gains in a second. */
  #rate() {
    const { pace } = this.#figure.motion;
    const { value } = this.#controls.speed;
    return value === "rising" ? Math.max(pace, this.#clock / GATHER) : pace * value;
  }

  #unpacked() {
    if (this.#run) return this.#run;
    const { panels, motion } = this.#figure;
    const entries = Object.entries(motion.tracks);
    const tracks = Object.fromEntries(entries.map(([k, v]) => [k, readTrack(v, motion)]));
    const status =
      typeof motion.status === "string" ? motion.status : readTrack(motion.status, motion);
    const paths = [...Object.values(tracks), ...(status.times ? [status] : [])];
    const changes = paths.length
      ? paths.flatMap((track) => [...track.times])
      : motion.parts.flatMap((part) =>
          tracedPoints(part, panels[part.panel].marks[part.marks[0]]).map(({ time }) => time),
        );
    const end = motion.duration;
    const kept = changes.filter((time) => time >= 0 && time <= end);
    const events = Float64Array.from(new Set([0, ...kept, end])).sort();
    const continuous =
      Object.values(tracks).some((track) => track.timed) || !events.every(Number.isInteger);
    this.#run = { tracks, status, events, end, continuous };
    return this.#run;
  }

  #clear() {
    if (this.#drawers) this.#host.clear();
    this.#drawers = null;
  }

  #draw() {
    const { panels, motion } = this.#figure;
    const { tracks, status, end, continuous } = this.#unpacked();
    this.#drawers ??= this.#host.stage(motion.parts).map((place, i) => {
      if (!place) return () => {};
      const part = motion.parts[i];
      const layer = add(place.parent, "g", { class: `moving ${part.type}`, "data-part": i });
      const mark = panels[part.panel].marks[part.marks[0]];
      const [x, y] = [within(place.x), within(place.y)];
      return PARTS[part.type](part, { layer, x, y, mark, tracks, continuous, end });
    });
    const time = Math.min(this.#clock, end);
    const frame = { time, phase: this.#phase(time) };
    for (const draw of this.#drawers) draw(frame);

    const digits = continuous ? clamped(Math.ceil(1 - Math.log10(motion.pace)), 0, 20) : 0;
    const format = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    const reading = (continuous ? time : Math.floor(time)).toLocaleString("en-GB", format);
    const words = sentence(status, tracks, time);
    this.#controls.reading.textContent = `${motion.clock} ${reading}${words && `: ${words}`}`;
    this.#controls.seek.value = end ? (POSITIONS * time) / end : 0;
    this.bar.dataset.time = time;
  }

  /** Return the function that says how far a change has been shown. See layer.js. */
  #phase(time) {
    if (this.#stepping !== null) {
      return (times, k) => (times[k] === time ? clamped(this.#stepping / HOP) : 1);
    }
    if (!this.#playing || lessMotion.matches) return () => 1;
    const rate = this.#rate();
    return (times, k) => {
      const gap = (times[k + 1] ?? Infinity) - times[k];
      const span = Math.min(0.8 * gap, Math.max(HOP * rate, HOP * this.#figure.motion.pace));
      if (times[k] <= this.#began || span < BLINK * rate) return 1;
      return clamped((this.#clock - times[k]) / span);
    };
  }

  /** Ask for a frame if anything is moving in view. A hidden tab is given none by the browser. */
  #wake() {
    const wanted = (this.#playing || this.#stepping !== null) && this.#inView;
    if (wanted) this.#request ||= requestAnimationFrame((now) => this.#tick(now));
    else {
      cancelAnimationFrame(this.#request);
      [this.#request, this.#lastTick] = [0, null];
    }
  }

  #tick(now) {
    // After a long wait, as in a hidden tab, the run goes on from where it was.
    const seconds = Math.min(0.1, (now - (this.#lastTick ?? now)) / 1000);
    [this.#request, this.#lastTick] = [0, now];
    if (this.#playing) {
      this.#clock += seconds * this.#rate();
      const lastHop = HOP * this.#figure.motion.pace;
      if (this.#clock >= this.#unpacked().end + lastHop) return this.pause();
    } else if (this.#stepping !== null) {
      this.#stepping = this.#stepping + seconds < HOP ? this.#stepping + seconds : null;
    }
    if (this.#clock !== null) this.#draw();
    this.#wake();
  }
}
