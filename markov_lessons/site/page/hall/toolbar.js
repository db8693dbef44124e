// The buttons at the foot of an explorer's own page: the theme, the full screen, and the menu.

import { disclose } from "../figures/save_control.js";

const root = document.documentElement;
const framed = window.top !== window;

export function activateToolbar(toolbar) {
  activateTheme(toolbar.querySelector(".theme"));
  activateFullScreen(toolbar.querySelector(".full-screen"));
  disclose(toolbar.querySelector(".more"), toolbar.querySelector(".tools"));
  // In a course's page, a link would otherwise open the book in the frame and add to the history.
  if (framed) for (const link of toolbar.querySelectorAll("a")) link.target = "_blank";
}

/** The choice is the book's own, unless the address makes it or the page is embedded. */
function activateTheme(control) {
  const other = () => (root.dataset.theme === "dark" ? "light" : "dark");
  const relabel = () => control.replaceChildren(other() === "dark" ? "Dark" : "Light");
  relabel();
  control.addEventListener("click", () => {
    const theme = other();
    const url = new URL(location);
    root.dataset.theme = theme;
    relabel();
    if (!framed && !url.searchParams.has("theme") && remember(theme)) return;
    url.searchParams.set("theme", theme);
    history.replaceState(history.state, "", url);
  });
}

/** Store the theme where the book's pages look for it, and return whether the browser let us. */
function remember(theme) {
  try {
    for (const key of ["mode", "theme"]) localStorage.setItem(key, theme);
    return true;
  } catch {
    return false;
  }
}

function activateFullScreen(control) {
  control.hidden = !document.fullscreenEnabled;
  control.addEventListener("click", () =>
    document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen(),
  );
  document.addEventListener("fullscreenchange", () => {
    control.textContent = document.fullscreenElement ? "Leave full screen" : "Full screen";
    // Otherwise Space, which should start the run, would press this button again.
    if (document.fullscreenElement) document.querySelector(".player .play")?.focus();
  });
}
