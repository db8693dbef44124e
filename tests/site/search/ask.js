// Answers the queries on standard input from the index in a folder, as the page would.

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { loadEngine } from "../../../markov_lessons/site/page/search/engine.js";

globalThis.fetch = async (address) => new Response(readFileSync(new URL(address)));

const engine = await loadEngine(`${pathToFileURL(process.argv[2])}/`);
const answers = {};
for (const query of JSON.parse(readFileSync(0, "utf-8"))) {
  const { results, ...notes } = await engine.search(query);
  const shown = results.map(({ place, marks }) => ({ ...place, words: null, marks: [...marks] }));
  answers[query] = { ...notes, results: shown.slice(0, 30) };
}
console.log(JSON.stringify({ answers, words: engine.places.map(({ words }) => words) }));
