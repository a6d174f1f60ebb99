import { requireInteger, requireOption, requireTypes } from '../option-checks.js'
import type { Settings } from '../settings.js'
import { compareDecimals, type Decimal, readDecimal } from './decimal.js'
import { builtIn, type Constraint, type ConstraintOptions, type Rule } from './rule.js'

type Amount = number | bigint | string

/** Options of `DecimalMin` and `DecimalMax`. */
export interface DecimalOptions extends ConstraintOptions {
  /** Whether the bound itself passes. Default: true. */
  inclusive?: boolean
}

/** Options of `Range`. Both bounds are inclusive. */
export interface RangeOptions extends ConstraintOptions {
  /** Default: 0. */
  min?: Amount
  /** Default: no limit. */
  max?: Amount
}

/** Options of `Digits`. */
export interface DigitsOptions extends ConstraintOptions {
  /** The most digits before the point. */
  integer: number
  /** The most digits after the point. */
  fraction: number
}

/** Must be at least `value`. */
export function Min(value: number | bigint, options: ConstraintOptions = {}): Constraint<Amount> {
  return builtIn('Min', options, [], (place) => ({ ...bound(place, value, 'min', true), args: { value } }))
}

/** Must be at most `value`. */
export function Max(value: number | bigint, options: ConstraintOptions = {}): Constraint<Amount> {
  return builtIn('Max', options, [], (place) => ({ ...bound(place, value, 'max', true), args: { value } }))
}

/** Must be at least, or more than, an exact decimal such as `'0.01'`. */
export function DecimalMin(value: Amount, options: DecimalOptions = {}): Constraint<Amount> {
  return decimalBound('DecimalMin', value, 'min', options)
}

/** Must be at most, or less than, an exact decimal such as `'99.99'`. */
export function DecimalMax(value: Amount, options: DecimalOptions = {}): Constraint<Amount> {
  return decimalBound('DecimalMax', value, 'max', options)
}

/** Must be from `min` to `max`. */
export function Range(options: RangeOptions): Constraint<Amount> {
  return builtIn('Range', options, ['min', 'max'], (place) => {
    const { min = 0, max } = options
    const lower = bound(place, min, 'min', true)
    if (max === undefined) return { ...lower, args: { min }, key: 'Range.min' }
    const upper = bound(place, max, 'max', true)
    requireOption(compareDecimals(readLimit(place, min), readLimit(place, max)) <= 0, place, '"min" is above "max"')
    return {
      ...NUMERIC,
      args: { min, max },
      test: (value: unknown, settings) => lower.test(value, settings) && upper.test(value, settings),
      inline: (variable, type) => {
        const sides = [lower.inline(variable, type), upper.inline(variable, type)]
        return sides.includes(undefined) ? undefined : sides.join(' && ')
      },
      describe: (type) => ({ ...lower.describe(type), ...upper.describe(type) }),
    }
  })
}

/** Must be more than 0. */
export function Positive(options: ConstraintOptions = {}): Constraint<Amount> {
  return builtIn('Positive', options, [], (place) => bound(place, 0, 'min', false))
}

/** Must be 0 or more. */
export function PositiveOrZero(options: ConstraintOptions = {}): Constraint<Amount> {
  return builtIn('PositiveOrZero', options, [], (place) => bound(place, 0, 'min', true))
}

/** Must be less than 0. */
export function Negative(options: ConstraintOptions = {}): Constraint<Amount> {
  return builtIn('Negative', options, [], (place) => bound(place, 0, 'max', false))
}

/** Must be 0 or less. */
export function NegativeOrZero(options: ConstraintOptions = {}): Constraint<Amount> {
  return builtIn('NegativeOrZero', options, [], (place) => bound(place, 0, 'max', true))
}

/** Must be a number other than 0. */
export function NotZero(options: ConstraintOptions = {}): Constraint<Amount> {
  return builtIn('NotZero', options, [], () => ({
    ...NUMERIC,
    test: (value: unknown, settings) =>
      typeof value === 'number' ? value < 0 || value > 0 : Boolean(readAmount(value, settings)?.sign),
  }))
}

