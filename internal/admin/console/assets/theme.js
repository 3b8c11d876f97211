// Light or dark: the system's choice, unless the reader has made the other.

import {byID} from './dom.js';

const KEY = 'reveille.theme';

export function offerThemes() {
  const button = byID('theme'), root = document.documentElement, system = matchMedia('(prefers-color-scheme: dark)');
  /** @param {boolean} dark */
  const apply = dark => {
    root.dataset.theme = dark ? 'dark' : 'light';
    button.ariaPressed = String(dark);
  };
  const follow = () => apply((storage()?.getItem(KEY) ?? (system.matches ? 'dark' : 'light')) === 'dark');
  system.addEventListener('change', follow);
  button.addEventListener('click', () => {
    const dark = root.dataset.theme !== 'dark';
    apply(dark);
    if (dark === system.matches) storage()?.removeItem(KEY);
    else storage()?.setItem(KEY, dark ? 'dark' : 'light');
  });
  follow();
}

/** @returns {Storage|undefined} */
function storage() {
  try {
    return localStorage;
  } catch {
    return undefined; // the browser forbids it, so the choice lasts as long as the page
  }
}
