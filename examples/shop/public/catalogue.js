/** @import { Product } from './api.js' */
import { request } from './api.js'
import { find } from './dom.js'
import { openEditor } from './editor.js'
import { buy, notify } from './orders.js'
import { text, translate } from './texts.js'

const search = find('#search', { kind: HTMLInputElement })
const previous = find('#previous', { kind: HTMLButtonElement })
const next = find('#next', { kind: HTMLButtonElement })
const cardTemplate = find('#product-card', { kind: HTMLTemplateElement })

let page = 1
let latestLoad = 0

search.addEventListener('input', () => load(1))
previous.addEventListener('click', () => load(page - 1))
next.addEventListener('click', () => load(page + 1))
find('#add').addEventListener('click', () => openEditor(undefined, () => load(1)))

/** @type {(number?: number) => Promise<void>} */
export async function load(number = page) {
  page = number
  const thisLoad = ++latestLoad
  const { result, error } = await request(
    'GET',
    `products?${new URLSearchParams({ q: search.value, page: `${page}` })}`,
  )
  if (thisLoad !== latestLoad) return
  if (error) return notify(error.message, 'failure')

  const { items, total, size } = /** @type {{ items: Product[], total: number, size: number }} */ (result)
  const pages = Math.max(1, Math.ceil(total / size))
  if (page > pages) return load(pages)
  find('#products').replaceChildren(...items.map((product) => fillCard(cardOf(product) ?? createCard(), product)))
  find('#empty').hidden = total > 0
  find('#position').textContent = text().position(page, pages)
  search.placeholder = search.ariaLabel = text().search
  previous.disabled = page === 1
  next.disabled = page === pages
}

/** @param {Product} product */
export function showChange(product) {
  const card = cardOf(product)
  if (card) fillCard(card, product)
  else if (product.revision === 1) load()
}

/** @type {(product: Product) => HTMLElement | null} */
const cardOf = (product) => document.getElementById(`product-${product.id}`)

/** @returns {HTMLElement} */
function createCard() {
  const card = find('li', { within: document.importNode(cardTemplate.content, true) })
  translate(card)
  return card
}

/** @type {(card: HTMLElement, product: Product) => HTMLElement} */
function fillCard(within, product) {
  // A reply or a message can be overtaken by a newer one.
  if (product.revision < Number(within.dataset.revision)) return within
  within.dataset.revision = `${product.revision}`
  within.id = `product-${product.id}`
  within.style.setProperty('--hue', `${(product.id * 47) % 360}`)

  find('h2', { within }).textContent = product.name
  find('.price', { within }).textContent = product.price
  find('.stock', { within }).textContent = text().inStock(product.stock)
  find('.picture span', { within }).textContent = [...product.name.trim()][0]
  const picture = find('img', { within, kind: HTMLImageElement })
  picture.hidden = !product.pictureId
  if (product.pictureId) picture.src = `pictures/${product.pictureId}`

  Object.assign(find('.buy', { within }), { disabled: product.stock === 0, onclick: () => buy(product) })
  find('.edit', { within }).onclick = () => openEditor(product, load)
  return within
}
