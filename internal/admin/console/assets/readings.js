// The MME's counters over the last minutes, and the rates that their differences give.

/** @import {Instant, Latency, Outcome, Summary} from './types.js' */
/** @typedef {Summary & {at: number}} Reading at is in seconds, by the MME's clock */
/** @typedef {(reading: Summary) => number} Counter */

/** How far back the charts go, in seconds. */
export const SPAN = 120;

/**
 * Oldest first.
 * @type {Reading[]}
 */
export const readings = [];

/** Fires "reading" after each. */
export const news = new EventTarget();

/** How far the MME's clock is ahead of the browser's, in milliseconds. */
let skew = 0;

/** @param {Instant} instant @returns {number} whole seconds from now, negative for the past */
export const secondsUntil = instant => Math.round((Date.parse(instant) - Date.now() - skew) / 1000);

/** @param {(outcome: Outcome) => boolean} matches @returns {Counter} */
export const outcomes = matches => reading => reading.outcomes.filter(matches).reduce((sum, outcome) => sum + outcome.count, 0);

/** @param {Summary} summary */
export function add(summary) {
  const at = Date.parse(summary.time) / 1000, last = readings.at(-1), all = outcomes(() => true);
  skew = at * 1000 - Date.now();
  if (last && (at <= last.at || all(summary) < all(last))) forget(); // the MME has restarted, or its clock was set
  readings.push({...summary, at});
  while (readings[0].at < at - SPAN) readings.shift();
  news.dispatchEvent(new Event('reading'));
}

/** No rate may be taken across a silence, in which the counters may have started again. */
export function forget() {
  readings.length = 0;
}

/**
 * The last reading that is some seconds older than another, or else the first.
 * @param {Reading} reading @param {number} seconds @returns {Reading}
 */
export const before = (reading, seconds) => readings.findLast(earlier => earlier.at <= reading.at - seconds) ?? readings[0];

/** @param {Counter} counter @param {Reading} from @param {Reading} to @returns {number} NaN if they are the same */
export const perSecond = (counter, from, to) => (counter(to) - counter(from)) / (to.at - from.at);

/**
 * Interpolates within a bucket, as Prometheus's histogram_quantile does.
 * @param {number} q @param {Latency} to @param {Latency} [from] is subtracted
 * @returns {number} seconds, or NaN if there were no requests
 */
export function quantile(q, to, from) {
  const rank = q * (to.count - (from?.count ?? 0));
  if (rank <= 0) return NaN;
  let below = {seconds: 0, count: 0};
  for (const [i, {seconds, count: total}] of to.buckets.entries()) {
    const count = total - (from?.buckets[i].count ?? 0);
    if (count >= rank) return below.seconds + (seconds - below.seconds) * (rank - below.count) / (count - below.count);
    below = {seconds, count};
  }
  return below.seconds;
}
