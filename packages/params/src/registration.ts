import { PluginMissing } from '@pergola/core'
import type { FastifyInstance } from 'fastify'
import { AlreadyRegistered } from './errors.js'
import type { Settings } from './options.js'

const kSettings = Symbol('pergola.params')

export function provideSettings(scope: FastifyInstance, settings: Settings): void {
  if (Object.hasOwn(scope, kSettings)) throw new AlreadyRegistered()
  scope.decorate(kSettings, settings)
}

/** The settings of the nearest registration. */
export function settingsOf(scope: FastifyInstance, place: string): Settings {
  const settings = (scope as { [kSettings]?: Settings })[kSettings]
  if (settings === undefined) throw pluginMissing(place)
  return settings
}

export function pluginMissing(place: string): Error {
  return new PluginMissing(place, 'action()', 'params')
}
