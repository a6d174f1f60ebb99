import { endianness } from 'node:os'
import { readDate } from '@pergola/core'
import type { Bound } from '../../sql/fragment.js'
import { narrowInteger, toSqlTimestamp } from '../../sql/values.js'
import { type ColumnReader, convertColumns } from '../driver.js'

// Reading a bigint from its two halves takes half the time of `BigInt()`, which calls into V8's runtime.
const int64 = new BigInt64Array(1)
const halves = new Int32Array(int64.buffer)
const [LOW, HIGH] = endianness() === 'LE' ? [0, 1] : [1, 0]

function toBigInt(integer: number): bigint {
  halves[LOW] = integer
  halves[HIGH] = Math.floor(integer / 2 ** 32)
  return int64[0] as bigint
}

export function toSqliteValues(params: readonly Bound[]): unknown[] {
  const values: unknown[] = params.slice()
  for (let index = 0; index < params.length; index++) {
    const value = params[index] as Bound
    if (typeof value !== 'string') values[index] = toSqliteValue(value)
  }
  return values
}

function toSqliteValue(value: Bound): unknown {
  // A number binds as REAL, which a TEXT column would store as '5.0'.
  if (typeof value === 'number') return Number.isSafeInteger(value) ? toBigInt(value) : value
  if (typeof value === 'boolean') return value ? 1n : 0n
  return typeof value === 'object' && value !== null && 'getTime' in value ? toSqlTimestamp(value) : value
}

export function convertSqliteRows(rows: unknown[][], readers: readonly (ColumnReader | undefined)[]): unknown[][] {
  for (const row of rows) {
    for (let index = 0; index < row.length; index++) {
      const value = row[index]
      if (typeof value === 'bigint') row[index] = narrowInteger(value)
      else if (value instanceof Uint8Array && !Buffer.isBuffer(value)) {
        row[index] = Buffer.from(value.buffer, value.byteOffset, value.byteLength)
      }
    }
  }
  convertColumns(rows, readers)
  return rows
}

/**
 * SQLite has no timestamp, decimal or JSON type, so a column's declared type says how the other databases would give
 * it. A value that does not fit the declaration comes back as stored.
 */
export function readerOfDeclaredType(type: string | null): ColumnReader | undefined {
  if (type === null) return undefined
  if (/^(?:DATETIME|TIMESTAMP)/i.test(type)) return readTimestamp
  if (/^DATE$/i.test(type)) return readDay
  if (/^JSONB?$/i.test(type)) return readJson
  const decimal = /^(?:DECIMAL|NUMERIC)\s*(?:\(\s*\d+\s*(?:,\s*(\d{1,2})\s*)?\))?$/i.exec(type)
  return decimal === null ? undefined : (value) => readDecimal(value, Number(decimal[1] ?? 0))
}

function readTimestamp(value: unknown): unknown {
  return typeof value === 'string' ? (readDate(value) ?? value) : value
}

function readDay(value: unknown): unknown {
  return typeof value === 'string' && /^\d{4}-\d\d-\d\d \d\d:/.test(value) ? value.slice(0, 10) : value
}

function readJson(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value
  } catch {
    return value
  }
}

function readDecimal(value: unknown, scale: number): unknown {
  if (typeof value !== 'number' && typeof value !== 'bigint') return value
  // 15 digits are all that a REAL holds; the rest is the noise of binary arithmetic.
  const isInteger = typeof value === 'bigint' || Number.isInteger(value)
  const digits = String(isInteger ? value : Number(value.toPrecision(15)))
  if (digits.includes('e')) return scale > 0 && Math.abs(Number(value)) < 1 ? Number(value).toFixed(scale) : digits
  const [whole, fraction = ''] = digits.split('.')
  return scale === 0 ? digits : `${whole}.${fraction.padEnd(scale, '0')}`
}
