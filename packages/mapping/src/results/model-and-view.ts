import { type ArgumentProvider, kProvider } from '@pergola/core'
import type { FastifyReply } from 'fastify'
import { NotRendered, ViewMissing } from '../errors.js'

/**
 * A template and its data, rendered by @fastify/view. Return one, or declare it as an action's argument, fill it and
 * return nothing. Without a view, the model is sent as JSON.
 */
export class ModelAndView {
  static readonly [kProvider]: ArgumentProvider<ModelAndView> = {
    provide: () => new ModelAndView(),
    isResult: ({ view, model }) => view !== undefined || Object.keys(model).length > 0,
  }

  /** The template's name, under the root of @fastify/view. */
  view: string | undefined
  readonly model: Record<string, unknown>

  constructor(view?: string, model: object = {}) {
    this.view = view
    this.model = { ...model }
  }

  setView(view: string): this {
    this.view = view
    return this
  }

  put(name: string, value: unknown): this {
    // An assignment would take `__proto__` for the prototype.
    Object.defineProperty(this.model, name, { value, enumerable: true, writable: true, configurable: true })
    return this
  }

  putAll(values: object): this {
    for (const [name, value] of Object.entries(values)) this.put(name, value)
    return this
  }

  /** Throws: sent as JSON by a plain route or in a message, it would show all of the model. */
  toJSON(): never {
    throw new NotRendered('ModelAndView')
  }
}

export function sendView({ view, model }: ModelAndView, reply: FastifyReply, property: string): unknown {
  const render = (reply as unknown as Record<string, unknown>)[property]
  if (typeof render !== 'function') throw new ViewMissing(property)
  return render.call(reply, view, model)
}
