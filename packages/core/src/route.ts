import type { FastifyInstance, RouteOptions } from 'fastify'
import { guardsOfScope, isGuard, kGuard } from './guard.js'

export const kMappedRoute: unique symbol = Symbol.for('pergola.mappedRoute')

/** What the mapping plugin puts in a route's options for the others, since the route's `url` may not show it. */
export interface MappedRoute {
  /** The pattern as written, under its prefixes. */
  readonly pattern: string
  /** The keys of `request.params`. */
  readonly variables: readonly string[]
  readonly multipart: boolean | undefined
}

export function mappedRouteOf(route: object): MappedRoute | undefined {
  return (route as { [kMappedRoute]?: MappedRoute })[kMappedRoute]
}

/** Names a route in an error message, as in `POST /user/{id}`. */
export function describeRoute(route: Pick<RouteOptions, 'method' | 'url'>): string {
  return `${[route.method].flat().join(',')} ${mappedRouteOf(route)?.pattern ?? route.url}`
}

/** The hooks that run before a handler, in order: the ones in which a guard can stand. */
export const REQUEST_HOOKS = ['onRequest', 'preParsing', 'preValidation', 'preHandler'] as const

/** Throws if a guard on the route or its scope cannot work there. Call it once every plugin has loaded. */
export function checkRouteGuards(scope: FastifyInstance, route: RouteOptions): void {
  const routeHooks = REQUEST_HOOKS.flatMap((name): unknown[] => [route[name] ?? []].flat())
  for (const guard of [...guardsOfScope(scope), ...routeHooks.filter(isGuard)]) {
    guard[kGuard].prepare(scope, describeRoute(route))
  }
}

/** Adds a hook from `onRoute`, and keeps it behind any that the `onRoute` hooks of later plugins add to the route. */
export function addLastRouteHook(
  scope: FastifyInstance,
  route: RouteOptions,
  name: (typeof REQUEST_HOOKS)[number],
  hook: (...args: never[]) => unknown,
): void {
  const moveToEnd = (): void => {
    const others = [route[name] ?? []].flat().filter((other) => other !== hook)
    Object.assign(route, { [name]: [...others, hook] })
  }
  moveToEnd()
  scope.after(moveToEnd)
}
