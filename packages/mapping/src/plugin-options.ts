import { REGISTER_OPTIONS, refuseUnknownOptions } from '@pergola/core'
import { BadOption } from './errors.js'
import { type MappingMethod, readMethods } from './methods.js'
import { checkEnvelopeOption, type EnvelopeOption } from './results/envelope.js'

export interface MappingPluginOptions {
  /** The `method` of a mapping that gives none. `'ALL'` is Solon's default. Default: `'HTTP'`. */
  defaultMethod?: MappingMethod | readonly MappingMethod[]
  /** Wraps results and errors in `{ status, message, data, timestamp }`, or in what a function makes of that. */
  envelope?: EnvelopeOption
  /** The `propertyName` that @fastify/view was registered with. Default: `'view'`. */
  viewProperty?: string
  /** The names of route options that other plugins read, so that a mapping does not refuse them as unknown. */
  extraRouteOptions?: readonly string[]
}

const PLACE = 'The mapping plugin'
const KNOWN_OPTIONS = ['defaultMethod', 'envelope', 'viewProperty', 'extraRouteOptions', ...REGISTER_OPTIONS]

export function readPluginOptions(
  options: MappingPluginOptions,
  supportedMethods: readonly string[],
): Required<MappingPluginOptions> {
  refuseUnknownOptions('MAPPING', PLACE, options, KNOWN_OPTIONS)
  const { defaultMethod = 'HTTP', envelope = false, viewProperty = 'view', extraRouteOptions = [] } = options
  readMethods(`${PLACE}'s defaultMethod`, defaultMethod, supportedMethods, supportedMethods)
  checkEnvelopeOption(PLACE, envelope)
  if (typeof viewProperty !== 'string') throw new BadOption(PLACE, 'viewProperty', 'must be a string')
  if (!Array.isArray(extraRouteOptions)) throw new BadOption(PLACE, 'extraRouteOptions', 'must be an array of names')
  return { defaultMethod, envelope, viewProperty, extraRouteOptions }
}
