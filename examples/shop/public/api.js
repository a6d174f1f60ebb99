import { language, text } from './texts.js'

/**
 * @typedef {{ id: number, name: string, price: string, stock: number, pictureId: number | null, revision: number }} Product
 * @typedef {{ id: number, name: string, quantity: number }} Order
 * @typedef {{ path?: string, message: string }} Violation
 * @typedef {{ message: string, statusCode?: number, code?: string, violations?: Violation[] }} Failure
 */

/**
 * Accept-Language makes the server word its violations in the page's language.
 * @param {string} method
 * @param {string} url
 * @param {FormData | URLSearchParams} [body]
 * @returns {Promise<{ result?: unknown, error?: Failure }>}
 */
export async function request(method, url, body) {
  try {
    const response = await fetch(url, { method, body, headers: { 'Accept-Language': language } })
    const json = await response.json()
    return response.ok ? { result: json } : { error: json }
  } catch {
    return { error: { message: text().unreachable } }
  }
}
