// Reads the summary on every view, and says whether the MME is there and ready.

import * as api from './api.js';
import {byID, h, update} from './dom.js';
import {capital, time} from './format.js';
import {poll} from './poll.js';
import * as readings from './readings.js';
import {badge} from './widgets.js';

/** @import {Summary} from './types.js' */
/** @import {Child} from './dom.js' */
/** @import {Tone} from './widgets.js' */

/** @type {Summary|undefined} */
let latest;

export function watchHealth() {
  poll(1000, undefined, async () => readings.add(latest = await api.summary()), report);
}

/** @param {Error} [failure] */
function report(failure) {
  document.body.classList.toggle('stale', Boolean(failure));
  if (!failure) {
    if (latest?.not_ready) show('warn', 'Not ready', h('strong', {}, 'The MME is not ready.'), ` ${capital(latest.not_ready)}.`);
    else show('good', 'Ready');
    return;
  }
  readings.forget();
  if (failure instanceof api.Refusal && failure.wantsToken) {
    show('bad', 'Locked', h('strong', {}, 'The MME wants a token.'),
      ' Give http.token as the password, with any user name. ', h('a', {href: location.pathname}, 'Enter the token'));
  } else {
    show('bad', 'No contact', h('strong', {}, `${capital(failure.message)}.`),
      latest && ` This is what it said at ${time(latest.time)}.`, ' The console keeps trying.');
  }
}

/** @param {Tone} tone @param {string} state @param {Child[]} warning */
function show(tone, state, ...warning) {
  update(byID('health'), h('span', {class: 'muted'}, latest?.name), badge(state, tone));
  update(byID('banner'), warning.length > 0 && h('p', {class: `note ${tone}`}, ...warning));
}
