// Lets a lecturer work the player from anywhere on the page, by keyboard or with a slide remote.

/** The player's button that each key presses, and the elements that need the key themselves. */
const KEYS = {
  " ": ["play", "button, select"],
  ArrowLeft: ["back", "input, select"],
  ArrowRight: ["step", "input, select"],
  PageUp: ["back", ".seek"],
  PageDown: ["step", ".seek"],
};

export function activateKeys(explorer) {
  document.addEventListener("keydown", (event) => {
    const [name, keepers] = KEYS[event.key] ?? [];
    const button = name && explorer.querySelector(`.player .${name}`);
    const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!button?.offsetParent || modified || event.defaultPrevented) return;
    if (event.target.matches(keepers) || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    if (name !== "play" || !event.repeat) button.click();
  });
}
