import type { FastifyInstance } from 'fastify'
import { patternOfPrefix } from './routing/prefix.js'

const kControllerPattern = Symbol('pergola.mapping.controllerPattern')

/** A controller's whole pattern, and as much of it as Fastify holds as the prefix. */
interface ControllerPattern {
  readonly pattern: string
  readonly prefix: string
}

export function setControllerPattern(scope: FastifyInstance, pattern: string): void {
  scope.decorate<ControllerPattern>(kControllerPattern, { pattern, prefix: scope.prefix })
}

/** The pattern that a scope's mappings stand under: its controllers' paths and Fastify's prefixes. */
export function patternOfScope(scope: FastifyInstance): string {
  const controller = (scope as { [kControllerPattern]?: ControllerPattern })[kControllerPattern]
  if (controller === undefined) return patternOfPrefix(scope.prefix)
  const below = patternOfPrefix(scope.prefix.slice(controller.prefix.length))
  return below === '' ? controller.pattern : `${controller.pattern.replace(/\/$/, '')}/${below.replace(/^\//, '')}`
}
