import { requireChoice, requireInteger, requireOption, requireTypes } from '../option-checks.js'
import { builtIn, type Constraint, type ConstraintOptions, type Rule, TEXT } from './rule.js'

/** Where the digits are. Indexes count every character, before any are ignored. */
export interface CheckDigitOptions extends ConstraintOptions {
  /** The first position of the payload. Default: 0. */
  startIndex?: number
  /** The check digit's position or, with `checkDigitIndex`, the payload's last. Default: the last character. */
  endIndex?: number
  /** The position of a check digit that does not follow the payload. */
  checkDigitIndex?: number
  /** Skip separators in the payload. Default: true, but false for `Mod11Check` and `CreditCardNumber`. */
  ignoreNonDigitCharacters?: boolean
}

/** Options of `Mod10Check`. */
export interface Mod10Options extends CheckDigitOptions {
  /** For the payload's last digit and every second one before it. Default: 3. */
  multiplier?: number
  /** For the others. Default: 1. */
  weight?: number
}

/** Options of `Mod11Check`. */
export interface Mod11Options extends CheckDigitOptions {
  /** The largest weight, after which they start again at 2. Default: no limit. */
  threshold?: number
  /** Default: `'X'`. */
  treatCheck10As?: string
  /** Default: `'0'`. */
  treatCheck11As?: string
  /** The direction in which the weights rise. Default: `'RIGHT_TO_LEFT'`. */
  processingDirection?: 'RIGHT_TO_LEFT' | 'LEFT_TO_RIGHT'
}

const POSITIONS = ['startIndex', 'endIndex', 'checkDigitIndex', 'ignoreNonDigitCharacters']

/** Must have a correct Luhn check digit. */
export function LuhnCheck(options: CheckDigitOptions = {}): Constraint<string> {
  return builtIn('LuhnCheck', options, POSITIONS, (place) => checkDigitRule(place, options, true, luhnDigit))
}

/** Must pass the Luhn check. That catches typing errors; it does not say that the card exists. */
export function CreditCardNumber(options: CheckDigitOptions = {}): Constraint<string> {
  return builtIn('CreditCardNumber', options, POSITIONS, (place) => checkDigitRule(place, options, false, luhnDigit))
}

/** Must have a correct modulo 10 check digit. */
export function Mod10Check(options: Mod10Options = {}): Constraint<string> {
  return builtIn('Mod10Check', options, [...POSITIONS, 'multiplier', 'weight'], (place) => {
    const { multiplier = 3, weight = 1 } = options
    requireInteger(place, 'multiplier', multiplier)
    requireInteger(place, 'weight', weight)
    return checkDigitRule(place, options, true, (payload) => mod10Digit(payload, multiplier, weight))
  })
}

/** Must have a correct modulo 11 check digit. */
export function Mod11Check(options: Mod11Options = {}): Constraint<string> {
  const own = ['threshold', 'treatCheck10As', 'treatCheck11As', 'processingDirection']
  return builtIn('Mod11Check', options, [...POSITIONS, ...own], (place) => {
    const { threshold = Number.MAX_SAFE_INTEGER, treatCheck10As = 'X', treatCheck11As = '0' } = options
    const { processingDirection = 'RIGHT_TO_LEFT' } = options
    requireInteger(place, 'threshold', threshold, 2)
    requireChoice(place, 'processingDirection', processingDirection, ['RIGHT_TO_LEFT', 'LEFT_TO_RIGHT'])
    for (const [name, character] of Object.entries({ treatCheck10As, treatCheck11As })) {
      requireOption(typeof character === 'string' && character.length === 1, place, `"${name}" must be one character`)
    }
    return checkDigitRule(place, options, false, (payload) => {
      const check = mod11(payload, threshold, processingDirection === 'LEFT_TO_RIGHT')
      return check === 10 ? treatCheck10As : check === 11 ? treatCheck11As : String(check)
    })
  })
}

function checkDigitRule(
  place: string,
  options: CheckDigitOptions,
  ignoresByDefault: boolean,
  digitFor: (payload: string) => string,
): Partial<Rule> {
  const { startIndex = 0, endIndex, checkDigitIndex, ignoreNonDigitCharacters = ignoresByDefault } = options
  requireTypes(place, options, { ignoreNonDigitCharacters: 'boolean' })
  requireInteger(place, 'startIndex', startIndex)
  if (endIndex !== undefined) requireInteger(place, 'endIndex', endIndex, startIndex)
  if (checkDigitIndex !== undefined) {
    requireInteger(place, 'checkDigitIndex', checkDigitIndex)
    const isOutside = checkDigitIndex < startIndex || checkDigitIndex >= (endIndex ?? Number.POSITIVE_INFINITY)
    requireOption(isOutside, place, '"checkDigitIndex" must be outside the range from "startIndex" to "endIndex"')
  }
  const test = (value: unknown) => {
    if (typeof value !== 'string') return false
    const last = endIndex ?? value.length - 1
    if (last < startIndex || last >= value.length) return false
    const written = value.slice(startIndex, checkDigitIndex === undefined ? last : last + 1)
    const payload = ignoreNonDigitCharacters ? written.replace(/\D+/g, '') : written
    return !/\D/.test(payload) && digitFor(payload) === value[checkDigitIndex ?? last]
  }
  return { types: TEXT, test }
}

/** Adds up what `weigh` makes of each digit and its distance from the right end. */
function sumDigits(payload: string, weigh: (digit: number, fromRight: number) => number): number {
  let sum = 0
  for (let index = 0; index < payload.length; index++) {
    sum += weigh(payload.charCodeAt(index) - 0x30, payload.length - 1 - index)
  }
  return sum
}

function luhnDigit(payload: string): string {
  const sum = sumDigits(payload, (digit, fromRight) => (fromRight % 2 === 1 ? digit : digit * 2 - (digit > 4 ? 9 : 0)))
  return String((10 - (sum % 10)) % 10)
}

export function mod10Digit(payload: string, multiplier = 3, weight = 1): string {
  const sum = sumDigits(payload, (digit, fromRight) => digit * (fromRight % 2 === 0 ? multiplier : weight))
  return String((10 - (sum % 10)) % 10)
}

/** From 1 to 11. */
export function mod11(payload: string, threshold = Number.MAX_SAFE_INTEGER, fromLeft = false): number {
  const sum = sumDigits(payload, (digit, fromRight) => {
    const position = fromLeft ? payload.length - 1 - fromRight : fromRight
    return digit * (2 + (position % (threshold - 1)))
  })
  return 11 - (sum % 11)
}
