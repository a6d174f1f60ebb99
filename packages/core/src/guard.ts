import type { FastifyInstance } from 'fastify'
import type { MessageExchange } from './exchange.js'

export const kGuard: unique symbol = Symbol.for('pergola.guard')

/** Undoes what a guard took, such as a lock, when a later guard or the handler fails. It must not reject. */
export type GuardRelease = () => void | Promise<void>

/** Throws or rejects to refuse the message. */
export type MessageGuard = (exchange: MessageExchange) => GuardRelease | undefined | Promise<GuardRelease | undefined>

export interface GuardDefinition {
  /** Such as `Whitelist()`, for error messages. */
  readonly name: string
  /**
   * Checks at boot that the guard can work in a scope whose plugins have all loaded, or throws an error naming
   * `place`. Returns the form of it that runs on messages.
   */
  prepare(scope: FastifyInstance, place: string): MessageGuard
  /** Called when the guard is given to `addHook` in a watched scope. Throws if it cannot stand in that hook. */
  addedToScope?(scope: FastifyInstance, hook: string): void
}

/** A Fastify hook that can also run on messages. */
export interface Guard {
  readonly [kGuard]: GuardDefinition
}

export function isGuard(hook: unknown): hook is Guard {
  return typeof hook === 'function' && kGuard in hook
}

const guardsByScope = new WeakMap<object, Guard[]>()
const kWatched = Symbol('pergola.watchedForGuards')

/**
 * Records the guards given to `addHook` in this scope and below, and then lets Fastify add them as usual.
 * Fastify has no way to list a scope's hooks, and a guard on a controller must not be skipped for its messages.
 */
export function watchGuards(scope: FastifyInstance): void {
  if (kWatched in scope) return
  const addHook = scope.addHook as (name: string, hook: unknown) => FastifyInstance
  function addHookAndRecordGuard(this: FastifyInstance, name: string, hook: unknown): FastifyInstance {
    if (isGuard(hook)) {
      hook[kGuard].addedToScope?.(this, name)
      guardsByScope.set(this, [...(guardsByScope.get(this) ?? []), hook])
    }
    return addHook.call(this, name, hook)
  }
  Object.assign(scope, { [kWatched]: true, addHook: addHookAndRecordGuard })
}

/** The recorded guards of a scope and its ancestors, outermost first. */
export function guardsOfScope(scope: FastifyInstance): Guard[] {
  const guards: Guard[] = []
  for (let owner: object | null = scope; owner !== null; owner = Object.getPrototypeOf(owner)) {
    guards.unshift(...(guardsByScope.get(owner) ?? []))
  }
  return guards
}
