// Typesets a problem sheet, shows what the lecturer has chosen, and keeps the choices in the
// address. It is not a module, so that a sheet also works when it is opened as a file.

(async () => {
  const FORMAT = "1";
  const form = document.querySelector("form");
  const status = form.querySelector("[role=status]");
  const button = form.querySelector("button");
  const { hints, cited, line } = form.elements;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const boxes = all("input[name=only]");
  const chosen = () => boxes.filter((box) => box.checked).map((box) => box.value);

  /** Set the form from the address, and return a warning about each part that is not understood. */
  function readAddress() {
    const given = new URLSearchParams(location.search);
    if ((given.get("format") ?? FORMAT) !== FORMAT) {
      return ["This address is from a later release of the book, so its choices are ignored."];
    }
    if (hints) hints.checked = given.get("hints") === "yes";
    if (cited) cited.checked = given.get("cited") !== "no";
    line.value = given.get("line") ?? "";
    if (!given.has("only")) return [];
    const labels = given.get("only").split(" ").filter(Boolean);
    for (const box of boxes) box.checked = labels.includes(box.value);
    return labels
      .filter((label) => !chosen().includes(label))
      .map((label) => `The address asks for “${label}”, which is not an exercise of this sheet.`);
  }

  function query() {
    const choices = [
      chosen().length < boxes.length && ["only", chosen().join(" ")],
      hints?.checked && ["hints", "yes"],
      cited?.checked === false && ["cited", "no"],
      line.value && ["line", line.value],
    ].filter(Boolean);
    return choices.length > 0 ? `?${new URLSearchParams([["format", FORMAT], ...choices])}` : "";
  }

  /** Show the copies of what the visible questions cite, unless the original is on the sheet. */
  function showCited() {
    const links = all(".question .exercise a").filter((link) => !link.closest("[hidden]"));
    const addresses = links.map((link) => link.getAttribute("href"));
    const copies = all(".cited > div");
    for (const copy of copies) {
      const { address, label } = copy.dataset;
      copy.hidden = !addresses.includes(address) || chosen().includes(label);
    }
    all(".cited")[0].hidden = !cited.checked || copies.every((copy) => copy.hidden);
  }

  function show(warnings) {
    for (const box of boxes) document.getElementById(box.value).hidden = !box.checked;
    for (const hint of all(".hint")) hint.hidden = !hints.checked;
    if (cited) showCited();
    Object.assign(all(".own-line")[0], { textContent: line.value, hidden: !line.value.trim() });
    for (const link of all("a.other")) link.search = query();
    button.disabled = boxes.length > 0 && chosen().length === 0;
    const advice = button.disabled ? ["Tick at least one exercise."] : [];
    status.textContent = [...warnings, ...advice].join(" ");
  }

  // Paper has no links, so it gives the book's address, if that is one that a student can open.
  if (!["", "localhost", "127.0.0.1"].includes(location.hostname)) {
    for (const link of all("a.book")) link.append(`, ${link.href}`);
  }
  const warnings = readAddress();
  // Everything is measured at the paper's width, before anything is hidden.
  const faults = await globalThis.layOut().catch((error) => [error.message]);
  const spoilt = faults.map((fault) => `This sheet may not print properly (${fault}). Reload it.`);
  show([...warnings, ...spoilt]);
  document.documentElement.classList.replace("setting", "set");
  form.addEventListener("input", () => {
    show(spoilt);
    history.replaceState(null, "", location.pathname + query());
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  button.addEventListener("click", () => print());
})();
