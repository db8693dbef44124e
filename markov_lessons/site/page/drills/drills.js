// Replaces the list that the directive {drills} wrote by a choice of kinds, a problem and a record.

import { button, copy, counted, make } from "../dom.js";
import { python } from "../python/python.js";
import { store } from "../storage/site.js";
import { Card } from "./card.js";
import { isSeed, Progress, RUN } from "./progress.js";

const IN_ADDRESS = "drill";

const readKinds = (box) =>
  [...box.querySelectorAll("li")].map((item) => ({
    name: item.querySelector("code").textContent,
    title: item.querySelector("strong").textContent,
    chapter: item.querySelector("a"),
  }));

/** The choices of what to practise. An option's value lists its kinds. */
function chooser(kinds) {
  const option = (text, chosen) => new Option(text, chosen.map(({ name }) => name).join(" "));
  const group = (label, options) =>
    options.length ? [make("optgroup", { label }, ...options)] : [];
  const titles = kinds.map(({ chapter }) => chapter?.textContent);
  const soFar = [...new Set(titles)]
    .slice(0, -1)
    .map((title) => option(`Up to ${title}`, kinds.slice(0, titles.lastIndexOf(title) + 1)));
  const single = kinds.map((kind) => option(kind.title, [kind]));
  const options = [...group("The chapters so far", soFar), ...group("One kind", single)];
  return make("select", { autocomplete: "off" }, option("A mixture", kinds), ...options);
}

function standingInWords({ tried, run, mastered, due }) {
  if (tried === 0) return "Not yet tried";
  const returning = due.length > 0 ? `; ${due.length} to come back` : "";
  return (mastered ? "✓ Mastered" : `${run} of ${RUN} in a row`) + returning;
}

/** The table of progress. It is brought up to date whenever the store changes. */
function record(kinds, progress, practise) {
  const caption = make("caption");
  const cells = kinds.map(() => make("td"));
  const rows = kinds.map(({ name, title }, n) => {
    const heading = make(
      "th",
      { scope: "row" },
      button(title, "", () => practise(name)),
    );
    return make("tr", {}, heading, cells[n]);
  });
  function update() {
    const standings = kinds.map(({ name }) => progress.standing(name));
    for (const [n, standing] of standings.entries()) {
      cells[n].textContent = standingInWords(standing);
      cells[n].className = standing.mastered ? "mastered" : "";
    }
    const done = standings.filter(({ mastered }) => mastered).length;
    caption.textContent =
      `You have mastered ${done} of ${counted(kinds.length, "kind")}. ` +
      `That takes ${RUN} problems in a row, each right at the first try.`;
  }
  store.addEventListener("change", ({ detail }) => /^(drills\/|$)/.test(detail.name) && update());
  update();
  return make("table", { className: "drill-record" }, caption, make("tbody", {}, ...rows));
}

/** The problem that the page's address names, if it is of one of these kinds. */
function linkedProblem(kinds) {
  const [kind, seed] = new URLSearchParams(location.search).get(IN_ADDRESS)?.split(".") ?? [];
  return kinds.some(({ name }) => name === kind) && isSeed(seed) ? { kind, seed } : null;
}

export function activateDrills(box, number) {
  const kinds = readKinds(box);
  const progress = new Progress(store);
  const choice = chooser(kinds);
  const another = button("Another problem", "another", () => setNext(true));
  const share = button("Copy link", "share", copyLink);
  const card = new Card(`drill-${number}`, (...first) => progress.note(...first), [another, share]);
  let begun = false;

  function address() {
    const url = new URL(location.href);
    url.searchParams.set(IN_ADDRESS, `${card.problem.kind}.${card.problem.seed}`);
    return Object.assign(url, { hash: box.closest("section").id });
  }

  async function set(problem, focus) {
    begun = true;
    const { title } = kinds.find(({ name }) => name === problem.kind);
    const heading = `${title}, problem ${problem.seed}${problem.again ? ": a second look" : ""}`;
    if (!(await card.set(problem, heading))) return;
    progress.seen(problem);
    share.hidden = false;
    if (location.search.includes(`${IN_ADDRESS}=`))
      history.replaceState(history.state, "", address());
    if (focus) card.title.focus();
  }

  function setNext(focus) {
    return set(progress.next(choice.value.split(" ")), focus);
  }

  function practise(kind) {
    choice.value = kind;
    setNext(true);
  }

  function copyLink() {
    history.replaceState(history.state, "", address());
    copy(location.href, share, "See the address bar");
  }

  share.hidden = true;
  choice.addEventListener("change", () => setNext(false));
  const label = make("label", { className: "drill-choice" }, "Practise", choice);
  label.hidden = kinds.length === 1;
  box.replaceChildren(label, card.element, record(kinds, progress, practise));
  const linked = linkedProblem(kinds);
  if (linked) set(linked, true);
  else python.startNear(box, () => begun || setNext(false));
}
