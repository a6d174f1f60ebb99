import type { Bound } from '../../sql/fragment.js'
import type { Plan } from '../../sql/plan.js'
import { parseInteger, toSqlTimestamp } from '../../sql/values.js'
import { type ColumnReader, convertColumns, type ResultSet } from '../driver.js'
import type { MysqlField } from './protocol.js'

/** Wraps an integer so that mysql2 sends it as a BIGINT. Older releases cannot. */
export type IntegerWrapper = (value: number | bigint) => unknown

const FLOAT = 4
const LONGLONG = 8
const BOUND_LIMIT = /\b(?:LIMIT|OFFSET)\s+(?:\d+\s*,\s*)?\?/i

/** mysql2 sends a number as a DOUBLE, which rounds sums with BIGINT and DECIMAL, and which MySQL 8 refuses in LIMIT. */
export function toMysqlValues(plan: Plan, params: readonly Bound[], asInteger: IntegerWrapper | undefined): unknown[] {
  const wrap = asInteger ?? (BOUND_LIMIT.test(plan.text) ? String : undefined)
  return params.map((value) => {
    if (typeof value === 'number') {
      // Wrapping is slow in mysql2, and a small integer is stored and compared the same as a DOUBLE.
      const isSafeAsDouble = plan.hasOnlyBareValues && (value | 0) === value && !Object.is(value, -0)
      return wrap !== undefined && !isSafeAsDouble && Number.isSafeInteger(value) ? wrap(value) : value
    }
    if (typeof value === 'bigint') return wrap !== undefined && BigInt.asIntN(64, value) === value ? wrap(value) : value
    if (typeof value !== 'object' || value === null || Buffer.isBuffer(value)) return value
    return 'getTime' in value ? toSqlTimestamp(value) : Buffer.from(value.buffer, value.byteOffset, value.byteLength)
  })
}

export function toResultSet(fields: readonly MysqlField[], rows: unknown[][]): ResultSet {
  convertColumns(rows, fields.map(readerOf))
  return { columns: fields.map((field) => field.name), rows }
}

function readerOf({ columnType }: MysqlField): ColumnReader | undefined {
  return columnType === LONGLONG ? readBigInteger : columnType === FLOAT ? readFloat : undefined
}

export function readBigInteger(value: unknown): number | bigint {
  return typeof value === 'string' ? parseInteger(value) : (value as number)
}

/** The shortest decimal for a 32-bit float: 0.1 and not 0.10000000149. */
function readFloat(value: unknown): unknown {
  for (let digits = 6; digits < 10; digits++) {
    const short = Number((value as number).toPrecision(digits))
    if (Math.fround(short) === value) return short
  }
  return value
}
