/** Ajv's expression for `url` takes quadratic time: a second for 32 KB. */
const MAX_URL_LENGTH = 2048

/** A schema's `format`: the type of value that it judges, and its test for such a value. */
export interface Format {
  readonly type: 'string' | 'number'
  readonly test: (value: never) => boolean
}

/** The format that the application has `registered` with TypeBox, or else the very one that Fastify's Ajv would use. */
export function resolveFormat(
  name: string,
  registered: ((text: string) => boolean) | undefined,
  ajvFormats: Readonly<Record<string, unknown>>,
): Format | undefined {
  if (registered !== undefined) return { type: 'string', test: registered }
  if (!Object.hasOwn(ajvFormats, name)) return undefined
  const entry = ajvFormats[name]
  const isDefinition = typeof entry === 'object' && !(entry instanceof RegExp)
  const { type = 'string', validate } = (isDefinition ? entry : { validate: entry }) as {
    type?: Format['type']
    validate: RegExp | Format['test'] | true
  }
  if (validate === true) return { type, test: () => true }
  if (type === 'number') return { type, test: validate as Format['test'] }
  return { type, test: boundFormatTest(name, validate as RegExp | ((text: string) => boolean)) }
}

/** Makes the test of one of Ajv's string formats safe for text of any length. */
function boundFormatTest(name: string, validate: RegExp | ((text: string) => boolean)): (text: string) => boolean {
  const maxLength = name === 'url' ? MAX_URL_LENGTH : Number.POSITIVE_INFINITY
  const test = validate instanceof RegExp ? (text: string) => validate.test(text) : validate
  return (text) => {
    try {
      return text.length <= maxLength && test(text)
    } catch (error) {
      // Several of the expressions run out of stack on many megabytes.
      if (error instanceof RangeError) return false
      throw error
    }
  }
}
