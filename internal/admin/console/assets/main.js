// The frame around the views: which one is shown, the search box and the skip link.

import {byID, h} from './dom.js';
import {enbsView} from './enbs-view.js';
import {watchHealth} from './health.js';
import {overview} from './overview-view.js';
import * as route from './route.js';
import {offerThemes} from './theme.js';
import {ueView} from './ue-view.js';
import {uesView} from './ues-view.js';
import {empty, heading} from './widgets.js';

/** @import {Route, View} from './route.js' */

const main = byID('view');
const search = /** @type {HTMLInputElement} */ (byID('search'));

/** Ends the polling of the view that is shown. */
let leave = new AbortController();

/** @param {Route} at @param {AbortSignal} signal @returns {View} */
function viewFor({section, id, query}, signal) {
  if (section === '') return overview(signal);
  if (section === 'enbs') return enbsView(query, signal);
  if (section === 'ues') return id ? ueView(id, signal) : uesView(query, signal);
  return {title: 'No such view', content: [heading('No such view'), empty(h('a', {href: route.to('')}, 'Go to the overview'))]};
}

function show() {
  leave.abort();
  leave = new AbortController();
  const at = route.current(), view = viewFor(at, leave.signal);
  document.title = `${view.title} · Reveille`;
  main.replaceChildren(...view.content);
  search.value = at.section === 'ues' && at.query.get('search') || '';
  for (const link of document.querySelectorAll('.bar nav a')) {
    link.ariaCurrent = link.getAttribute('href') === route.to(at.section) ? 'page' : null;
  }
}

addEventListener('hashchange', () => {
  show();
  scrollTo(0, 0);
  main.querySelector('h1')?.focus(); // so that a screen reader says where it is
});

byID('find').addEventListener('submit', event => {
  event.preventDefault();
  const text = search.value.trim();
  location.hash = /^\d{15}$/.test(text) ? route.to(`ues/${text}`) : route.to('ues', {search: text});
});

addEventListener('keydown', event => {
  if (event.key !== '/' || event.ctrlKey || event.metaKey || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  search.focus();
  search.select();
});

byID('skip').addEventListener('click', () => main.focus());

offerThemes();
watchHealth();
show();
