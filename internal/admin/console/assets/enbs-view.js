// The eNodeBs that are set up.

import * as api from './api.js';
import {h, update} from './dom.js';
import {NONE, count, counted} from './format.js';
import {poll} from './poll.js';
import * as route from './route.js';
import {Notice, empty, heading, mono, pending, table} from './widgets.js';

/** @import {View} from './route.js' */
/** @import {ENB} from './types.js' */

const SHOWN = 200;

/** @param {URLSearchParams} query @param {AbortSignal} signal @returns {View} */
export function enbsView(query, signal) {
  const list = pending('card'), problem = new Notice();
  const filter = h('input', {type: 'search', value: query.get('search') ?? '', 'aria-label': 'Filter the eNodeBs', placeholder: 'Filter by name, ID, address or area'});
  /** @type {ENB[]|undefined} */
  let all;
  const draw = () => all && update(list, ...listing(all, filter.value.trim().toLowerCase()));
  filter.addEventListener('input', () => {
    history.replaceState(null, '', route.to('enbs', {search: filter.value}));
    draw();
  });
  poll(3000, signal, async () => {
    all = (await api.enbs()).enbs;
    draw();
  }, problem.report);
  return {title: 'eNodeBs', content: [heading('eNodeBs', h('div', {class: 'actions'}, filter)), problem.element, list]};
}

/** @param {ENB[]} all @param {string} wanted @returns {HTMLElement[]} */
function listing(all, wanted) {
  if (!all.length) return [empty('No eNodeB is set up. One appears here once its S1 Setup has been accepted; the log says why if it was not.')];
  const found = all.filter(enb => [enb.name, enb.id, enb.address, ...enb.areas].some(text => text.toLowerCase().includes(wanted)));
  if (!found.length) return [empty('No eNodeB matches the filter.')];
  const shown = found.slice(0, SHOWN);
  return [
    table('eNodeBs', shown, enb => enb.id, [
      {title: 'Name', cell: enb => h('b', {}, enb.name || NONE)},
      {title: 'Global ID', cell: enb => mono(enb.id)},
      {title: 'Address', cell: enb => mono(enb.address)},
      {title: 'Tracking areas', cell: enb => enb.areas.join(', ')},
      {title: 'UE connections', numeric: true, cell: enb => count(enb.connections)},
    ]),
    h('footer', {}, shown.length < all.length && `${count(shown.length)} of `, counted(all.length, 'eNodeB'),
      shown.length < found.length && '. Filter to see the others.'),
  ];
}
