/** @import { Failure, Product, Violation } from './api.js' */
import { request } from './api.js'
import { find } from './dom.js'
import { text } from './texts.js'

const dialog = find('#editor', { kind: HTMLDialogElement })
const form = find('#editor form', { kind: HTMLFormElement })
const save = find('#editor [type=submit]', { kind: HTMLButtonElement })

find('#cancel').addEventListener('click', () => dialog.close())

/**
 * @param {Product | undefined} product `undefined` for a new one
 * @param {() => void} onSaved
 */
export function openEditor(product, onSaved) {
  form.reset()
  showViolations([])
  find('#editor h2').textContent = product ? text().edit : text().add
  for (const field of /** @type {const} */ (['name', 'price', 'stock'])) {
    find(`#editor [name=${field}]`, { kind: HTMLInputElement }).value = String(product?.[field] ?? '')
  }

  form.onsubmit = async (event) => {
    event.preventDefault()
    const body = new FormData(form)
    // Sending an untouched stock would undo the orders placed while the form was open.
    if (product && body.get('stock') === String(product.stock)) body.delete('stock')

    save.disabled = true
    const { error } = await request(product ? 'PATCH' : 'POST', product ? `products/${product.id}` : 'products', body)
    save.disabled = false
    if (error) return showViolations(error.violations ?? [asViolation(error)])
    dialog.close()
    onSaved()
  }
  dialog.showModal()
}

/** @type {(failure: Failure) => Violation} */
function asViolation({ statusCode, message }) {
  return statusCode === 413 || statusCode === 415 ? { path: 'picture', message: text().badPicture } : { message }
}

/** @param {Violation[]} violations */
function showViolations(violations) {
  for (const slot of form.querySelectorAll('small')) slot.textContent = ''
  for (const { path, message } of violations) {
    const slot = document.getElementById(`${path}-error`) ?? find('#form-error')
    slot.textContent += slot.textContent ? `; ${message}` : message
  }
  const inputs = [...form.querySelectorAll('input')]
  for (const input of inputs) input.ariaInvalid = violations.some(({ path }) => path === input.name) ? 'true' : null
  inputs.find((input) => input.ariaInvalid)?.focus()
}
