// What the MME holds for a UE.

import {h} from './dom.js';
import {bitRate, capital, duration, time, words} from './format.js';
import {secondsUntil} from './readings.js';
import {aside, card, empty, enbLink, facts, mono, table} from './widgets.js';

/** @import {Bearer, Restriction, UE} from './types.js' */

/** @param {Restriction[]} restrictions @returns {HTMLElement} */
export const restrictionCard = restrictions => card('Restrictions', h('ul', {class: 'decisions'}, ...restrictions.map(r =>
  h('li', {class: 'warn'}, `${capital(r.text)}.`, r.until && aside(`Until ${time(r.until)}`)))));

/** @param {UE} ue @returns {HTMLElement} */
export const contextCard = ue => card('Context', facts([
  ['GUTI', ue.guti && mono(ue.guti)],
  ['IMEISV', ue.imeisv && mono(ue.imeisv)],
  ['MSISDN', ue.msisdn && mono(ue.msisdn)],
  ['Radio', ue.rat],
  ['eNodeB', ue.enb && enbLink(ue.enb)],
  ['Cell', ue.cell && mono(ue.cell)],
  ['Tracking area', ue.tai],
  ['Registered in', ue.tai_list?.join(', ')],
  ['Security', ue.integrity && `${ue.integrity}, ${ue.ciphering}`],
  ['Features', ue.features?.map(words).join(', ')],
  ['SGW', ue.sgw && mono(ue.sgw)],
  ['Idle since', ue.idle_since && time(ue.idle_since)],
]));

/** @param {UE} ue @returns {HTMLElement} */
export const timerCard = ue => card('Timers', ue.timers.length ?
  facts(ue.timers.map(t => [words(t.name), t.expires ? `${duration(secondsUntil(t.expires))} left` : duration(t.seconds ?? 0)])) :
  empty('None is running.'));

/** @param {Bearer} b @returns {string} */
const kind = b => (b.ebi === b.default_ebi ? 'default' : `dedicated, on ${b.default_ebi}`) + (b.emergency ? ', emergency' : '');

/** @param {Bearer} b @returns {string} */
const guarantee = b => b.gbr_uplink || b.gbr_downlink ? `GBR ${bitRate(b.gbr_uplink ?? 0)} up, ${bitRate(b.gbr_downlink ?? 0)} down` : '';

/** @param {UE} ue @returns {HTMLElement} */
export const bearerCard = ue => card('Bearers', ue.bearers.length ?
  table('Bearers', ue.bearers, b => b.ebi, [
    {title: 'Bearer', cell: b => [`EBI ${b.ebi}`, aside(kind(b))]},
    {title: 'APN', cell: b => [b.apn, aside(b.addresses?.join(', '))]},
    {title: 'QoS', cell: b => [`QCI ${b.qci}, ARP ${b.arp}`, aside(guarantee(b))]},
    {title: 'SGW tunnel', cell: b => mono(b.sgw_tunnel)},
    {title: 'eNodeB tunnel', cell: b => mono(b.enb_tunnel)},
  ]) :
  empty('The UE has no PDN connection.'));
