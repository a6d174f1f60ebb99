import { types } from 'node:util'
import { BadValue, UndefinedValue } from '../errors.js'
import type { Bound } from './fragment.js'

/** Checks a value and gives the form to bind. What would be stored as something else is refused. */
export function toBound(value: unknown): Bound {
  switch (typeof value) {
    case 'string':
    case 'boolean':
    case 'bigint':
      return value
    case 'number':
      if (!Number.isFinite(value)) throw new BadValue('NaN or an infinite number')
      return value
    case 'object':
      return value === null ? null : objectToBound(value)
    case 'undefined':
      throw new UndefinedValue('A bound value')
    default:
      throw new BadValue(`a ${typeof value}`)
  }
}

function objectToBound(value: object): Bound {
  if (types.isUint8Array(value)) return value
  if (types.isDate(value)) {
    if (Number.isNaN(value.getTime())) throw new BadValue('an invalid Date')
    return value
  }
  const { toJSON } = value as { toJSON?: unknown }
  const json: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value
  // A decimal or URL class gives its text, which must not gain JSON's quotes.
  if (typeof json !== 'object') return toBound(json)
  const kind = Object.prototype.toString.call(json).slice(8, -1)
  if (kind !== 'Object' && kind !== 'Array') throw new BadValue(`a ${kind}, which has no JSON form`)
  try {
    return JSON.stringify(json)
  } catch (cause) {
    throw new BadValue('an object that has no JSON form', { cause })
  }
}

/** The items of an array, Set or other iterable. Text and bytes are single values, so they are refused. */
export function toList(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value
  if (value === undefined) throw new UndefinedValue('A list')
  if (typeof value === 'object' && value !== null && Symbol.iterator in value && !types.isUint8Array(value)) {
    return [...(value as Iterable<unknown>)]
  }
  throw new BadValue('a single value where a list is expected')
}

/** `2026-01-02 03:04:05.678` in UTC, which sorts and compares with what CURRENT_TIMESTAMP writes. */
export function toSqlTimestamp(date: Date): string {
  return date
    .toISOString()
    .replace('T', ' ')
    .replace(/(?:\.000)?Z$/, '')
}

/** A number where that is exact, else the bigint. */
export function narrowInteger(value: bigint): number | bigint {
  const number = Number(value)
  return Number.isSafeInteger(number) ? number : value
}

export function parseInteger(digits: string): number | bigint {
  const number = Number(digits)
  return Number.isSafeInteger(number) ? number : BigInt(digits)
}
