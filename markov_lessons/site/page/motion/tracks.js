// Unpacks the paths that figures/motion/tracks.py packs, and finds their values at any time.

const INTEGERS = { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array };

function unpack(text, Numbers) {
  return new Numbers(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

/** A track as { values, times, names, timed }. One that is not `timed` moves at each step. */
export function readTrack(track, motion) {
  if (track.table) {
    const source = readTrack(motion.tracks[track.track], motion);
    return { ...source, names: null, values: source.values.map((i) => track.table[i]) };
  }
  const values = Array.from(unpack(track.values, INTEGERS[track.bits]), (v) => v + track.least);
  const timed = track.times !== null;
  const times = timed ? unpack(motion.times[track.times], Float64Array) : [...values.keys()];
  return { values, times, names: track.names, timed };
}

/** The position of the last of the rising `times` that is at most `time`, or else −1. */
export function lastBy(times, time) {
  let [low, high] = [-1, times.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

/** The sentence of the status line at `time`, with each {name} replaced by that track's value. */
export function sentence(status, tracks, time) {
  const written = ({ values, times, names }) => {
    const value = values[lastBy(times, time)];
    return names?.[value] ?? value.toLocaleString("en-GB").replace("-", "−");
  };
  const pattern = typeof status === "string" ? status : written(status);
  return pattern.replace(/\{(\w+)\}/g, (_, name) => written(tracks[name]));
}

/**
 * Return a function that gives, for entry k of a track, the time spent at each value before it.
 * It goes on from the entry that it was last asked about, so a frame costs only its own steps.
 */
export function tally({ values, times }) {
  const spent = new Map();
  let counted = 0;
  return (k) => {
    if (k < counted) {
      spent.clear();
      counted = 0;
    }
    for (; counted < k; counted++) {
      const value = values[counted];
      spent.set(value, (spent.get(value) ?? 0) + times[counted + 1] - times[counted]);
    }
    return spent;
  };
}
