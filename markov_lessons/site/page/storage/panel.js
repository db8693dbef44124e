// "Your work": whose it is, how safe it is, saving and opening it, and a fresh start.

import { button, carefulButton, counted, dated, fileButton, make, saveFile } from "../dom.js";
import { store } from "./site.js";
import * as work from "./work_file.js";

const MAX_FILE_BYTES = 20e6;
const CANNOT_SAVE =
  "This browser cannot save your work: its storage is full or switched off. " +
  "Save it to a file before you leave this page.";
const MAY_BE_CLEARED =
  "Your work is kept in this browser, which may clear it when space is short. " +
  "Safari clears it after seven days without a visit.";
const KEPT = "Your work is kept in this browser, until you clear its data for this site.";

function save() {
  const name = ["markov-lessons-work", store.get("owner"), new Date().toISOString().slice(0, 10)];
  const text = JSON.stringify(work.collect(store), null, 1);
  saveFile(text, `${name.filter(Boolean).join("-")}.json`, "application/json");
  store.set("local/saved", Date.now());
}

async function open(file) {
  try {
    if (file.size > MAX_FILE_BYTES) throw new Error("It is too large to be saved work.");
    const opened = work.parse(await file.text());
    const room = work.makeRoomFor(store, opened.records.owner?.value);
    work.merge(store, opened);
    const count = (start) => Object.keys(opened.records).filter((x) => x.startsWith(start)).length;
    const others = Object.entries({ "drills/": "drill", "playground/": "drawing" })
      .filter(([start]) => count(start) > 0)
      .map(([start, noun]) => counted(count(start), noun));
    const held = new Intl.ListFormat("en-GB").format([counted(count("cell/"), "cell"), ...others]);
    return `${file.name} is open, with your work in ${held}. ${room}`;
  } catch (error) {
    return `${file.name} was not opened. ${error.message}`;
  }
}

/** A sentence on when the work last went to a file. */
function lastSaved() {
  const [saved, changed] = [store.get("local/saved"), work.lastChanged(store)];
  if (!changed) return "Nothing is stored yet.";
  if (!saved) return "Never saved to a file.";
  return `Saved to a file on ${dated(saved)}${changed > saved ? ", and changed since" : ""}.`;
}

/** Put the work away. Returns a sentence that says what happened. */
export function startAfresh() {
  try {
    work.putAway(store);
    return "This is a fresh start. The earlier work can be brought back under “Your work”.";
  } catch (error) {
    return error.message;
  }
}

/** Add the panel after `bar`. `afterOpening` is called when work has come in from elsewhere. */
export function showWorkPanel(bar, afterOpening = () => {}) {
  const [title, saved, safety, putAway] = ["strong", "span", "p", "ul"].map((tag) => make(tag));
  const summary = make("summary", {}, title, " ", saved);
  const said = make("p", { role: "status" });
  const alarm = make("div", { className: "cannot-save", role: "alert" });
  let persistent = false;
  let asked = false;

  async function report(action) {
    try {
      said.textContent = await action();
    } catch (error) {
      said.textContent = error.message;
    }
    await afterOpening();
  }

  function putAwayItem({ name, owner, time }) {
    const bringBack = () => {
      work.bringBack(store, name);
      summary.focus();
      return "That work is back.";
    };
    return make(
      "li",
      {},
      `${owner ? `The work of ${owner}` : "Work with no name"}, put away on ${dated(time)}. `,
      button("Bring back", "bring-back", () => report(bringBack)),
      " ",
      carefulButton("Delete", "Delete for good?", () => {
        store.remove(name);
        summary.focus();
      }),
    );
  }

  function update() {
    const owner = store.get("owner");
    title.textContent = `Your work${owner ? ` (${owner})` : ""}.`;
    saved.textContent = lastSaved();
    safety.textContent = persistent ? KEPT : MAY_BE_CLEARED;
    if (panel.open) putAway.replaceChildren(...work.workPutAway(store).map(putAwayItem));
    if (!store.failing) alarm.replaceChildren();
    else if (!alarm.firstChild) alarm.append(CANNOT_SAVE, button("Save to a file", "", save));
  }

  /** Firefox asks the reader, so the page waits until there is some work to keep. */
  async function askToPersist() {
    if (asked || work.workNames(store).length === 0) return;
    asked = true;
    persistent = (await navigator.storage?.persist?.().catch(() => false)) ?? false;
    update();
  }

  const actions = make(
    "div",
    { className: "actions" },
    button("Save all my work to a file", "save-work", save),
    fileButton("Open saved work", "open-work", ".json", (file) => report(() => open(file))),
    button("Start afresh", "afresh", () => report(startAfresh)),
    carefulButton("Delete all my work", "Delete it for good?", () => {
      work.erase(store);
      said.textContent = "Your work has been deleted from this browser.";
    }),
  );
  const panel = make("details", { className: "work" }, summary, safety, actions, said, putAway);
  panel.addEventListener("toggle", update);
  store.addEventListener("change", ({ detail }) => {
    update();
    if (!detail.elsewhere) askToPersist();
  });
  navigator.storage?.persisted?.().then((granted) => {
    persistent ||= granted;
    update();
  });
  update();
  bar.after(panel);
  document.querySelector("article").append(alarm);
}
