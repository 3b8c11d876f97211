// Building and updating elements. A string only ever becomes a text node or an attribute's value.

/** @typedef {Node|string|number|false|null|undefined} Child */
/** @typedef {Record<string, string|number|boolean|undefined>} Attributes */

/**
 * Spells out what could hide or reorder its neighbours, as the commands do.
 * @param {string} text @returns {string}
 */
const visible = text => text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, c => {
  const hex = c.codePointAt(0)?.toString(16) ?? '';
  return {'\t': '\\t', '\n': '\\n', '\r': '\\r'}[c] ?? (c < '\x80' ? `\\x${hex.padStart(2, '0')}` : `\\u${hex.padStart(4, '0')}`);
});

/** @param {Child[]} children @returns {Node[]} */
const nodes = children => children
  .filter(child => child || child === 0)
  .map(child => child instanceof Node ? child : new Text(visible(String(child))));

/** @template {Element} E @param {E} element @param {Attributes} attributes @param {Child[]} children @returns {E} */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  element.append(...nodes(children));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {Child[]} children @returns {HTMLElementTagNameMap[Tag]}
 */
export const h = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @param {keyof SVGElementTagNameMap} tag @param {Attributes} attributes @param {Child[]} children @returns {SVGElement} */
export const svg = (tag, attributes, ...children) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** @param {string} id of an element in index.html @returns {HTMLElement} */
export const byID = id => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Makes parent's content equal to children, changing only what differs, so that
 * focus, selection and scrolling outlast a refresh. A data-key follows a row that
 * has moved. Listeners are not carried over.
 * @param {Element} parent @param {Child[]} children
 */
export function update(parent, ...children) {
  const old = Map.groupBy(parent.childNodes, identity);
  const wanted = nodes(children).map(node => {
    const kept = old.get(identity(node))?.shift();
    return kept ? patch(kept, node) : node;
  });
  for (const unused of old.values()) unused.forEach(node => node.remove());
  wanted.forEach((node, i) => {
    if (parent.childNodes[i] !== node) parent.insertBefore(node, parent.childNodes[i] ?? null);
  });
}

/** @param {Node} node @returns {string} */
const identity = node => `${node.nodeName} ${node instanceof Element && node.getAttribute('data-key')}`;

/** @param {Node} kept @param {Node} model @returns {Node} */
function patch(kept, model) {
  if (kept.isEqualNode(model)) return kept;
  if (kept instanceof Element && model instanceof Element) {
    for (const name of kept.getAttributeNames()) {
      if (!model.hasAttribute(name)) kept.removeAttribute(name);
    }
    for (const {name, value} of model.attributes) kept.setAttribute(name, value);
    update(kept, ...model.childNodes);
  } else {
    kept.nodeValue = model.nodeValue;
  }
  return kept;
}
