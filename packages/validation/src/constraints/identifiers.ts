import { isRecord, requireChoice, requireOption, requireTypes } from '../option-checks.js'
import { mod10Digit, mod11 } from './check-digits.js'
import { builtIn, type Constraint, type ConstraintOptions, TEXT } from './rule.js'

/** Options of `EAN`. */
export interface EANOptions extends ConstraintOptions {
  /** Default: `'EAN13'`. */
  type?: 'EAN13' | 'EAN8'
}

/** Must be a barcode number with a correct check digit. */
export function EAN(options: EANOptions = {}): Constraint<string> {
  return builtIn('EAN', options, ['type'], (place) => {
    const { type = 'EAN13' } = options
    requireChoice(place, 'type', type, ['EAN13', 'EAN8'])
    const length = type === 'EAN8' ? 8 : 13
    return { types: TEXT, args: { type }, test: (value: unknown) => typeof value === 'string' && isEan(value, length) }
  })
}

/** Options of `ISBN`. */
export interface ISBNOptions extends ConstraintOptions {
  /** Default: `'ISBN_13'`. */
  type?: 'ISBN_13' | 'ISBN_10' | 'ANY'
}

/** Must be an ISBN with a correct check digit. Separators are ignored. */
export function ISBN(options: ISBNOptions = {}): Constraint<string> {
  return builtIn('ISBN', options, ['type'], (place) => {
    const { type = 'ISBN_13' } = options
    requireChoice(place, 'type', type, ['ISBN_13', 'ISBN_10', 'ANY'])
    const test = (value: unknown) => {
      if (typeof value !== 'string') return false
      const digits = value.replace(/[^\dX]+/g, '')
      return (type !== 'ISBN_10' && isEan(digits, 13)) || (type !== 'ISBN_13' && isIsbn10(digits))
    }
    return { types: TEXT, args: { type }, test }
  })
}

function isEan(text: string, length: number): boolean {
  return text.length === length && !/\D/.test(text) && mod10Digit(text.slice(0, -1)) === text.at(-1)
}

function isIsbn10(text: string): boolean {
  return /^\d{9}[\dX]$/.test(text) && '0123456789X0'[mod11(text.slice(0, -1))] === text.at(-1)
}

/** Options of `UUID`. */
export interface UUIDOptions extends ConstraintOptions {
  /** Default: false. */
  allowEmpty?: boolean
  /** Whether the UUID of all zeros passes. Default: true. */
  allowNil?: boolean
  /** Default: 1 to 8. */
  version?: readonly number[]
  /** 0 is NCS, 1 is RFC 9562 and 2 is Microsoft. Default: all three. */
  variant?: readonly number[]
  /** Default: `'LOWER_CASE'`. */
  letterCase?: 'LOWER_CASE' | 'UPPER_CASE' | 'INSENSITIVE'
}

const NIL_UUID = '00000000-0000-0000-0000-000000000000'
const VARIANT_DIGITS = ['0-7', '89ab', 'cd']

/** Must be a UUID in its usual form with hyphens. */
export function UUID(options: UUIDOptions = {}): Constraint<string> {
  return builtIn('UUID', options, ['allowEmpty', 'allowNil', 'version', 'variant', 'letterCase'], (place) => {
    const { allowEmpty = false, allowNil = true, letterCase = 'LOWER_CASE' } = options
    const { version = [1, 2, 3, 4, 5, 6, 7, 8], variant = [0, 1, 2] } = options
    requireTypes(place, options, { allowEmpty: 'boolean', allowNil: 'boolean' })
    requireChoice(place, 'letterCase', letterCase, ['LOWER_CASE', 'UPPER_CASE', 'INSENSITIVE'])
    requireOption(isListWithin(version, 1, 15), place, '"version" must list numbers from 1 to 15')
    requireOption(isListWithin(variant, 0, 2), place, '"variant" must list numbers from 0 to 2')
    const versions = version.map((number) => number.toString(16)).join('')
    const variants = variant.map((number) => VARIANT_DIGITS[number]).join('')
    const hex = '[0-9a-f]'
    const source = `^${hex}{8}-${hex}{4}-[${versions}]${hex}{3}-[${variants}]${hex}{3}-${hex}{12}$`
    const anyCase = new RegExp(source, 'i')
    const form = { LOWER_CASE: new RegExp(source), UPPER_CASE: new RegExp(source.toUpperCase()), INSENSITIVE: anyCase }[
      letterCase
    ]
    const wrongCase = letterCase === 'UPPER_CASE' ? 'UUID.upperCase' : 'UUID.lowerCase'
    return {
      types: TEXT,
      test: (value: unknown) =>
        typeof value === 'string' && (value === '' ? allowEmpty : value === NIL_UUID ? allowNil : form.test(value)),
      causes: [{ key: wrongCase, applies: (value: unknown) => typeof value === 'string' && anyCase.test(value) }],
      describe: () => ({ format: 'uuid' }),
    }
  })
}

function isListWithin(list: unknown, least: number, most: number): boolean {
  return Array.isArray(list) && list.length > 0 && list.every((n) => Number.isInteger(n) && n >= least && n <= most)
}

/** Must be an ISO 4217 code, or one of `codes`. An amount such as `{ amount, currency }` is judged by its currency. */
export function Currency(options?: ConstraintOptions): Constraint<string | object>
export function Currency(codes: readonly string[], options?: ConstraintOptions): Constraint<string | object>
export function Currency(first?: readonly string[] | ConstraintOptions, second?: ConstraintOptions): Constraint<never> {
  const codes: string[] | undefined = Array.isArray(first) ? [...first] : undefined
  const options = codes === undefined ? (first as ConstraintOptions | undefined) : second
  return builtIn('Currency', options ?? {}, [], (place) => {
    const areCodes = codes === undefined || (codes.length > 0 && codes.every((code) => /^[A-Z]{3}$/.test(code)))
    requireOption(areCodes, place, 'each currency must be a code of three capitals, such as EUR')
    const allowed = new Set<unknown>(codes ?? Intl.supportedValuesOf('currency'))
    return {
      types: ['string', 'object'],
      args: { value: codes },
      key: codes === undefined ? 'Currency' : 'Currency.listed',
      test: (value: unknown) => allowed.has(isRecord(value) ? value.currency : value),
      describe: (type) => (type !== 'string' ? undefined : codes ? { enum: codes } : { pattern: '^[A-Z]{3}$' }),
    }
  })
}
