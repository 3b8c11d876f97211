// UEs, a page at a time, by the search box and by state.

import * as api from './api.js';
import {h, update} from './dom.js';
import {NONE, capital, counted, duration} from './format.js';
import {poll} from './poll.js';
import {secondsUntil} from './readings.js';
import * as route from './route.js';
import {Notice, empty, enbLink, heading, mono, pending, status, table, ueLink} from './widgets.js';

/** @import {View} from './route.js' */
/** @import {UESummary} from './types.js' */

const PAGE = 50;

/** @param {URLSearchParams} query @param {AbortSignal} signal @returns {View} */
export function uesView(query, signal) {
  const search = query.get('search') ?? '', state = query.get('state') ?? '', after = query.get('after') ?? '';
  const list = pending('card'), problem = new Notice();
  /** @param {string} label @param {string} from @returns {HTMLElement} */
  const turn = (label, from) => h('a', {class: 'button', 'data-key': label, href: route.to('ues', {search, state, after: from})}, label);

  poll(3000, signal, async () => {
    if (document.hidden && list.querySelector('footer')) return; // each page is a pass over every IMSI
    const {ues, next} = await api.ues(new URLSearchParams({search, state, after, limit: String(PAGE)}));
    update(list, ues.length ? ueTable(ues) : nobody(search, state),
      h('footer', {}, h('span', {}, counted(ues.length, 'UE'), (after || next) && ' on this page'),
        after && turn('First page', ''), next && turn('Next page', next)));
  }, failure => {
    problem.report(failure);
    list.hidden = problem.element.hasChildNodes();
  });

  const states = h('nav', {class: 'actions choice', 'aria-label': 'State'}, ...['', 'connected', 'idle', 'deregistered'].map(choice =>
    h('a', {href: route.to('ues', {search, state: choice}), 'aria-current': choice === state}, capital(choice || 'all'))));
  const title = search ? `UEs matching ${search}` : 'UEs';
  return {title, content: [heading(title, states), problem.element, list]};
}

/** @param {UESummary[]} ues @returns {HTMLElement} */
function ueTable(ues) {
  /**
   * An emergency caller may have no IMSI.
   * @param {UESummary} ue @returns {string}
   */
  const id = ue => ue.imsi || ue.guti || '';
  return table('UEs', ues, id, [
    {title: 'IMSI', cell: ue => ueLink(id(ue))},
    {title: 'State', cell: ue => status(ue.state)},
    {title: 'GUTI', cell: ue => mono(ue.guti)},
    {title: 'Addresses', cell: ue => mono(ue.addresses?.join(', '))},
    {title: 'eNodeB', cell: ue => enbLink(ue.enb)},
    {title: 'Tracking area', cell: ue => mono(ue.tai)},
    {title: 'Idle for', numeric: true, cell: ue => ue.idle_since ? duration(-secondsUntil(ue.idle_since)) : NONE},
  ]);
}

/** @param {string} search @param {string} state @returns {HTMLElement} */
function nobody(search, state) {
  if (/^\d{6,15}$/.test(search)) return empty('No UE matches. If that is a whole IMSI, see whether it was refused: ', ueLink(search));
  return empty(search || state ? 'No UE matches.' : 'No UE has attached. Those that were refused are on the overview.');
}
