import { boundFormatTest } from '@pergola/core'
import { FormatRegistry } from '@sinclair/typebox'
import { fullFormats } from 'ajv-formats/dist/formats.js'

export interface Format {
  readonly type: 'string' | 'number'
  readonly test: (value: never) => boolean
}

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
  if (type === 'number') return { type, test: validate as Format['test'] }
  return { type, test: boundFormatTest(name, validate as RegExp | ((text: string) => boolean)) }
}
