// The parts that redraw a still mark as it stood at some time: traces and histograms.

import { add, between, colour, eased, pair, set } from "./layer.js";
import { lastBy, tally } from "./tracks.js";

const DASH_PATTERNS = {
  solid: () => "none",
  dashed: (width) => `${2 + 2 * width} ${2 + 1.5 * width}`,
  dotted: (width) => `0.5 ${1.5 + 1.5 * width}`,
};

const HALO = { stroke: colour("paper"), "stroke-width": 3, "paint-order": "stroke" };

/** The outline of each symbol of radius r, from its centre. All have the area of the circle. */
const OUTLINES = {
  circle: (r) => `m${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`,
  square: (r) => `m${-0.886 * r},${-0.886 * r}h${1.772 * r}v${1.772 * r}h${-1.772 * r}z`,
  diamond: (r, d = 1.253 * r) => `m0,${-d}l${d},${d} ${-d},${d} ${-d},${-d}z`,
  triangle: (r) => `m0,${-1.555 * r}l${1.347 * r},${2.333 * r}h${-2.694 * r}z`,
};

/** Add a path in the style of some dots, and return a function that puts them at given pixels. */
function dots(layer, mark) {
  const paint = mark.hollow
    ? { fill: "none", stroke: colour(mark.colour), "stroke-width": 1.5 }
    : { fill: colour(mark.colour) };
  const path = add(layer, "path", paint);
  const outline = OUTLINES[mark.symbol](mark.radius);
  return (pixels) => set(path, { d: pixels.map((at) => `M${pair(at)}${outline}`).join("") });
}

/** A traced mark's points, in order of time. A point after a gap in a line is not `joined`. */
export function tracedPoints(part, mark) {
  const times = part.times ?? mark.x;
  const present = (i) => i >= 0 && mark.x[i] !== null && mark.y[i] !== null;
  return mark.x
    .map((x, i) => ({ x, y: mark.y[i], time: times[i], text: mark.text?.[i], i }))
    .filter(({ i }) => present(i))
    .map((point) => ({ ...point, joined: present(point.i - 1) }))
    .sort((a, b) => a.time - b.time);
}

/** While the run goes on beyond the end of its axis, a trace fades, and a line says why. */
export function trace(part, stage) {
  const { layer, x, y, mark } = stage;
  const draw = traceMark(part, stage);
  if (part.times) return draw;
  const drawn = [...layer.children];
  const note = add(layer, "text", {
    ...HALO,
    x: (x(x.low) + x(x.high)) / 2,
    y: (y(y.low) + y(y.high)) / 2,
    fill: colour("ink"),
    "font-size": 15,
    "font-weight": 600,
    "text-anchor": "middle",
  });
  note.textContent = "The run goes on →";
  return (frame) => {
    const beyond = x.high < frame.time && frame.time < stage.end;
    draw(frame);
    for (const element of drawn) set(element, { opacity: beyond ? 0.3 : 1 });
    set(note, { display: beyond && mark.type === "line" ? "inline" : "none" });
  };
}

function traceMark(part, stage) {
  const { layer, x, y, mark } = stage;
  const points = tracedPoints(part, mark);
  if (mark.type === "line") return traceLine(part, stage, points);
  const times = points.map((point) => point.time);
  if (mark.type === "dots") {
    const put = dots(layer, mark);
    const pixels = points.map((point) => [x(point.x), y(point.y)]);
    return ({ time }) => put(pixels.slice(0, lastBy(times, time) + 1));
  }
  const style = { fill: colour(mark.colour), "font-size": mark.size, ...(mark.halo && HALO) };
  const texts = points.map((point) => {
    const place = { x: x(point.x), y: y(point.y), dy: "0.32em", "text-anchor": "middle" };
    return Object.assign(add(layer, "text", { ...place, ...style }), { textContent: point.text });
  });
  return ({ time }) => {
    for (const [k, text] of texts.entries())
      set(text, { display: times[k] <= time ? "inline" : "none" });
  };
}

