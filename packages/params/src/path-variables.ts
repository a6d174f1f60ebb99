import { mappedRouteOf } from '@pergola/core'
import type { RouteOptions } from 'fastify'

/** The keys of `request.params`. */
export function pathVariablesOf(route: RouteOptions): readonly string[] {
  const mapped = mappedRouteOf(route)
  if (mapped !== undefined) return mapped.variables
  const named = [...route.url.replaceAll('::', '').matchAll(/:([^/(.\-?]+)/g)].map((match) => match[1] as string)
  return route.url.endsWith('*') ? [...named, '*'] : named
}
