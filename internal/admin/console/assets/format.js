// Numbers, times and names as people read them.

/** @import {Instant} from './types.js' */

export const NONE = '–';

const whole = new Intl.NumberFormat('en-GB');
const rough = new Intl.NumberFormat('en-GB', {maximumSignificantDigits: 3});
const timeOfDay = /** @type {const} */ ({hour: '2-digit', minute: '2-digit', second: '2-digit', hourCycle: 'h23'});
const toSeconds = new Intl.DateTimeFormat('en-GB', timeOfDay);
const toMilliseconds = new Intl.DateTimeFormat('en-GB', {...timeOfDay, fractionalSecondDigits: 3});
const withDate = new Intl.DateTimeFormat('en-GB', {...timeOfDay, day: 'numeric', month: 'short'});

/** @param {number} n @returns {string} */
export const count = n => whole.format(n);

/** @param {number} n @param {string} noun @returns {string} */
export const counted = (n, noun) => `${count(n)} ${noun}${n === 1 ? '' : 's'}`;

/** @param {number} perSecond NaN if it is not known @returns {string} */
export const rate = perSecond => Number.isNaN(perSecond) ? NONE : rough.format(Math.round(perSecond * 100) / 100);

/** @param {number} seconds NaN if it is not known @returns {string} */
export function latency(seconds) {
  if (Number.isNaN(seconds)) return NONE;
  return seconds < 1 ? `${rough.format(seconds * 1000)} ms` : `${rough.format(seconds)} s`;
}

/** @param {number} bits a second @returns {string} */
export const bitRate = bits => bits < 1e6 ? `${rough.format(bits / 1e3)} kbit/s` : `${rough.format(bits / 1e6)} Mbit/s`;

/**
 * In its two largest units.
 * @param {number} seconds @returns {string}
 */
export function duration(seconds) {
  if (seconds < 60) return `${Math.max(0, seconds)} s`;
  const parts = [[seconds / 86400, 'd'], [seconds / 3600 % 24, 'h'], [seconds / 60 % 60, 'min'], [seconds % 60, 's']]
    .map(([n, unit]) => ({n: Math.floor(Number(n)), unit}));
  const first = parts.findIndex(part => part.n > 0);
  return parts.slice(first, first + 2).filter(part => part.n > 0).map(part => `${part.n} ${part.unit}`).join(' ');
}

/**
 * In the reader's time zone, with the date unless it is today's.
 * @param {Instant} instant @returns {string}
 */
export function time(instant) {
  const date = new Date(instant);
  return (date.toDateString() === new Date().toDateString() ? toSeconds : withDate).format(date);
}

/** @param {Instant} instant @returns {string} */
export const exactTime = instant => toMilliseconds.format(new Date(instant));

/** @param {string} text @returns {string} */
export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * A label of the API's, such as mt_csfb_service_request.
 * @param {string} label @returns {string}
 */
export const words = label => capital(label.replaceAll('_', ' ')
  .replace(/\b(tau|pdn|csfb|mo|mt|psm|musim|sms|ue|mme|x2|s1|s102)\b/g, short => short.toUpperCase())
  .replace(/\bsgs\b/, 'SGs')).replace(/^Edrx/, 'eDRX').replace('Back off', 'Back-off');
