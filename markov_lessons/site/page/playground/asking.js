// Requests to page_python/playground/, of which only the latest matters.

import { python, Stopped } from "../python/python.js";

/** Milliseconds without a change, after which Python is asked. */
const PAUSE = 250;

/**
 * Return a function `ask(...parameters)`, which drops the answer to any earlier call. A call with
 * no parameters asks nothing. `onTrouble` is given a sentence if Python fails.
 */
export function asker(request, onAnswer, onTrouble) {
  let latest;
  return (...parameters) => {
    clearTimeout(latest);
    latest = undefined;
    if (parameters.length === 0) return;
    const mine = setTimeout(async () => {
      try {
        const answer = await python.call("playground", [request, ...parameters]);
        if (mine === latest) await onAnswer(answer);
      } catch (error) {
        const cause = error instanceof Stopped ? "Python was stopped." : error.message;
        if (mine === latest) onTrouble(cause);
      }
    }, PAUSE);
    latest = mine;
  };
}
