// Page, release and detach.

import * as api from './api.js';
import {h} from './dom.js';
import {Notice, button} from './widgets.js';

/** @import {State} from './types.js' */

export class Orders {
  outcome = new Notice('toast');

  /** @param {string} id */
  constructor(id) {
    /** @param {Promise<void>} order @param {string} taken */
    const give = (order, taken) => this.outcome.tell(order.then(() => taken));
    const dialog = confirmDetach(id, reattach => give(api.detach(id, reattach), 'The UE is detached, and is told when it can be reached.'));
    this.page = button('Page', () => give(api.page(id), 'The UE is paged as soon as it listens.'));
    this.release = button('Release', () => give(api.release(id), 'The UE’s connection is released.'));
    this.detach = button('Detach…', () => dialog.showModal(), 'danger');
    this.element = h('div', {class: 'actions', role: 'group', 'aria-label': 'Orders'}, this.page, this.release, this.detach, dialog);
    this.allow('unknown');
  }

  /** @param {State} state */
  allow(state) {
    this.page.ariaDisabled = String(state !== 'idle');
    this.release.ariaDisabled = String(state !== 'connected');
    this.detach.ariaDisabled = String(state !== 'idle' && state !== 'connected');
  }
}

/** @param {string} id @param {(reattach: boolean) => void} confirmed @returns {HTMLDialogElement} */
function confirmDetach(id, confirmed) {
  const reattach = h('input', {type: 'checkbox'});
  const dialog = h('dialog', {class: 'card', 'aria-labelledby': 'detach-title'},
    h('h2', {id: 'detach-title'}, `Detach ${id}?`),
    h('p', {}, 'Its PDN connections end, and it has no service until it attaches again.'),
    h('label', {}, reattach, ' Tell it to attach again'));
  dialog.append(h('div', {class: 'actions'},
    button('Cancel', () => dialog.close()),
    button('Detach', () => {
      dialog.close();
      confirmed(reattach.checked);
    }, 'danger')));
  return dialog;
}
