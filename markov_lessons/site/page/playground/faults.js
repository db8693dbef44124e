// The list of what keeps the drawing from being a chain, each with the buttons that mend it.

import { button, make } from "../dom.js";
import { weightProblem, withState } from "./sketch.js";

/** The remedies of a fault, as [label, row], without any whose numbers have grown too long. */
const usable = ({ remedies }) =>
  Object.entries(remedies).filter(([, row]) => !row.some(weightProblem));

/** One element for each fault. `afterMending(i)` is given a state that has been mended. */
export function faultItems(current, faults, afterMending) {
  const mend = (label, mended) => () => {
    const apply = (sketch, { state, remedies }) =>
      withState(sketch, state, { row: remedies[label] });
    current.edit(mended.reduce(apply, current.sketch));
    afterMending(mended[0].state);
  };
  const items = faults.map((fault) => [
    make("span", {}, fault.message),
    ...usable(fault).map(([label]) => button(label, "", mend(label, [fault]))),
  ]);
  const labels = faults.flatMap(usable).map(([label]) => label);
  const shared = [...new Set(labels)].flatMap((label) => {
    const mended = faults.filter((fault) => usable(fault).some(([other]) => other === label));
    const states = mended.length === 2 ? "both" : `all ${mended.length}`;
    return mended.length > 1 ? button(`${label}, at ${states}`, "", mend(label, mended)) : [];
  });
  if (shared.length > 0) items.push(shared);
  return items.map((parts) => make("li", { className: "bar" }, ...parts));
}
