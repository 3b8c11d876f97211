// One message, decoded.

import {h} from './dom.js';
import {counted} from './format.js';

/** @import {JSONValue, Message} from './types.js' */

/** The most characters of JSON that are shown on one line. */
const ONE_LINE = 80;

/** @param {Message} m @returns {HTMLElement} */
export function messageDetail(m) {
  const octets = Array.from(atob(m.data), octet => octet.charCodeAt(0).toString(16).padStart(2, '0'));
  /** @param {string} node @param {string} [address] @returns {string} */
  const end = (node, address) => address ? `${node} (${address})` : node;
  return h('div', {class: 'message'},
    h('p', {}, h('b', {}, m.name), ` on ${m.interface}, from ${end(m.from, m.from_address)} to ${end(m.to, m.to_address)}`),
    tree(m.decoded),
    h('p', {}, `${counted(octets.length, 'octet')}, for `, h('code', {}, `mme decode ${m.protocol}`)),
    h('code', {class: 'octets'}, octets.join('')));
}

/** @param {JSONValue} value @returns {boolean} */
const isBranch = value => typeof value === 'object' && value !== null && Object.keys(value).length > 0 &&
  (!Array.isArray(value) || value.some(isBranch));

/** @param {JSONValue} value @returns {string} */
function leaf(value) {
  if (Array.isArray(value)) return value.map(leaf).join(', ') || 'none';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** @param {JSONValue} value @returns {HTMLElement} */
function tree(value) {
  if (!value || !isBranch(value)) return h('span', {class: 'value'}, leaf(value));
  if (!Array.isArray(value)) return members(Object.entries(value));
  if (value.length === 1) return tree(value[0]);
  const named = value.map(item => isBranch(item) && !Array.isArray(item) ? Object.entries(item ?? {}) : []);
  if (named.every(entries => entries.length === 1)) return members(named.flat()); // as Diameter's AVPs are
  return h('ol', {class: 'tree'}, ...value.map(item => h('li', {}, tree(item))));
}

/** @param {[string, JSONValue][]} entries @returns {HTMLElement} */
function members(entries) {
  const short = !entries.some(([, member]) => isBranch(member)) && JSON.stringify(entries).length <= ONE_LINE;
  return h('ul', {class: short ? 'tree short' : 'tree'}, ...entries.map(([name, member]) => h('li', {}, `${name}: `, tree(member))));
}
