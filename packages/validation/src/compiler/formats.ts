import { FormatRegistry } from '@sinclair/typebox'
import { fullFormats } from 'ajv-formats/dist/formats.js'

export interface Format {
  readonly type: 'string' | 'number'
  readonly test: (value: never) => boolean
}

/** Ajv's expression for `url` takes quadratic time: a second for 32 KB. */
const MAX_URL_LENGTH = 2048

/** A format from TypeBox's FormatRegistry, or else the very one that Fastify's Ajv would use. */
export function findFormat(name: string): Format | undefined {
  const registered = FormatRegistry.Get(name)
  if (registered !== undefined) return { type: 'string', test: registered }
  if (!Object.hasOwn(fullFormats, name)) return undefined
  const entry: unknown = fullFormats[name as keyof typeof fullFormats]
  const isDefinition = typeof entry === 'object' && !(entry instanceof RegExp)
  const { type = 'string', validate } = (isDefinition ? entry : { validate: entry }) as {
    type?: Format['type']
    validate: RegExp | Format['test'] | true
  }
  if (validate === true) return { type, test: () => true }
  if (!(validate instanceof RegExp)) return { type, test: validate }
  const maxLength = name === 'url' ? MAX_URL_LENGTH : Number.POSITIVE_INFINITY
  return { type, test: (text: string) => text.length <= maxLength && validate.test(text) }
}
