import { INEXACT_NUMBER, readBigInt, readBoolean, readDate, readInteger, readNumber } from '@pergola/core'
import type { Shape } from '../schema/shape.js'

/**
 * Converts a value that is present. Gives `undefined` if it counts as absent, and leaves as it came what it cannot
 * convert, for the check to report. `isText` tells a form, query string or header from JSON.
 */
export type Converter = (value: unknown, isText: boolean) => unknown

export function isBlank(value: unknown): boolean {
  return typeof value === 'string' && value.trim() === ''
}

/** A key that is repeated with one value is that value. With several values it is left for the check to refuse. */
function singleOf(value: unknown, isText: boolean): unknown {
  if (!isText || !Array.isArray(value)) return value
  const filled = value.filter((item) => item !== '')
  return filled.every((item) => item === filled[0]) ? (filled[0] ?? '') : value
}

function scalar(fromText: (text: string) => unknown, fromNumber?: (value: number) => unknown): Converter {
  return (given, isText) => {
    const value = singleOf(given, isText)
    if (typeof value === 'string') return fromText(value) ?? (isBlank(value) ? undefined : value)
    return typeof value === 'number' ? (fromNumber?.(value) ?? value) : value
  }
}

/** JSON.parse has already rounded such a number, so its digits are not the client's. */
function isRounded(value: number): boolean {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER
}

function convertString(given: unknown, isText: boolean): unknown {
  const value = singleOf(given, isText)
  if (typeof value === 'number') return isRounded(value) ? INEXACT_NUMBER : String(value)
  return typeof value === 'boolean' || typeof value === 'bigint' ? String(value) : value
}

function bigIntOf(value: number): unknown {
  if (isRounded(value)) return INEXACT_NUMBER
  return Number.isInteger(value) ? BigInt(value) : undefined
}

const keep = scalar(() => undefined)

const CONVERTERS: Partial<Record<Shape['kind'], Converter>> = {
  string: convertString,
  integer: scalar(readInteger, (value) => (isRounded(value) ? INEXACT_NUMBER : value)),
  number: scalar(readNumber),
  bigint: scalar(readBigInt, bigIntOf),
  boolean: scalar(readBoolean, (value) => readBoolean(String(value))),
  date: scalar(readDate, (value) => readDate(String(value))),
}

export function scalarConverterOf(shape: Shape): Converter {
  return shape.kind === 'literal' ? literalConverter(shape.values) : (CONVERTERS[shape.kind] ?? keep)
}

function literalConverter(values: readonly unknown[]): Converter {
  const allowed = new Set(values)
  return (given, isText) => {
    const value = singleOf(given, isText)
    if (allowed.has(value) || typeof value === 'object') return value
    const text = String(value).trim()
    if (text === '') return undefined
    return [text, readNumber(text), readBoolean(text)].find((reading) => allowed.has(reading)) ?? value
  }
}
