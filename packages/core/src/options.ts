import { defineError } from './errors.js'

/** The part of an error code that names the package. */
export type PluginCode = 'MAPPING' | 'PARAMS' | 'VALIDATION' | 'STOMP' | 'WEED'

/** What `app.register` reads for itself and still hands to the plugin. */
export const REGISTER_OPTIONS: readonly string[] = ['prefix', 'logLevel', 'logSerializers']

/** Throws `PGL_<PLUGIN>_UNKNOWN_OPTION`, so that a typo never leaves a default silently in force. */
export function refuseUnknownOptions(
  plugin: PluginCode,
  place: string,
  options: object,
  known: readonly string[],
): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name))
  if (unknown === undefined) return
  const UnknownOption = defineError<[string, string, string]>(
    `PGL_${plugin}_UNKNOWN_OPTION`,
    '%s: unknown option "%s". The options are: %s',
  )
  throw new UnknownOption(place, unknown, known.join(', '))
}
