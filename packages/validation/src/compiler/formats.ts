import { FormatRegistry } from '@sinclair/typebox'
import { fullFormats } from 'ajv-formats/dist/formats.js'

export interface Format {
  readonly type: 'string' | 'number'
  readonly test: (value: never) => boolean
}

/** Some of Ajv's expressions take quadratic time or overflow the stack, so what they are given is bounded. */
const MAX_LENGTHS = new Map([
  ['url', 2048],
  ['email', 2048],
])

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
  const maxLength = MAX_LENGTHS.get(name) ?? Number.POSITIVE_INFINITY
  return { type, test: (text: string) => text.length <= maxLength && validate.test(text) }
}
