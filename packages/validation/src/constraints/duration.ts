import { requireOption, requireTypes } from '../option-checks.js'
import { builtIn, type Constraint, type ConstraintOptions } from './rule.js'

/** Options of `DurationMin` and `DurationMax`. The units add up to the bound. */
export interface DurationOptions extends ConstraintOptions {
  days?: number
  hours?: number
  minutes?: number
  seconds?: number
  millis?: number
  nanos?: number
  /** Whether the bound itself passes. Default: true. */
  inclusive?: boolean
}

/** An ISO 8601 duration such as `PT1H30M`, or milliseconds. */
type Duration = string | number | bigint

/** Must be a duration of at least this length. */
export function DurationMin(options: DurationOptions): Constraint<Duration> {
  return durationBound('DurationMin', options, 1n)
}

/** Must be a duration of at most this length. */
export function DurationMax(options: DurationOptions): Constraint<Duration> {
  return durationBound('DurationMax', options, -1n)
}

const SECOND = 1_000_000_000n
const UNITS = {
  days: { nanos: 86_400n * SECOND, symbol: 'd' },
  hours: { nanos: 3600n * SECOND, symbol: 'h' },
  minutes: { nanos: 60n * SECOND, symbol: 'min' },
  seconds: { nanos: SECOND, symbol: 's' },
  millis: { nanos: 1_000_000n, symbol: 'ms' },
  nanos: { nanos: 1n, symbol: 'ns' },
}
const UNIT_NAMES = Object.keys(UNITS) as (keyof typeof UNITS)[]

function durationBound(name: string, options: DurationOptions, direction: bigint): Constraint<never> {
  return builtIn(name, options, [...UNIT_NAMES, 'inclusive'], (place) => {
    requireTypes(place, options, { inclusive: 'boolean' })
    const { inclusive = true } = options
    const given = UNIT_NAMES.filter((unit) => options[unit] !== undefined).map(
      (unit) => [unit, options[unit] as number] as const,
    )
    for (const [unit, count] of given) requireOption(Number.isSafeInteger(count), place, `"${unit}" must be an integer`)
    const limit = given.reduce((sum, [unit, count]) => sum + BigInt(count) * UNITS[unit].nanos, 0n)
    const duration = given.map(([unit, count]) => `${count} ${UNITS[unit].symbol}`).join(' ') || '0 s'
    return {
      types: ['string', 'number', 'integer', 'bigint'],
      args: { ...Object.fromEntries(given), inclusive, duration },
      key: inclusive ? name : `${name}.exclusive`,
      test: (value: unknown) => {
        const nanos = toNanos(value)
        return nanos !== undefined && ((nanos - limit) * direction > 0n || (inclusive && nanos === limit))
      },
    }
  })
}

// As `Duration.parse`: no years or months, whose length varies.
const COUNT = '([+-]?\\d{1,19})'
const ISO_DURATION = new RegExp(
  `^([+-]?)P(?!$)(?:${COUNT}D)?(?:T(?!$)(?:${COUNT}H)?(?:${COUNT}M)?(?:${COUNT}(?:[.,](\\d{0,9}))?S)?)?$`,
  'i',
)

function toNanos(value: unknown): bigint | undefined {
  if (typeof value === 'bigint') return value * UNITS.millis.nanos
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) return undefined
    return BigInt(Math.trunc(value)) * UNITS.millis.nanos + BigInt(Math.round((value % 1) * 1e6))
  }
  const match = typeof value === 'string' ? ISO_DURATION.exec(value) : null
  if (match === null) return undefined
  const [, sign, days = '0', hours = '0', minutes = '0', seconds = '0', fraction = ''] = match
  const wholeSeconds = ((BigInt(days) * 24n + BigInt(hours)) * 60n + BigInt(minutes)) * 60n + BigInt(seconds)
  const nanos = wholeSeconds * SECOND + BigInt(fraction.padEnd(9, '0')) * (seconds.startsWith('-') ? -1n : 1n)
  return sign === '-' ? -nanos : nanos
}
