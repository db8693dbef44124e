// Opens the search when it is asked for. Until then, this is all of it that a page loads.

const COMMAND = /^(Mac|iP)/.test(navigator.platform) ? "metaKey" : "ctrlKey";
const page = document.getElementById("search-results");

/** Without its scripts there is no dialog, so go to the page of results, which loads them afresh. */
async function open(opener) {
  if (page) return page.querySelector("input")?.select();
  let typed = "";
  const keep = (event) => {
    if (event.key.length > 1 || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    typed += event.key;
  };
  addEventListener("keydown", keep, true);
  try {
    (await import("./dialog.js")).toggleDialog(opener, typed);
  } catch {
    location.assign(new URL("../../../../search.html", import.meta.url));
  } finally {
    removeEventListener("keydown", keep, true);
  }
}

for (const button of document.querySelectorAll(".search-button__button")) {
  button.addEventListener("click", () => open(button));
}
addEventListener("keydown", (event) => {
  if (event[COMMAND] && /^k$/i.test(event.key) && !event.shiftKey && !event.altKey) {
    event.preventDefault();
    open();
  }
});

if (page) import("./form.js").then(({ fillPage }) => fillPage(page));
if (new URLSearchParams(location.search).has("highlight")) {
  import("./landing.js").then(({ arrive }) => arrive());
}
