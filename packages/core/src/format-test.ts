/** Ajv's expression for `url` takes quadratic time: a second for 32 KB. */
const MAX_URL_LENGTH = 2048

/** Makes the test of one of Ajv's string formats safe for text of any length. */
export function boundFormatTest(
  name: string,
  validate: RegExp | ((text: string) => boolean),
): (text: string) => boolean {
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
