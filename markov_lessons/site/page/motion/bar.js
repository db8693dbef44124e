// The player's buttons and its status line.

export const ICONS = {
  play: "M4 2v12l10-6z",
  pause: "M3.5 2h3v12h-3zM9.5 2h3v12h-3z",
  back: "M3 3h2v10H3zM13 3v10L6 8z",
  step: "M11 3h2v10h-2zM3 3v10l7-5z",
};

/** The number of positions on the slider that goes to a moment of the run. */
export const POSITIONS = 1000;

const icon = (name) =>
  `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;
const iconButton = (name, label) =>
  `<button type="button" class="${name}" aria-label="${label}" title="${label}">${icon(name)}</button>`;

/** Return the bar and its parts, by their classes. Only `spoken` is read out when it changes. */
export function makeBar() {
  const bar = Object.assign(document.createElement("div"), { className: "player" });
  bar.setAttribute("role", "group");
  bar.setAttribute("aria-label", "Player");
  bar.innerHTML = `
    <button type="button" class="play">${icon("play")}<span>Play</span></button>
    ${iconButton("back", "Step back")}${iconButton("step", "Step forward")}
    <select class="speed" aria-label="Speed" title="Speed" autocomplete="off"></select>
    <button type="button" class="again" hidden>New run</button>
    <div class="readout">
      <span class="reading"></span>
      <input class="seek" type="range" max="${POSITIONS}" value="0" aria-label="Moment of the run"
        autocomplete="off">
    </div>
    <span class="spoken" aria-live="polite"></span>`;
  const parts = [...bar.querySelectorAll("[class]")].map((part) => [part.className, part]);
  return { bar, ...Object.fromEntries(parts) };
}
