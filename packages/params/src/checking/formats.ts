import { boundFormatTest } from '@pergola/core'
import { FormatRegistry } from '@sinclair/typebox'
import { fullFormats } from 'ajv-formats/dist/formats.js'

export type FormatTest = (value: unknown) => boolean

/** A format given to TypeBox's registry, or else one of those that Fastify's Ajv knows. */
export function findFormat(name: string): FormatTest | undefined {
  const registered = FormatRegistry.Get(name)
  if (registered !== undefined) return (value) => typeof value !== 'string' || registered(value)
  if (!Object.hasOwn(fullFormats, name)) return undefined

  const format: unknown = fullFormats[name as keyof typeof fullFormats]
  if (format === true) return () => true
  const isDefinition = typeof format === 'object' && !(format instanceof RegExp)
  const { type = 'string', validate } = (isDefinition ? format : { validate: format }) as {
    type?: string
    validate: RegExp | FormatTest
  }
  const test = (type === 'string' ? boundFormatTest(name, validate) : validate) as FormatTest
  return (value) => typeof value !== type || test(value)
}
