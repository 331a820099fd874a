// Finding and making the page's elements. Text is only ever set as text.

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page is damaged: it has no part named ${id}.`);
  return found;
}

/** @type {(id: string) => HTMLElement} */
export const part = (id) => find(id, HTMLElement);

/** @type {(tag: string, text: string) => HTMLElement} */
export const withText = (tag, text) =>
  Object.assign(document.createElement(tag), { textContent: text });
