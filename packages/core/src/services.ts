import type { FastifyInstance } from 'fastify'
import type { ValidationService } from './constraints.js'
import { defineError } from './errors.js'
import type { MessageEndpoint } from './message-route.js'

/** What the plugins offer each other, by package name. Each is a decorator, so Fastify's encapsulation scopes it. */
export interface Services {
  validation: ValidationService
  stomp: MessageEndpoint
}

const DECORATORS: Record<keyof Services, symbol> = {
  validation: Symbol.for('pergola.validation'),
  stomp: Symbol.for('pergola.stomp'),
}

export const PluginMissing = defineError<[place: string, what: string, plugin: string]>(
  'PGL_CORE_PLUGIN_MISSING',
  '%s uses %s, but the %s plugin is not registered in its scope. Call `await app.register(…)` with it before the route',
)

export function provideService<Name extends keyof Services>(
  scope: FastifyInstance,
  name: Name,
  service: Services[Name],
): void {
  scope.decorate<unknown>(DECORATORS[name], service)
}

/** The nearest registration. Ask once every plugin has loaded (`onReady`), so that their order does not matter. */
export function findService<Name extends keyof Services>(
  scope: FastifyInstance,
  name: Name,
): Services[Name] | undefined {
  return (scope as unknown as Record<symbol, Services[Name] | undefined>)[DECORATORS[name]]
}

/** As `findService`, but fails closed, naming the place and what it uses. */
export function requireService<Name extends keyof Services>(
  scope: FastifyInstance,
  name: Name,
  place: string,
  what: string,
): Services[Name] {
  const service = findService(scope, name)
  if (service === undefined) throw new PluginMissing(place, what, name)
  return service
}
