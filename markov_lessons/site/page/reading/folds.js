// After Back or a reload, opens the proofs, hints and solutions that the reader had open.

import { isFreshVisit } from "./anchors.js";

const key = `markov-lessons folds ${location.pathname}`;

export function rememberFolds() {
  const folds = [...document.querySelectorAll(".bd-article details.admonition")];
  try {
    const open = JSON.parse(sessionStorage.getItem(key));
    // A page that has been built again may have other folds.
    if (!isFreshVisit() && open?.length === folds.length) {
      for (const [k, fold] of folds.entries()) fold.open = open[k];
    }
  } catch {
    return; // This browser stores nothing, so the folds start as the book has them.
  }
  addEventListener("pagehide", () => {
    sessionStorage.setItem(key, JSON.stringify(folds.map((fold) => fold.open)));
  });
}
