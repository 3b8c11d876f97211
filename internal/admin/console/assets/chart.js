// A line chart of the readings. Its legend gives the latest values as text.

import {h, svg} from './dom.js';
import {SPAN, readings} from './readings.js';

/** @import {Reading} from './readings.js' */
/** @typedef {{name: string, colour: string, value: (reading: Reading) => number}} Series NaN leaves a gap */

const HEIGHT = 100;

/**
 * The top of the axis: round, and so is its half.
 * @param {number} highest @returns {number}
 */
function ceiling(highest) {
  const power = 10 ** Math.floor(Math.log10(highest));
  return power * ([1, 2, 4, 6, 8].find(step => step * power >= highest) ?? 10);
}

/**
 * @param {Series[]} series @param {(value: number) => string} format
 * @param {number} least is the top of the axis when all is quiet
 * @returns {HTMLElement}
 */
export function chart(series, format, least) {
  const now = readings[readings.length - 1].at, values = series.map(({value}) => readings.map(value));
  const top = ceiling(Math.max(least, ...values.flat().filter(Number.isFinite)));
  /** @param {number[]} line @returns {string} */
  const path = line => line.map((value, i) => {
    const point = `${(SPAN - now + readings[i].at).toFixed(2)} ${(HEIGHT * (1 - value / top)).toFixed(2)}`;
    if (!Number.isFinite(value)) return '';
    return Number.isFinite(line[i - 1]) ? `L${point}` : `M${point}h0`; // a lone value is a dot
  }).join('');
  /** @param {string} axis @param {string[]} labels @returns {HTMLElement} */
  const ticks = (axis, labels) => h('div', {class: axis, 'aria-hidden': true}, ...labels.map(label => h('span', {}, label)));

  return h('div', {class: 'chart'},
    ticks('y', [top, top / 2, 0].map(format)),
    svg('svg', {viewBox: `0 0 ${SPAN} ${HEIGHT}`, preserveAspectRatio: 'none', 'aria-hidden': true},
      svg('path', {class: 'grid', d: [0, HEIGHT / 2, HEIGHT].map(y => `M0 ${y}H${SPAN}`).join('')}),
      ...series.map(({colour}, i) => svg('path', {class: colour, d: path(values[i])})).reverse()),
    ticks('x', [`${SPAN / 60} min ago`, `${SPAN / 120} min ago`, 'now']),
    h('ul', {class: 'legend'}, ...series.map(({name, colour}, i) =>
      h('li', {}, h('i', {class: colour}), `${name} `, h('b', {}, format(values[i][readings.length - 1]))))));
}
