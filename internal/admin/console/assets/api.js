// The routes of /api/v1.

/** @import {Decision, ENB, Reload, Summary, Trace, UE, UESummary, Why} from './types.js' */

const PATIENCE_MS = 10_000;

/** A refusal. Its status is 0 if the MME did not answer. */
export class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }

  get unanswered() { return this.status === 0; }
  get wantsToken() { return this.status === 401; }
}

/**
 * Relative to the page, so that a proxy may serve it under a prefix, but without
 * any password in the page's address, which fetch would refuse.
 * @param {string} path @returns {URL}
 */
const address = path => new URL(`api/v1/${path}`, location.origin + location.pathname);

/** @param {string} ue @returns {string} */
const pathOf = ue => `ues/${encodeURIComponent(ue)}`;

/**
 * Once the token is refused nothing more is asked, or the browser would prompt for it every second.
 * @type {Refusal|undefined}
 */
let lockedOut;

/** @template T @param {'GET'|'POST'} method @param {string} path @param {AbortSignal} [signal] @returns {Promise<T>} */
async function ask(method, path, signal = AbortSignal.timeout(PATIENCE_MS)) {
  if (lockedOut) throw lockedOut;
  let response, body;
  try {
    response = await fetch(address(path), {method, signal});
    body = await response.json();
  } catch {
    throw new Refusal(0, 'the MME does not answer');
  }
  if (response.ok) return body;
  const refusal = new Refusal(response.status, body.error ?? response.statusText);
  if (refusal.wantsToken) lockedOut = refusal;
  throw refusal;
}

/** @returns {Promise<Summary>} */
export const summary = () => ask('GET', 'summary');

/** @returns {Promise<{enbs: ENB[]}>} */
export const enbs = () => ask('GET', 'enbs');

/** @param {number} limit @returns {Promise<{decisions: Decision[]}>} */
export const refusals = limit => ask('GET', `refusals?limit=${limit}`);

/** @returns {Promise<Reload>} */
export const reload = () => ask('POST', 'reload');

/** @param {URLSearchParams} query @returns {Promise<{ues: UESummary[], next?: string}>} */
export const ues = query => ask('GET', `ues?${query}`);

/** @param {string} id @returns {Promise<UE>} */
export const ue = id => ask('GET', pathOf(id));

/** @param {string} id @returns {Promise<Why>} */
export const why = id => ask('GET', `${pathOf(id)}/why`);

/** @param {string} id @returns {Promise<void>} */
export const page = id => ask('POST', `${pathOf(id)}/page`);

/** @param {string} id @returns {Promise<void>} */
export const release = id => ask('POST', `${pathOf(id)}/release`);

/** @param {string} id @param {boolean} reattach @returns {Promise<void>} */
export const detach = (id, reattach) => ask('POST', `${pathOf(id)}/detach?reattach=${reattach}`);

/** @param {string} id @param {number} seconds @returns {Promise<void>} */
export const lease = (id, seconds) => ask('POST', `${pathOf(id)}/trace?seconds=${seconds}`);

/** @param {string} id @param {number} after @param {number} wait for news, in seconds @param {AbortSignal} signal @returns {Promise<Trace>} */
export const trace = (id, after, wait, signal) => ask('GET', `${pathOf(id)}/trace?after=${after}&wait=${wait}`,
  AbortSignal.any([signal, AbortSignal.timeout(wait * 1000 + PATIENCE_MS)]));

/** @param {string} id @returns {string} */
export const captureURL = id => address(`${pathOf(id)}/trace.pcap`).href;
