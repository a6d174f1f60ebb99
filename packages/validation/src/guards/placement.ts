import { describeRoute, type Guard, guardsOfScope, isGuard, kGuard, REQUEST_HOOKS } from '@pergola/core'
import type { FastifyInstance, RouteOptions } from 'fastify'
import { GuardTooEarly } from '../errors.js'
import { renderRefusals } from '../plugin/refusal.js'
import { releaseOnError } from './releases.js'

const bodyReaders = new WeakSet<Guard>()
/** A scope's guard also covers the routes that were declared before it, in that scope and below. */
const routesUnder = new WeakMap<object, RouteOptions[]>()

export function markAsBodyReader(guard: Guard): void {
  bodyReaders.add(guard)
}

/** Checks where a route's guards stand, and gives a guarded route the hooks that a failure needs. */
export function adoptRouteGuards(scope: FastifyInstance, route: RouteOptions): void {
  let isGuarded = guardsOfScope(scope).length > 0
  for (const hookName of REQUEST_HOOKS) {
    for (const guard of ([route[hookName]].flat() as unknown[]).filter(isGuard)) {
      requireBodyRead(guard, hookName, describeRoute(route))
      isGuarded = true
    }
  }
  if (isGuarded) addFailureHooks(route)
  else rememberRoute(scope, route)
}

export function adoptScopeGuard(scope: FastifyInstance, guard: Guard, hookName: string): void {
  requireBodyRead(guard, hookName, `The scope "${scope.prefix || '/'}"`)
  for (const route of routesUnder.get(scope) ?? []) addFailureHooks(route)
  routesUnder.delete(scope)
}

function rememberRoute(scope: FastifyInstance, route: RouteOptions): void {
  for (let owner: object = scope; 'addHook' in owner; owner = Object.getPrototypeOf(owner)) {
    const routes = routesUnder.get(owner) ?? []
    routes.push(route)
    routesUnder.set(owner, routes)
  }
}

function addFailureHooks(route: RouteOptions): void {
  renderRefusals(route)
  const onError = [route.onError ?? []].flat()
  if (!onError.includes(releaseOnError)) route.onError = [...onError, releaseOnError]
}

function requireBodyRead(guard: Guard, hookName: string, place: string): void {
  const isEarly = hookName === 'onRequest' || hookName === 'preParsing'
  if (isEarly && bodyReaders.has(guard)) throw new GuardTooEarly(place, guard[kGuard].name, hookName)
}
