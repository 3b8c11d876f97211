// An expression: a line for each thing that makes the page hard to read.
(() => {
  const paint = new OffscreenCanvas(1, 1).getContext('2d', {willReadFrequently: true});
  /** @type {Map<string, number>} */
  const known = new Map();
  /** @param {string[]} layers of colour, laid one on another @returns {number} WCAG 2.2's */
  const luminance = layers => {
    for (const colour of ['white', ...layers]) {
      paint.fillStyle = colour;
      paint.fillRect(0, 0, 1, 1);
    }
    const [r, g, b] = [...paint.getImageData(0, 0, 1, 1).data].map(n => n / 255).map(c => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b;
  };
  /** @param {Element|null} e @returns {string[]} */
  const behind = e => e ? [...behind(e.parentElement), getComputedStyle(e).backgroundColor] : [];
  /** @param {Element} e @returns {number} */
  const contrast = e => {
    const layers = [...behind(e), getComputedStyle(e).color], key = layers.join();
    if (!known.has(key)) known.set(key, (luminance(layers) + 0.05) / (luminance(layers.slice(0, -1)) + 0.05));
    return Math.max(known.get(key), 1 / known.get(key));
  };
  /** @param {Element} e @returns {boolean} */
  const hasText = e => [...e.childNodes].some(node => node instanceof Text && node.data.trim());
  const faults = [...document.querySelectorAll('body :not([aria-disabled="true"])')]
    .filter(e => hasText(e) && e.checkVisibility() && contrast(e) < 4.5)
    .map(e => `"${e.textContent}" has a contrast of ${contrast(e).toFixed(1)}`);
  const {scrollWidth, clientWidth} = document.documentElement;
  if (scrollWidth > clientWidth) faults.push(`the page is ${scrollWidth} pixels wide, in a window of ${clientWidth}`);
  return faults.join('\n');
})()
