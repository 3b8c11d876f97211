// The whole MME at a glance: levels, rates, latency, and what it refuses.

import * as api from './api.js';
import {chart} from './chart.js';
import {decisionsInBrief} from './decisions.js';
import {h, update} from './dom.js';
import {capital, count, counted, latency, rate, words} from './format.js';
import {poll} from './poll.js';
import {before, news, outcomes, perSecond, quantile, readings} from './readings.js';
import * as route from './route.js';
import {Notice, aside, button, card, empty, heading, pending, status, table} from './widgets.js';

/** @import {Counter, Reading} from './readings.js' */
/** @import {View} from './route.js' */
/** @import {Outcome} from './types.js' */

/** The seconds over which a rate or a percentile is taken. */
const WINDOW = 10;
const REFUSALS_SHOWN = 8;

/** @param {Outcome} outcome @returns {boolean} */
const isWake = outcome => outcome.procedure.endsWith('service_request');
/** @param {Outcome} outcome @returns {boolean} */
const isRefusal = outcome => outcome.result !== 'accepted';
/** @param {Outcome} outcome @returns {string} */
const keyOf = outcome => `${outcome.procedure} ${outcome.result} ${outcome.reason}`;

/** @param {Counter} counter @returns {(reading: Reading) => number} */
const rateOf = counter => reading => perSecond(counter, before(reading, WINDOW), reading);
/** @param {number} q @returns {(reading: Reading) => number} */
const percentile = q => reading => quantile(q, reading.latency, before(reading, WINDOW).latency);

const wakes = outcomes(isWake), refused = outcomes(isRefusal);

/** @param {AbortSignal} signal @returns {View} */
export function overview(signal) {
  const tiles = pending('tiles'), charts = h('div', {class: 'pair'}), reasons = pending(), latest = pending();
  const problem = new Notice(), outcome = new Notice('toast');
  const draw = () => {
    const now = readings.at(-1);
    if (!now) return;
    update(tiles, ...levels(now));
    update(charts, card('Procedures per second', rates()), card('Service request latency', latencies()));
    update(reasons, reasonTable(now));
  };
  news.addEventListener('reading', draw, {signal});
  draw();
  poll(2000, signal, async () => {
    const {decisions} = await api.refusals(REFUSALS_SHOWN);
    update(latest, decisions.length ? decisionsInBrief(decisions) : empty('No UE has been refused.'));
  }, problem.report);

  return {title: 'Overview', content: [
    heading('Overview', h('div', {class: 'actions'}, button('Reload policy and subscribers', () => outcome.tell(reload())))),
    outcome.element, problem.element, tiles, charts,
    h('div', {class: 'pair'}, card('Reject reasons', reasons), card('Latest refusals', latest)),
  ]};
}

/** @returns {Promise<string>} */
async function reload() {
  const r = await api.reload();
  return `Reloaded: ${counted(r.rules, 'rule')} and ${counted(r.subscribers, 'subscriber')}, ${count(r.withdrawn)} withdrawn.` +
    (r.need_restart?.length ? ` These changes need a restart: ${r.need_restart.join(', ')}.` : '');
}

/** @param {Reading} now @returns {HTMLElement[]} */
function levels(now) {
  /** @param {string} name @param {string} value @param {string} note @param {string} [href] @returns {HTMLElement} */
  const tile = (name, value, note, href) => h(href ? 'a' : 'div', {class: 'card tile', href}, h('span', {}, name), h('b', {}, value), aside(note));
  const registered = `of ${count(now.connected_ues + now.idle_ues)} registered`;
  return [
    tile('eNodeBs', count(now.enbs), 'set up', route.to('enbs')),
    tile('Connected UEs', count(now.connected_ues), registered, route.to('ues', {state: 'connected'})),
    tile('Idle UEs', count(now.idle_ues), registered, route.to('ues', {state: 'idle'})),
    tile('Service requests/s', rate(rateOf(wakes)(now)), `${count(wakes(now))} since start`),
    tile('Latency, p99', latency(percentile(0.99)(now)), now.latency.count ? `${latency(quantile(0.99, now.latency))} since start` : 'no wake yet'),
    tile('Refusals/s', rate(rateOf(refused)(now)), `${count(refused(now))} since start`),
  ];
}

/** @returns {HTMLElement} */
const rates = () => chart([
  {name: 'Service requests', colour: 'calm', value: rateOf(wakes)},
  {name: 'Pagings', colour: 'good', value: rateOf(reading => Object.values(reading.pagings).reduce((sum, n) => sum + n, 0))},
  {name: 'Others', colour: 'plain', value: rateOf(outcomes(outcome => !isWake(outcome)))},
  {name: 'Refusals', colour: 'bad', value: rateOf(refused)},
], rate, 1);

/** @returns {HTMLElement} */
const latencies = () => chart([
  {name: 'Median', colour: 'calm', value: percentile(0.5)},
  {name: 'p99', colour: 'warn', value: percentile(0.99)},
], latency, 0.001);

/** @param {Reading} now @returns {HTMLElement} */
function reasonTable(now) {
  const rows = now.outcomes.filter(o => isRefusal(o) && o.count > 0).sort((a, b) => b.count - a.count);
  if (!rows.length) return empty('Nothing has been rejected, and nothing has failed.');
  return table('Reject reasons', rows, keyOf, [
    {title: 'Reason', cell: o => [capital(o.text ?? o.reason), aside([words(o.procedure), o.reason, o.clause].filter(Boolean).join(' · '))]},
    {title: 'Result', cell: o => status(o.result)},
    {title: 'Per second', numeric: true, cell: o => rate(rateOf(outcomes(other => keyOf(other) === keyOf(o)))(now))},
    {title: 'Total', numeric: true, cell: o => count(o.count)},
  ]);
}
