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
  /** Whether the focus is where a click left it, and not where the reader put it by keyboard. */
  let clicked = false;
  document.addEventListener("pointerdown", () => (clicked = true));
  document.addEventListener("keydown", (event) => {
    if (event.key === "Tab") clicked = false;
    const [name, keepers] = KEYS[event.key] ?? [];
    const button = name && explorer.querySelector(`.player:not([hidden]) .${name}`);
    const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!button?.offsetParent || modified || event.defaultPrevented) return;
    if (document.querySelector("dialog[open]")) return;
    // After a click, Space plays, and the control lets go of the arrow keys too.
    if (clicked && name === "play") event.target.blur();
    else if (event.target.matches(keepers)) return;
    event.preventDefault();
    if (name !== "play" || !event.repeat) button.click();
  });
}
