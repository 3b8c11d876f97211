// Decisions in words.

import {h} from './dom.js';
import {count, time} from './format.js';
import {aside, facts, tones, ueLink} from './widgets.js';

/** @import {Child} from './dom.js' */
/** @import {Decision} from './types.js' */

/** @param {Decision} d @returns {[string, string|undefined][]} */
const particulars = d => [
  ['Cause', d.cause], ['Back-off', d.back_off], ['Rule', d.rule], ['Clause', d.clause], ['Detail', d.detail],
  ['Identity', d.unproven ? 'claimed, not proved' : undefined],
];

/** @param {Decision} d @returns {string} its cause, rule and clause in a line */
export const grounds = d => [d.cause, d.back_off, d.rule && `rule ${d.rule}`, d.clause].filter(Boolean).join(' · ');

/** @param {Decision[]} decisions @param {(d: Decision) => Child[]} body @returns {HTMLElement} */
const list = (decisions, body) => h('ol', {class: 'decisions'}, ...decisions.map(d =>
  h('li', {class: tones[d.result], 'data-key': `${d.imsi} ${d.procedure} ${d.reason}`},
    h('time', {datetime: d.time}, time(d.time), d.count > 1 && ` · ${count(d.count)} times`), ...body(d))));

/**
 * Of many UEs, each with a link.
 * @param {Decision[]} decisions @returns {HTMLElement}
 */
export const decisionsInBrief = decisions => list(decisions, d => [ueLink(d.imsi), h('p', {}, d.explanation), aside(grounds(d))]);

/**
 * Of one UE.
 * @param {Decision[]} decisions @returns {HTMLElement}
 */
export const decisionsInFull = decisions => list(decisions, d => [h('p', {}, d.explanation), facts(particulars(d))]);
