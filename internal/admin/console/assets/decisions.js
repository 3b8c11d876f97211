// Decisions in words.

import {h} from './dom.js';
import {count, time} from './format.js';
import {aside, tones, ueLink} from './widgets.js';

/** @import {Decision} from './types.js' */

/** @param {Decision} d @returns {string} its cause, rule and clause, and whatever else is known */
export const grounds = d => [
  d.cause, d.back_off, d.rule && `rule ${d.rule}`, d.clause, d.detail,
  d.unproven && 'IMSI claimed, not proved', d.count > 1 && `${count(d.count)} times in a row`,
].filter(Boolean).join(' · ');

/** @param {Decision[]} decisions @param {{named: boolean}} options named says whose each is @returns {HTMLElement} */
export const decisionList = (decisions, {named}) => h('ol', {class: 'decisions'}, ...decisions.map(d =>
  h('li', {class: tones[d.result], 'data-key': `${d.imsi} ${d.procedure} ${d.reason}`},
    h('div', {}, named && ueLink(d.imsi), h('p', {}, d.explanation), aside(grounds(d))),
    h('time', {datetime: d.time}, time(d.time)))));
