import { compilePathPattern, describeRoute, joinPathPatterns, mappedRouteOf } from '@pergola/core'
import type { FastifyInstance } from 'fastify'
import { hasMappings } from './decorators/metadata.js'
import { readController } from './decorators/read-controller.js'
import { BadPrefix, BadTarget } from './errors.js'
import type { Registration } from './registration.js'
import { isGated } from './routing/gates.js'
import { patternOfPrefix } from './routing/prefix.js'
import { plainUrlOf } from './routing/router-urls.js'
import { segmentsOf } from './routing/segments.js'
import { patternOfScope, setControllerPattern } from './scope-pattern.js'

type Fill = (scope: FastifyInstance) => unknown

/** `app.controller([path], function or decorated instance)`. */
export function addController(
  parent: FastifyInstance,
  registration: Registration,
  path: string,
  target: unknown,
): FastifyInstance {
  if (typeof target === 'function') {
    if (hasMappings(target)) throw new BadTarget(target.name, `give app.controller an instance: new ${target.name}()`)
    return registerScope(parent, path, `controller ${path}`, target as Fill)
  }
  if (typeof target !== 'object' || target === null) {
    throw new BadTarget(`The controller ${path}`, 'give app.controller a function or an instance of a decorated class')
  }
  const controller = readController(target, registration.options.defaultMethod)
  const ownPath = path === '' ? controller.path : joinPathPatterns(path, controller.path)
  return registerScope(parent, ownPath, controller.name, (scope) => {
    for (const mapping of controller.mappings) registration.declare(scope, mapping)
  })
}

function registerScope(parent: FastifyInstance, path: string, name: string, fill: Fill): FastifyInstance {
  const outer = patternOfScope(parent)
  const pattern = path === '' ? outer : joinPathPatterns(outer, path)
  const prefix = prefixFor(parent, outer, path)

  async function controller(scope: FastifyInstance): Promise<void> {
    setControllerPattern(scope, pattern)
    if (prefix === undefined) refusePlainRoutes(scope, pattern)
    const result = fill(scope)
    if (result instanceof Promise) await result
  }
  Object.defineProperty(controller, 'name', { value: name })
  return parent.register(controller, { prefix: prefix ?? '' })
}

/** The controller's path as a Fastify prefix, if it can be one. */
function prefixFor(parent: FastifyInstance, outer: string, path: string): string | undefined {
  if (outer.replace(/\/$/, '') !== patternOfPrefix(parent.prefix).replace(/\/$/, '')) return undefined
  const own = joinPathPatterns('', path).replace(/\/$/, '')
  if (own === '') return ''
  const segments = segmentsOf(compilePathPattern(own).tokens)
  const fits = segments.length > 0 && segments.every(({ kind }) => kind === 'literal' || kind === 'variable')
  return fits ? plainUrlOf(segments) : undefined
}

/** Without a prefix, a plain route would silently land outside its controller's path. */
function refusePlainRoutes(scope: FastifyInstance, pattern: string): void {
  scope.addHook('onRoute', (route) => {
    if (mappedRouteOf(route) === undefined && !isGated(route)) throw new BadPrefix(describeRoute(route), pattern)
  })
}
