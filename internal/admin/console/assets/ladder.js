// A ladder diagram: a list of arrows, each of which opens into its message. ladder.css places them.

import {grounds} from './decisions.js';
import {h} from './dom.js';
import {exactTime} from './format.js';
import {messageDetail} from './message.js';
import {aside, empty, tones} from './widgets.js';

/** @import {Decision, Instant, Message, TraceEvent} from './types.js' */

/** From left to right. */
const NODES = ['UE', 'eNodeB', 'MME', 'SGW', 'HSS', 'VLR'];
const MAX_ROWS = 1000;
/** A silence that sets two procedures apart. */
const PAUSE_MS = 1000;

export class Ladder {
  #rows = h('ol', {'aria-label': 'Messages and decisions, oldest first. The arrow keys move between messages.'});
  #waiting = empty('Nothing yet. Messages are recorded while this view is open: page the UE, or wait for it to act.');
  #lastTime = Infinity;
  /**
   * The one arrow that Tab stops at.
   * @type {HTMLElement|undefined}
   */
  #stop;

  element = h('div', {class: 'ladder', tabindex: -1},
    lanes('nodes', node => h('b', {}, node)), h('div', {class: 'rungs'}, lanes('lifelines', () => ''), this.#rows), this.#waiting);

  constructor() {
    this.#rows.addEventListener('keydown', event => this.#move(event));
    this.#rows.addEventListener('focusin', ({target}) => target instanceof HTMLElement && target.matches('summary') && this.#stopAt(target));
  }

  /**
   * Follows the newest row, unless the reader is busy with an older one.
   * @param {TraceEvent[]} events
   */
  add(events) {
    if (!events.length) return;
    const box = this.element, focused = this.#rows.contains(document.activeElement);
    const following = box.scrollHeight - box.scrollTop - box.clientHeight < 8 && !this.#rows.querySelector('[open], :focus-visible');
    this.#waiting.remove();
    for (const {time, message, decision} of events) {
      const row = message ? arrowRow(time, message) : decision && decisionRow(decision);
      if (!row) continue;
      row.classList.toggle('later', Date.parse(time) - this.#lastTime > PAUSE_MS);
      this.#lastTime = Date.parse(time);
      this.#rows.append(row);
    }
    while (this.#rows.childElementCount > MAX_ROWS) this.#rows.firstElementChild?.remove();
    if (following && !focused || !this.#stop?.isConnected) this.#stopAt(this.#arrows().at(-1));
    if (following) box.scrollTop = box.scrollHeight;
  }

  markGap() {
    this.#rows.append(h('li', {class: 'verdict warn'}, h('p', {}, 'Messages are missing here: they made room for newer ones.')));
  }

  /** @returns {HTMLElement[]} */
  #arrows() {
    return [...this.#rows.querySelectorAll('summary')];
  }

  /** @param {HTMLElement|undefined} arrow */
  #stopAt(arrow) {
    if (this.#stop) this.#stop.tabIndex = -1;
    if (arrow) arrow.tabIndex = 0;
    this.#stop = arrow;
  }

  /** @param {KeyboardEvent} event */
  #move(event) {
    const arrows = this.#arrows(), at = arrows.findIndex(arrow => arrow === this.#stop);
    if (event.key === 'Escape') arrows[at].parentElement?.removeAttribute('open');
    const to = {ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: arrows.length - 1, Escape: at}[event.key];
    if (to === undefined || !arrows[to]) return; // past either end, the key scrolls
    event.preventDefault();
    arrows[to].focus();
  }
}

/** @param {string} kind @param {(node: string) => Node|string} content @returns {HTMLElement} */
const lanes = (kind, content) =>
  h('div', {class: `lanes ${kind}`, 'aria-hidden': true}, ...NODES.map(node => h('span', {'data-node': node}, content(node))));

/** @param {Instant} time @param {Message} m @returns {HTMLElement} */
function arrowRow(time, m) {
  const way = NODES.indexOf(m.from) < NODES.indexOf(m.to) ? 'right' : 'left';
  const details = h('details', {}, h('summary', {class: 'lanes', tabindex: -1},
    h('time', {datetime: time}, exactTime(time)),
    h('span', {class: 'ends'}, ` ${m.from} to ${m.to} `),
    h('span', {class: `arrow ${way}`, 'data-interface': m.interface}, h('span', {}, m.name), ' '),
    m.nas && h('span', {class: `arrow ${way}`, 'data-interface': 'NAS'}, m.nas[0], m.nas.length > 1 && aside(m.nas.slice(1).join(', ')))));
  details.addEventListener('toggle', () => {
    if (details.childElementCount === 1) details.append(messageDetail(m));
    if (details.open) details.scrollIntoView({block: 'nearest'});
  });
  return h('li', {}, details);
}

/** @param {Decision} d @returns {HTMLElement} */
const decisionRow = d => h('li', {class: `verdict ${tones[d.result]}`}, h('p', {}, d.explanation, aside(grounds(d))));
