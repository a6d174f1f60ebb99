/** A number as `sign × 0.digits × 10^point`. It stays text, so a comparison is exact and takes linear time. */
export interface Decimal {
  readonly sign: -1 | 0 | 1
  /** Without leading or trailing zeros. */
  readonly digits: string
  readonly point: number
  /** The digits after the point as written, trailing zeros included, like BigDecimal's scale. */
  readonly scale: number
  /** As written after the `e`. */
  readonly exponent: number
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/

/** Reads a string as `new BigDecimal` does, and a number as the shortest decimal that gives it. */
export function readDecimal(value: unknown): Decimal | undefined {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint') return undefined
  const match = DECIMAL.exec(String(value))
  if (match === null) return undefined
  const [, sign, whole = '', fraction = '', power = '0'] = match
  const written = whole + fraction
  let start = 0
  let end = written.length
  while (start < end && written[start] === '0') start++
  while (end > start && written[end - 1] === '0') end--
  const exponent = Number(power)
  return {
    sign: start === end ? 0 : sign === '-' ? -1 : 1,
    digits: written.slice(start, end),
    point: whole.length - start + exponent,
    scale: fraction.length - exponent,
    exponent,
  }
}

export function compareDecimals(left: Decimal, right: Decimal): number {
  if (left.sign !== right.sign || left.sign === 0) return left.sign - right.sign
  if (left.point !== right.point) return left.point > right.point ? left.sign : -left.sign
  if (left.digits === right.digits) return 0
  return left.digits > right.digits ? left.sign : -left.sign
}