function traceLine(part, { layer, x, y, mark, tracks, continuous }, points) {
  const line = add(layer, "path", {
    fill: "none",
    stroke: colour(mark.colour),
    "stroke-width": mark.width,
    "stroke-dasharray": DASH_PATTERNS[mark.dash](mark.width),
    "stroke-linecap": "round",
    "stroke-linejoin": "round",
  });
  const whole = points.every((point, k) => point.joined || k === 0);
  const tip = add(layer, "circle", { class: "tip", r: 4.5, fill: colour(mark.colour) });
  const to = (across, up) => `${mark.steps ? `H${x(across)}V` : `L${x(across)},`}${y(up)}`;
  const pieces = points.map((p) => (p.joined ? to(p.x, p.y) : `M${x(p.x)},${y(p.y)}`));
  const ownTimes = points.map((point) => point.time);
  const track = tracks[part.track];
  const times = track?.times ?? ownTimes;
  const point = (k) => (track ? { x: times[k], y: track.values[k], joined: k > 0 } : points[k]);

  /** Where the tip is, and the time up to which the line's own points lie behind it. */
  function tipAt(frame, k) {
    const here = point(k);
    if (continuous) {
      const next = k + 1 < times.length && point(k + 1);
      if (!next?.joined) return [here.x, here.y, frame.time];
      const share = (frame.time - times[k]) / (times[k + 1] - times[k]);
      const up = mark.steps ? here.y : between(here.y, next.y, share);
      return [between(here.x, next.x, share), up, frame.time];
    }
    const share = here.joined ? eased(frame.phase(times, k)) : 1;
    if (share === 1) return [here.x, here.y, frame.time];
    const last = point(k - 1);
    return [between(last.x, here.x, share), between(last.y, here.y, share), times[k - 1]];
  }

  return (frame) => {
    const time = part.times ? frame.time : Math.min(frame.time, x.high);
    const k = lastBy(times, time);
    if (k < 0) {
      set(tip, { display: "none" });
      return set(line, { d: "" });
    }
    const [across, up, behind] = tipAt({ ...frame, time }, k);
    const body = pieces.slice(0, lastBy(ownTimes, behind) + 1).join("");
    set(line, { d: body && (whole || behind < time) ? body + to(across, up) : body });
    const shown = whole && time === frame.time;
    set(tip, { cx: x(across), cy: y(up), display: shown ? "inline" : "none" });
  };
}

export function histogram(part, { layer, x, y, mark, tracks }) {
  const track = tracks[part.track];
  const spentBefore = tally(track);
  const counted = part.values ?? mark.x;

  function shares({ time, phase }) {
    const k = lastBy(track.times, time);
    // A visit is added as the token lands. Time is added as it passes.
    const latest = track.timed ? time - track.times[k] : k === 0 ? 1 : phase(track.times, k) ** 3;
    const [spent, total] = [spentBefore(k), track.times[k] + latest];
    const share = (value) => (spent.get(value) ?? 0) + (value === track.values[k] ? latest : 0);
    return counted.map((value) => (total ? share(value) / total : 0));
  }

  if (mark.type === "dots") {
    const put = dots(layer, mark);
    const pixel = (share, i) => (share < y.low || share > y.high ? [] : [[x(mark.x[i]), y(share)]]);
    return (frame) => put(shares(frame).flatMap(pixel));
  }
  const bars = mark.x.map((at) => {
    const [left, right] = [x(at - mark.width / 2), x(at + mark.width / 2)];
    const paint = { fill: colour(mark.colour), "fill-opacity": 0.7 };
    return add(layer, "rect", { x: left, width: right - left, ...paint });
  });
  // Early in a run a share can be beyond the axis. Its bar is then given a point.
  const points = add(layer, "path", { fill: colour(mark.colour), "fill-opacity": 0.7 });
  return (frame) => {
    let d = "";
    shares(frame).forEach((share, i) => {
      set(bars[i], { y: y(share), height: y(0) - y(share) });
      if (share <= y.high) return;
      const ends = [-1, 1].map((side) => [x(mark.x[i] + (side * mark.width) / 2), y(share)]);
      d += `M${pair(ends[0])}L${pair([x(mark.x[i]), y(share) - 6])} ${pair(ends[1])}z`;
    });
    set(points, { d });
  };
}
