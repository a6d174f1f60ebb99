/** @import { Product } from './api.js' */
import { request } from './api.js'
import { find } from './dom.js'
import { text } from './texts.js'

/** The shop has no accounts: a buyer is a secret that one tab makes up. */
export const buyer = [...crypto.getRandomValues(new Uint8Array(16))]
  .map((byte) => byte.toString(16).padStart(2, '0'))
  .join('')

/**
 * Only a failure is shown here. The confirmation comes over STOMP.
 * @param {Product} product
 */
export async function buy(product) {
  const { error } = await request(
    'POST',
    'orders',
    new URLSearchParams({ buyer, productId: `${product.id}`, quantity: '1' }),
  )
  if (error?.statusCode === 409) notify(error.code === 'SHOP_SOLD_OUT' ? text().soldOut : text().repeated, 'failure')
  else if (error) notify(error.message, 'failure')
}

/** @type {(message: string, kind: 'success' | 'failure') => void} */
export function notify(message, kind) {
  const notice = Object.assign(document.createElement('p'), { textContent: message, className: kind })
  find('#notices').append(notice)
  setTimeout(() => notice.remove(), 15_000)
}
