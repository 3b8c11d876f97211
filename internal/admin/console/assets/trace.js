// Has a UE's messages recorded while its view is open, and feeds them to a ladder.

import * as api from './api.js';
import {h} from './dom.js';
import {Ladder} from './ladder.js';
import {pause} from './poll.js';
import {Notice, card} from './widgets.js';

/** @import {TraceEvent} from './types.js' */

/** Short, since only 64 UEs can have one, but a hidden tab's timers may run only once a minute. */
const LEASE_SECONDS = 150;
const RENEW_MS = 30_000;
const WAIT_SECONDS = 10;
/** Lets the messages of one procedure gather. */
const GATHER_MS = 100;
const REST_MS = 1000;

/** @param {string} id @param {AbortSignal} signal @param {() => void} onNews @returns {HTMLElement} */
export function traceCard(id, signal, onNews) {
  const ladder = new Ladder(), problem = new Notice();
  follow(id, signal, (events, afterGap) => {
    if (afterGap) ladder.markGap();
    ladder.add(events);
    if (events.length) onNews();
  }, problem.report);
  return card('Procedures', h('div', {}, problem.element, ladder.element),
    h('small', {class: 'hint'}, 'Click an arrow, or use ↑ ↓ and Enter. Keys are blanked.'),
    h('a', {class: 'button', href: api.captureURL(id), download: ''}, 'Download pcap'));
}

/**
 * @param {string} id @param {AbortSignal} signal
 * @param {(events: TraceEvent[], afterGap: boolean) => void} show is given each event once
 * @param {(failure?: Error) => void} report
 * @returns {Promise<void>}
 */
async function follow(id, signal, show, report) {
  let after = 0, renewAt = 0, newest = 0, shownUntil = 0;

  /** The MME may have restarted, with no lease and its events numbered from 1. What is drawn stays. */
  const startOver = () => {
    after = renewAt = 0;
    shownUntil = newest;
  };
  const renew = async () => {
    if (performance.now() < renewAt) return;
    await api.lease(id, LEASE_SECONDS);
    renewAt = performance.now() + RENEW_MS;
  };
  /** @param {number} wait */
  const read = async wait => {
    const trace = await api.trace(id, after, wait, signal);
    if (trace.next < after || !trace.tracing && renewAt) return startOver();
    const fresh = trace.events.filter(event => Date.parse(event.time) > shownUntil);
    show(fresh, trace.lost && fresh.length === trace.events.length);
    newest = Math.max(newest, ...fresh.map(event => Date.parse(event.time)));
    after = trace.next;
  };

  while (!signal.aborted) {
    const refusal = await renew().catch(failure => failure); // what is recorded can be read without a lease
    report(refusal);
    const live = !refusal && !document.hidden; // a browser has six connections to a host, for all its tabs
    try {
      await read(live ? WAIT_SECONDS : 0);
      await pause(live ? GATHER_MS : REST_MS);
    } catch (failure) {
      report(/** @type {Error} */ (failure));
      startOver();
      await pause(REST_MS);
    }
  }
}
