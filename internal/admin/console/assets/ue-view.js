// One UE: what became of it and why, what it holds, and its messages.

import * as api from './api.js';
import {decisionsInFull} from './decisions.js';
import {h, update} from './dom.js';
import {words} from './format.js';
import {poll} from './poll.js';
import * as route from './route.js';
import {traceCard} from './trace.js';
import {Orders} from './ue-orders.js';
import {bearerCard, contextCard, restrictionCard, timerCard} from './ue-context.js';
import {Notice, badge, card, empty, heading, pending, status} from './widgets.js';

/** @import {View} from './route.js' */
/** @import {Decision} from './types.js' */

const DECISIONS_SHOWN = 3;

/** @param {string} id an IMSI or a temporary identity @param {AbortSignal} signal @returns {View} */
export function ueView(id, signal) {
  const problem = new Notice(), orders = new Orders(id);
  const state = h('span', {class: 'badges'}), side = pending('stack'), messages = h('div'), bearers = h('div');
  const body = h('div', {class: 'ue', hidden: true}, side, h('div', {class: 'stack'}, messages, bearers));

  const refresh = poll(1000, signal, async () => {
    const why = await api.why(id);
    if (signal.aborted) return;
    if (why.imsi && why.imsi !== id) return location.replace(route.to(`ues/${why.imsi}`)); // a GUTI may change at any time
    const ue = why.state === 'unknown' ? undefined : await api.ue(id);
    if (body.hidden) messages.append(traceCard(id, signal, refresh));
    body.hidden = false;
    orders.allow(ue?.state ?? 'unknown');
    update(state, status(ue?.state ?? 'unknown'), ue?.paging && badge('Being paged', 'warn'), ue?.procedure && badge(words(ue.procedure), 'warn'));
    update(side, whyCard(why.decisions), why.restrictions.length > 0 && restrictionCard(why.restrictions), ue && contextCard(ue), ue && timerCard(ue));
    update(bearers, ue && bearerCard(ue));
  }, problem.report);

  return {title: `UE ${id}`, content: [
    heading(h('span', {}, h('span', {class: 'muted'}, 'UE '), id), state, orders.element),
    orders.outcome.element, problem.element, body,
  ]};
}

/**
 * The latest, and the last refusal however many wakes have followed it.
 * @param {Decision[]} decisions @returns {HTMLElement}
 */
function whyCard(decisions) {
  const refusal = decisions.find(d => d.result !== 'accepted');
  const shown = decisions.filter((d, i) => i < DECISIONS_SHOWN || d === refusal);
  return card('Why', shown.length ? decisionsInFull(shown) :
    empty('No decision about this UE is remembered. It has not asked lately, or has not named its IMSI.'));
}
