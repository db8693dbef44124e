// The parts that the still figure has no mark for, or only a snapshot of: tokens, people and spins.

import { add, between, clamped, colour, eased, pair, set } from "./layer.js";
import { lastBy } from "./tracks.js";

/** The radius of a token on a chart, in pixels. */
const TOKEN = 7;
const CLOTHES = ["blue", "orange", "purple", "grey"];

/** The point so far along the parabola that runs from `from` through `middle` to `to`. */
function along(from, middle, to, share) {
  const bulge = (i) => 4 * share * (1 - share) * (middle[i] - (from[i] + to[i]) / 2);
  return [0, 1].map((i) => between(from[i], to[i], share) + bulge(i));
}

/** The point so far round the circle that runs clockwise from `from` to `far` and back. */
function round(from, far, share) {
  const [dx, dy] = [0, 1].map((i) => (from[i] - far[i]) / 2);
  const [cos, sin] = [Math.cos(2 * Math.PI * share), Math.sin(2 * Math.PI * share)];
  return [from[0] - dx + dx * cos - dy * sin, from[1] - dy + dx * sin + dy * cos];
}

/** Where a token rests at each value, its radius there, and its way from one value to another. */
function routes(part, { x, y }) {
  if (part.places) {
    const pixel = ([across, up]) => [x(across), y(up)];
    const middles = new Map(part.middles.map(([i, j, ...at]) => [`${i} ${j}`, pixel(at)]));
    const place = (i) => pixel(part.places[i]);
    const radius = (part.radius * Math.abs(x(x.high) - x(x.low))) / (x.high - x.low);
    const way = (i, j, share) => {
      const [from, to, middle] = [place(i), place(j), middles.get(`${i} ${j}`)];
      if (i === j && middle) return round(from, middle, share);
      const above = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2 - radius];
      return along(from, middle ?? above, to, share);
    };
    return { place, radius, way };
  }
  const place = (i) => [
    x(i),
    y(Array.isArray(part.heights) ? (part.heights[i] ?? 0) : part.heights),
  ];
  const way = (i, j, share) => {
    const [from, to] = [place(i), place(j)];
    const rise = Math.min(40, 0.35 * Math.abs(to[0] - from[0]) + (part.proposals ? 8 : 0));
    const top = Math.max(y(y.high), between(from[1], to[1], 0.5) - rise);
    return along(from, [(from[0] + to[0]) / 2, top], to, share);
  };
  return { place, radius: TOKEN, way };
}

export function token(part, stage) {
  const { layer, tracks } = stage;
  const { values, times, timed } = tracks[part.track];
  const route = routes(part, stage);
  const propose = part.proposals && proposal(layer, route);
  const edge = part.places ? [part.colour, 4.5] : ["paper", 1.5];
  const disc = add(layer, "circle", {
    class: "token",
    fill: colour(part.colour),
    stroke: colour(edge[0]),
    "stroke-width": edge[1],
  });
  return (frame) => {
    const k = lastBy(times, frame.time);
    const [from, to] = [values[Math.max(k - 1, 0)], values[k]];
    let phase = k === 0 ? 1 : frame.phase(times, k);
    if (propose) {
      propose(from, k > 0 ? tracks[part.proposals].values[k] : null, to, clamped(2 * phase));
      phase = clamped(2 * phase - 1);
    }
    if (from === to && (timed || propose)) phase = 1;
    const [cx, cy] = phase < 1 ? route.way(from, to, eased(phase)) : route.place(to);
    // On a node it is a ring, through which the label shows. It shrinks to a ball as it flies.
    const aloft = part.places ? clamped(8 * phase * (1 - phase)) : 1;
    const r = between(route.radius, Math.min(route.radius, TOKEN), aloft);
    set(disc, { cx, cy, r, "fill-opacity": between(0.22, 1, aloft) });
  };
}

/** An arc that reaches out to the proposed value, and then says whether it was accepted. */
function proposal(layer, { way, radius }) {
  const group = add(layer, "g", { class: "proposal", fill: "none", "stroke-width": 2 });
  const arc = add(group, "path", { "stroke-dasharray": "4 3" });
  const ring = add(group, "circle", { r: radius + 2 });
  const cross = add(group, "path", { "stroke-width": 2.5, "stroke-linecap": "round" });
  return (from, proposed, to, reach) => {
    set(group, { display: proposed === null ? "none" : "inline" });
    if (proposed === null) return;
    const points = Array.from({ length: 17 }, (_, i) => way(from, proposed, (reach * i) / 16));
    const [cx, cy] = points.at(-1);
    const verdict = reach < 1 ? "grey" : proposed === to ? "green" : "red";
    set(group, { stroke: colour(verdict) });
    set(arc, { d: `M${points.map(pair).join("L")}` });
    set(ring, { cx, cy });
    set(cross, { d: verdict === "red" ? `M${cx - 4},${cy - 4}l8,8m0,-8l-8,8` : "" });
  };
}

