// Actions and plain validated routes read text by the same rules. Each reader gives `undefined` for text it refuses.

/** Stands in for an integer that a double cannot hold exactly, so that the violation can say so. */
export const INEXACT_NUMBER: unique symbol = Symbol.for('pergola.inexactNumber')

/** Turning digits into a bigint takes more than linear time, so their count is bounded. */
const MAX_BIGINT_DIGITS = 1000

const INTEGER = /^[+-]?\d+$/
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/
const BOOLEANS = new Map([
  ...['true', '1', 'on', 'yes'].map((word) => [word, true] as const),
  ...['false', '0', 'off', 'no'].map((word) => [word, false] as const),
])

export function readInteger(text: string): number | typeof INEXACT_NUMBER | undefined {
  const plain = readShortDigits(text)
  if (plain !== undefined) return plain
  if (!INTEGER.test(text.trim())) return undefined
  // Adding zero turns -0 into 0.
  const value = Number(text) + 0
  return Number.isSafeInteger(value) ? value : INEXACT_NUMBER
}

/** The usual id or page number, without a regular expression. */
function readShortDigits(text: string): number | undefined {
  if (text.length === 0 || text.length > 9) return undefined
  let value = 0
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48
    if (digit < 0 || digit > 9) return undefined
    value = value * 10 + digit
  }
  return value
}

export function readNumber(text: string): number | undefined {
  if (!DECIMAL.test(text.trim())) return undefined
  const value = Number(text)
  return Number.isFinite(value) ? value : undefined
}

export function readBigInt(text: string): bigint | undefined {
  const digits = text.trim()
  return digits.length <= MAX_BIGINT_DIGITS && INTEGER.test(digits) ? BigInt(digits) : undefined
}

export function readBoolean(text: string): boolean | undefined {
  return BOOLEANS.get(text.trim().toLowerCase())
}
