/**
 * The element for a selector, which must be there.
 * @template {HTMLElement} [Kind=HTMLElement]
 * @param {string} selector
 * @param {{ kind?: new () => Kind, within?: ParentNode }} [options]
 * @returns {Kind}
 */
export function find(selector, { kind, within = document } = {}) {
  const element = within.querySelector(selector)
  if (!(element instanceof (kind ?? HTMLElement))) throw new Error(`The page has no ${selector}`)
  return /** @type {Kind} */ (element)
}
