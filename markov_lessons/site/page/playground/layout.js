// Where states stand. A place is a point of a grid, with x to the right and y downwards.

export const [WIDTH, HEIGHT] = [64, 32];

/** No two states are nearer than this, so that an arrow fits between them. */
const GAP = 8;

/** A new state is put this far from the others, if there is room, and so are states in a line. */
const ROOMY = 22;

const CENTRE = { x: WIDTH / 2, y: HEIGHT / 2 };
const GRID = Array.from({ length: (WIDTH + 1) * (HEIGHT + 1) }, (_, k) => ({
  x: k % (WIDTH + 1),
  y: Math.floor(k / (WIDTH + 1)),
}));

export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

export const isFree = (place, others, gap = GAP) =>
  place.x >= 0 &&
  place.x <= WIDTH &&
  place.y >= 0 &&
  place.y <= HEIGHT &&
  others.every((other) => distance(place, other) >= gap);

/** The free place nearest to `near`, or one with room round it. Undefined if there is none. */
export function freePlace(others, near) {
  const wanted = near ?? CENTRE;
  for (const gap of near ? [GAP] : [ROOMY, (ROOMY + GAP) / 2, GAP]) {
    const free = GRID.filter((place) => isFree(place, others, gap));
    if (free.length > 0) {
      return free.reduce((a, b) => (distance(b, wanted) < distance(a, wanted) ? b : a));
    }
  }
}

/** Put the states in a line if arrows join only neighbours and there is room, or else in a ring. */
export function arranged(states, none) {
  const n = states.length;
  const step = Math.min(ROOMY, Math.floor(WIDTH / (n - 1)));
  const inLine =
    step > GAP && states.every(({ row }, i) => row.every((w, j) => w === none || (i - j) ** 2 < 2));
  const middle = CENTRE.y + (n === 3 ? 4 : 0);
  return states.map((state, i) => {
    if (inLine)
      return { ...state, x: Math.round(CENTRE.x + step * (i - (n - 1) / 2)), y: CENTRE.y };
    const angle = (2 * Math.PI * (i - (n === 4 ? 0.5 : 0))) / n;
    const x = CENTRE.x + Math.min(CENTRE.x, 12 + 3 * n) * Math.sin(angle);
    return { ...state, x: Math.round(x), y: Math.round(middle - CENTRE.y * Math.cos(angle)) };
  });
}

/** Whether the states stand just where `arranged` would put them. */
export const isArranged = (states, none) =>
  arranged(states, none).every((place, i) => distance(place, states[i]) === 0);