/** Must be a finite number, a bigint or a decimal string. */
export function Numeric(options: ConstraintOptions = {}): Constraint<Amount> {
  return builtIn('Numeric', options, [], () => ({
    ...NUMERIC,
    causes: [EXPONENT_OUT_OF_RANGE],
    test: (value: unknown, settings) => Number.isFinite(value) || readAmount(value, settings) !== undefined,
  }))
}

/** Bounds the digits before and after the point. In a string, trailing zeros count. */
export function Digits(options: DigitsOptions): Constraint<Amount> {
  return builtIn('Digits', options, ['integer', 'fraction'], (place) => {
    const { integer, fraction } = options
    requireInteger(place, 'integer', integer)
    requireInteger(place, 'fraction', fraction)
    const test = (value: unknown, settings: Settings) => {
      const decimal = readAmount(value, settings)
      if (decimal === undefined) return false
      // As in BigDecimal, zero has one significant digit.
      return (decimal.sign === 0 ? 1 - decimal.scale : decimal.point) <= integer && decimal.scale <= fraction
    }
    return { ...NUMERIC, args: { integer, fraction }, test }
  })
}

const EXPONENT_OUT_OF_RANGE = {
  key: 'decimal.exponent',
  applies: (value: unknown, settings: Settings) =>
    typeof value === 'string' && Math.abs(readDecimal(value)?.exponent ?? 0) > settings.maxDecimalExponent,
}

const NUMERIC = {
  types: ['number', 'integer', 'bigint', 'string'],
  causes: [
    EXPONENT_OUT_OF_RANGE,
    { key: 'decimal.syntax', applies: (value: unknown) => typeof value === 'string' && !readDecimal(value) },
  ],
} satisfies Partial<Rule>

function readAmount(value: unknown, settings: Settings): Decimal | undefined {
  const decimal = readDecimal(value)
  if (decimal === undefined || typeof value !== 'string') return decimal
  return Math.abs(decimal.exponent) <= settings.maxDecimalExponent ? decimal : undefined
}

function readLimit(place: string, limit: unknown): Decimal {
  const decimal = readDecimal(limit)
  requireOption(decimal !== undefined, place, 'a bound must be a finite number, a bigint or a decimal string')
  return decimal
}

function decimalBound(name: string, value: Amount, side: 'min' | 'max', options: DecimalOptions): Constraint<never> {
  return builtIn(name, options, ['inclusive'], (place) => {
    requireTypes(place, options, { inclusive: 'boolean' })
    const { inclusive = true } = options
    const key = inclusive ? name : `${name}.exclusive`
    return { ...bound(place, value, side, inclusive), args: { value, inclusive }, key }
  })
}

function bound(place: string, limit: Amount, side: 'min' | 'max', inclusive: boolean) {
  const exact = readLimit(place, limit)
  const double = Number(limit)
  // Doubles are ordered like their shortest decimals, so a bound that is one needs no digits compared.
  const isDouble = Number.isFinite(double) && compareDecimals(readLimit(place, double), exact) === 0
  const direction = side === 'min' ? 1 : -1
  const test = (value: unknown, settings: Settings): boolean => {
    let order: number
    if (typeof value === 'number' && isDouble) order = value - double
    else if (typeof value === 'number' && !Number.isFinite(value)) order = value
    else {
      const decimal = readAmount(value, settings)
      if (decimal === undefined) return false
      order = compareDecimals(decimal, exact)
    }
    return order * direction > 0 || (inclusive && order === 0)
  }
  const keyword = inclusive ? `${side}imum` : side === 'min' ? 'exclusiveMinimum' : 'exclusiveMaximum'
  const describe = (type: string | undefined) =>
    isNumberType(type) && Number.isFinite(double) ? { [keyword]: double } : undefined
  const operator = (side === 'min' ? '>' : '<') + (inclusive ? '=' : '')
  const inline = (variable: string, type: string | undefined) =>
    isNumberType(type) && isDouble ? `${variable} ${operator} ${double}` : undefined
  return { ...NUMERIC, test, inline, describe }
}

function isNumberType(type: string | undefined): boolean {
  return type === 'number' || type === 'integer'
}
