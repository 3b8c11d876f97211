// The parts that views share.

import {Refusal} from './api.js';
import {h, update} from './dom.js';
import {NONE, capital} from './format.js';
import * as route from './route.js';

/** @import {Child} from './dom.js' */
/** @import {Result, State} from './types.js' */
/** @typedef {'good'|'warn'|'bad'|'calm'|'plain'} Tone */

/** @type {Record<Result|State, Tone>} */
export const tones = {
  accepted: 'good', rejected: 'bad', failed: 'warn', discarded: 'plain',
  connected: 'good', idle: 'calm', deregistered: 'plain', unknown: 'plain',
};

/** @param {string} text @param {Tone} tone @returns {HTMLElement} */
export const badge = (text, tone) => h('span', {class: `badge ${tone}`}, text);

/** @param {Result|State} value @returns {HTMLElement} */
export const status = value => badge(value === 'unknown' ? 'No context' : capital(value), tones[value]);

/** @param {Child} title @param {Child[]} beside @returns {HTMLElement} */
export const heading = (title, ...beside) => h('div', {class: 'heading'}, h('h1', {tabindex: -1}, title), ...beside);

/** @param {string} title @param {Child} body @param {Child[]} beside the title @returns {HTMLElement} */
export const card = (title, body, ...beside) =>
  h('section', {class: 'card', 'aria-label': title, 'data-key': title}, h('header', {}, h('h2', {}, title), ...beside), body);

/** @param {Child[]} text @returns {HTMLElement} */
export const empty = (...text) => h('p', {class: 'empty'}, ...text);

/**
 * A place for update to fill.
 * @param {string} [classes] @returns {HTMLElement}
 */
export const pending = classes => h('div', {class: classes}, empty('Loading…'));

/** @param {string|undefined} text @returns {HTMLElement} */
export const mono = text => h('span', {class: 'mono'}, text || NONE);

/** @param {Child} text @returns {HTMLElement} */
export const aside = text => h('small', {}, text);

/** @param {string} id @returns {HTMLElement} */
export const ueLink = id => h('a', {class: 'mono', href: route.to(`ues/${id}`)}, id);

/** @param {string|undefined} id @returns {HTMLElement} */
export const enbLink = id => id ? h('a', {class: 'mono', href: route.to('enbs', {search: id})}, id) : mono(id);

/**
 * @template Row
 * @typedef {{title: string, cell: (row: Row) => Child|Child[], numeric?: boolean}} Column
 */

/**
 * @template Row
 * @param {string} label @param {Row[]} rows @param {(row: Row) => string|number} key @param {Column<Row>[]} columns
 * @returns {HTMLElement}
 */
export function table(label, rows, key, columns) {
  /** @param {Column<Row>} column @returns {string|undefined} */
  const align = column => column.numeric ? 'numeric' : undefined;
  return h('div', {class: 'scroll'}, h('table', {'aria-label': label},
    h('thead', {}, h('tr', {}, ...columns.map(column => h('th', {scope: 'col', class: align(column)}, column.title)))),
    h('tbody', {}, ...rows.map(row => h('tr', {'data-key': key(row)},
      ...columns.map(column => h('td', {class: align(column), 'data-title': column.title}, h('div', {}, ...[column.cell(row)].flat()))))))));
}

/**
 * Terms without a value are left out.
 * @param {[string, Child][]} pairs @returns {HTMLElement}
 */
export const facts = pairs => h('dl', {class: 'facts'},
  ...pairs.filter(([, value]) => value).flatMap(([term, value]) => [h('dt', {}, term), h('dd', {}, value)]));

const GOOD_NEWS_MS = 12_000;

/** A line that a screen reader announces when it changes. */
export class Notice {
  #timer = 0;

  /** @param {string} [classes] */
  constructor(classes) {
    this.element = h('div', {role: 'status', class: classes});
  }

  /** @param {Tone} tone @param {string} text */
  say(tone, text) {
    update(this.element, h('div', {class: `note ${tone}`}, ...text.split('\n').map(line => h('p', {}, line))));
  }

  /**
   * For poll. What stops every request is left to the banner.
   * @param {Error} [failure]
   */
  report = failure => {
    if (!failure || failure instanceof Refusal && (failure.unanswered || failure.wantsToken)) update(this.element);
    else this.say('bad', capital(failure.message));
  };

  /**
   * Says how an order went. A refusal stays until the next order.
   * @param {Promise<string>} outcome
   */
  tell(outcome) {
    const clear = () => update(this.element);
    clearTimeout(this.#timer);
    clear();
    outcome.then(text => {
      this.say('good', text);
      this.#timer = setTimeout(clear, GOOD_NEWS_MS);
    }, failure => this.say('bad', capital(failure.message)));
  }
}

/**
 * It keeps the focus when it is aria-disabled.
 * @param {string} label @param {() => void} act @param {string} [classes] @returns {HTMLElement}
 */
export function button(label, act, classes = '') {
  const element = h('button', {type: 'button', class: `button ${classes}`}, label);
  element.addEventListener('click', () => element.ariaDisabled === 'true' || act());
  return element;
}
