// Changes a drawing into the next one in place. The browser then styles and lays out only what
// differs, which spares it most titles, legends and ticks.

/** Make the children of `parent` the same as the nodes `wanted`, which are used up. */
export function patchChildren(parent, wanted) {
  let present = parent.firstChild;
  for (const node of wanted) {
    const next = present?.nextSibling;
    if (!present) parent.append(node);
    else if (!patch(present, node)) present.replaceWith(node);
    present = next;
  }
  while (present) {
    const next = present.nextSibling;
    present.remove();
    present = next;
  }
}

/** Make `present` the same as `wanted`, or return false if they are too unlike. */
function patch(present, wanted) {
  if (present.nodeName !== wanted.nodeName) return false;
  if (wanted.nodeType === Node.TEXT_NODE) {
    if (present.data !== wanted.data) present.data = wanted.data;
    return true;
  }
  const names = wanted.getAttributeNames();
  if (String(names) !== String(present.getAttributeNames())) return false;
  for (const name of names) {
    const value = wanted.getAttribute(name);
    if (present.getAttribute(name) !== value) present.setAttribute(name, value);
  }
  // A plot carries its scales and its tooltip as properties.
  if (wanted.nodeName === "svg") Object.assign(present, wanted);
  const children = [];
  for (let child = wanted.firstChild; child; child = child.nextSibling) children.push(child);
  patchChildren(present, children);
  return true;
}
