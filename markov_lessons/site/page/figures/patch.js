// A drawing is first made of plain objects, which are cheap. The page's elements are then changed
// to match, so the browser styles and lays out only what differs from the drawing before.

const SVG = "http://www.w3.org/2000/svg";

/** For each container, the parts that it shows. */
const shown = new WeakMap();

/**
 * The description of an element. An attribute that is null is left out. Each child is a text or
 * another part. `children` may be a function, which is handed the element at every drawing.
 */
export const part = (tag, attributes, children = []) => ({
  tag,
  attributes,
  children,
  node: null,
  inside: null,
});

/** Make the element that `wanted` describes. */
export function build(wanted, inSvg = false) {
  const isSvg = inSvg || wanted.tag === "svg";
  const { tag, attributes } = wanted;
  const node = isSvg ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const name in attributes) {
    if (attributes[name] !== null) node.setAttribute(name, attributes[name]);
  }
  fill(node, wanted, []);
  return node;
}

/** Make `container` show these parts. */
export function patch(container, parts) {
  let before = shown.get(container) ?? [];
  if (before.length === 0 || before.some(({ node }) => node.parentNode !== container)) {
    container.replaceChildren();
    before = [];
  }
  shown.set(container, patchChildren(container, before, parts));
}

function fill(node, wanted, before) {
  const { children } = wanted;
  wanted.node = node;
  wanted.inside = patchChildren(node, before, Array.isArray(children) ? children : children(node));
}

function patchChildren(parent, before, children) {
  const inSvg = parent.namespaceURI === SVG;
  const parts = children.map((child, k) => {
    const present = before[k];
    const wanted = child?.tag ? child : part(null, String(child));
    if (present && update(present, wanted)) return wanted;
    wanted.node = wanted.tag ? build(wanted, inSvg) : new Text(child);
    if (present) present.node.replaceWith(wanted.node);
    else parent.append(wanted.node);
    return wanted;
  });
  for (let k = parts.length; k < before.length; k++) before[k].node.remove();
  return parts;
}

/** Turn `present` into `wanted`, or return false if they are too unlike. A text has no tag. */
function update(present, wanted) {
  if (present.tag !== wanted.tag) return false;
  const [{ node }, old, attributes] = [present, present.attributes, wanted.attributes];
  if (!wanted.tag) {
    if (old !== attributes) node.data = attributes;
    wanted.node = node;
    return true;
  }
  const has = (all, name) => (all[name] ?? null) !== null;
  for (const name in old) if (has(old, name) !== has(attributes, name)) return false;
  for (const name in attributes) if (has(old, name) !== has(attributes, name)) return false;
  for (const name in attributes) {
    if (has(old, name) && old[name] !== attributes[name]) node.setAttribute(name, attributes[name]);
  }
  fill(node, wanted, present.inside);
  return true;
}
