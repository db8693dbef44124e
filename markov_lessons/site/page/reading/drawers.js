// On a narrow screen the theme shows each sidebar as a drawer, and leaves it open after a choice.

import { isPlainClick } from "./anchors.js";

export function shutDrawersAtAChoice() {
  for (const drawer of document.querySelectorAll("dialog[id$=-sidebar-modal]")) {
    drawer.addEventListener("click", (event) => {
      const link = event.target.closest("a[href]");
      if (!link || !isPlainClick(event)) return;
      // The theme gives the focus back to the drawer's button, so the link is followed after that.
      event.preventDefault();
      drawer.addEventListener("close", () => link.click(), { once: true });
      drawer.close();
    });
  }
}