/** For each entry of the track, the number of the customer in each place, or −1 if it is empty. */
function seatings({ room, servers }, values, leavers) {
  const seats = Array(room).fill(-1);
  let [present, arrived] = [0, 0];
  return Array.from(values, (length, k) => {
    for (; present < length; present++) seats[seats.indexOf(-1)] = arrived++;
    for (; present > length; present--) {
      const busy = [...seats.keys()].filter((seat) => seat < servers && seats[seat] >= 0);
      const freed = busy[leavers?.[k] ?? 0];
      seats[freed] = room > servers ? seats.splice(servers, 1)[0] : -1;
      if (room > servers) seats.push(-1);
    }
    return [...seats];
  });
}

export function customers(part, { layer, x, y, tracks }) {
  const { values, times } = tracks[part.track];
  const seats = seatings(part, values, tracks[part.leavers]?.values);
  const unit = x(1) - x(0.5);
  const corners = part.outline.map(([across, up]) => [2 * unit * across, -2 * unit * up]);
  const d = `M${corners.map(pair).join("L")}z`;
  const door = Math.min(x.high, part.room + 1);
  const people = [];

  return (frame) => {
    const k = lastBy(times, frame.time);
    const phase = k === 0 ? 1 : eased(frame.phase(times, k));
    const [before, after] = [seats[Math.max(k - 1, 0)], seats[k]];
    const shown = [];
    const show = (kind, shade, from, to, opacity) =>
      shown.push({
        class: kind,
        fill: colour(shade),
        opacity,
        transform: `translate(${pair([x(between(from, to, phase)), y(part.y)])})`,
      });
    const clothes = (id) => CLOTHES[id % CLOTHES.length];
    before.forEach((id, seat) => {
      if (id < 0 || after.includes(id) || phase === 1) return;
      show("leaving", clothes(id), seat + 1, Math.max(x.low, seat - 0.5), 1 - phase ** 2);
    });
    after.forEach((id, seat) => {
      if (id < 0) return;
      const was = before.indexOf(id);
      show("customer", clothes(id), was < 0 ? door : was + 1, seat + 1, was < 0 ? phase ** 0.3 : 1);
    });
    if (k > 0 && values[k] === part.room && values[k - 1] === part.room) {
      show("refused", "red", part.room + 0.55, door, between(1, 0.35, phase));
    }
    while (people.length < shown.length) people.push(add(layer, "path", { d }));
    while (people.length > shown.length) people.pop().remove();
    for (const [i, person] of people.entries()) set(person, shown[i]);
  };
}

/** The outline of a grid, a little outside its cells. */
function frameRound(cells, x, y) {
  const [[left, right], [top, bottom]] = [x, y].map((scale, i) => {
    const centres = cells.map((cell) => cell[i]);
    return [scale(Math.min(...centres) - 0.62), scale(Math.max(...centres) + 0.62)];
  });
  return `M${left},${top}H${right}V${bottom}H${left}z`;
}

export function spins(part, { layer, x, y, tracks }) {
  const { values, times } = tracks[part.track];
  const grids = part.grids.map((grid) =>
    grid.map(([across, up]) => {
      const [left, top, width] = [x(across - 0.47), y(up + 0.47), 0.94 * (x(1) - x(0))];
      const square = add(layer, "rect", { x: left, y: top, width, height: width });
      const place = { x: x(across), y: y(up), dy: "0.32em", "text-anchor": "middle" };
      return [square, add(layer, "text", { ...place, "font-size": 13, fill: colour("ink") })];
    }),
  );
  const outline = add(layer, "path", { class: "live", fill: "none", stroke: colour("ink") });
  return ({ time }) => {
    const live = part.grids[part.moments.findIndex((moment) => time <= moment)] ?? [];
    set(outline, { d: live.length ? frameRound(live, x, y) : "", "stroke-width": 2 });
    grids.forEach((cells, g) => {
      const begun = g === 0 || time > part.moments[g - 1];
      const k = lastBy(times, Math.min(time, part.moments[g]));
      const flipped = begun && k > 0 && time <= part.moments[g] ? values[k] ^ values[k - 1] : 0;
      cells.forEach(([square, text], bit) => {
        const up = (values[k] >> bit) & 1;
        const [shade, opacity] = !begun ? ["grey", 0.08] : up ? ["orange", 0.45] : ["blue", 0.2];
        const stroke = (flipped >> bit) & 1 ? colour("ink") : "none";
        set(square, { fill: colour(shade), "fill-opacity": opacity, stroke, "stroke-width": 2 });
        const sign = !begun ? "" : up ? "+" : "−";
        if (text.textContent !== sign) text.textContent = sign;
      });
    });
  };
}
