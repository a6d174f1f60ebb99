import { FormatRegistry } from '@sinclair/typebox'
import { fullFormats } from 'ajv-formats/dist/formats.js'

export type FormatTest = (value: unknown) => boolean

/** The patterns of these formats backtrack, so text far beyond any real value is refused unread. */
const MAX_LENGTHS: Readonly<Record<string, number>> = {
  email: 320,
  url: 2048,
  uri: 65_536,
  'uri-reference': 65_536,
  'uri-template': 65_536,
}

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
  const test = validate instanceof RegExp ? (value: unknown) => validate.test(value as string) : validate
  const maxLength = MAX_LENGTHS[name] ?? Infinity
  return (value) => typeof value !== type || (!((value as string).length > maxLength) && test(value))
}
