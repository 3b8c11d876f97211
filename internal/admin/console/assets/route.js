// The address after the #, which holds all that a view needs, so that any view can be linked to.

/** @typedef {{section: string, id: string, query: URLSearchParams}} Route */
/** @typedef {{title: string, content: Node[]}} View */

/** @returns {Route} */
export function current() {
  const [path, query] = location.hash.slice(1).split('?');
  const [, section = '', ...id] = path.split('/'); // a GUTI has a slash in it
  return {section, id: id.join('/'), query: new URLSearchParams(query)};
}

/** @param {string} path @param {Record<string, string|null|undefined>} query empty values are left out @returns {string} */
export function to(path, query = {}) {
  const given = new URLSearchParams(Object.entries(query).flatMap(([name, value]) => value ? [[name, value]] : []));
  return `#/${path}${given.size ? `?${given}` : ''}`;
}
