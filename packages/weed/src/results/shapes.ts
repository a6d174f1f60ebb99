import type { ResultSet } from '../drivers/driver.js'
import type { Names } from '../sql/names.js'
import { convertValue, kindOfExample } from './convert.js'
import { DataItem } from './data-item.js'
import { DataList } from './data-list.js'
import { entityReader, type RowType } from './row-type.js'
import { propertyNames, type Row, requireColumn, toRow } from './rows.js'
import { Variate } from './variate.js'

/** One way to read a result. A cache keeps what `extract` gives, so that must be plain data. */
export interface Shape<Result, Data = unknown> {
  /** Part of the cache key. */
  readonly id: string
  extract(set: ResultSet, names: Names): Data
  finish(data: Data): Result
}

const same = <Value>(value: Value): Value => value
const firstValue = ({ rows }: ResultSet): unknown => rows[0]?.[0]

export const COUNT: Shape<number, number> = {
  id: 'count',
  extract: (set) => Number(convertValue(firstValue(set) ?? 0, 'integer', set.columns[0] ?? '')),
  finish: same,
}

export const VALUE: Shape<unknown> = { id: 'value', extract: firstValue, finish: same }

export function valueOr(fallback: unknown): Shape<unknown> {
  const kind = kindOfExample(fallback)
  return {
    id: `value ${kind}`,
    extract: (set) => convertValue(firstValue(set), kind, set.columns[0] ?? ''),
    finish: (value) => value ?? fallback,
  }
}

export const VARIATE: Shape<Variate, { name: string; value: unknown }> = {
  id: 'variate',
  extract: (set, names) => ({ name: names.propertyName(set.columns[0] ?? ''), value: firstValue(set) }),
  finish: ({ name, value }) => new Variate(name, value),
}

export function arrayOf(column: string | number): Shape<unknown[], unknown[]> {
  return {
    id: `array ${JSON.stringify(column)}`,
    extract(set, names) {
      const index = requireColumn(
        propertyNames(set, names),
        typeof column === 'string' ? names.propertyName(column) : column,
      )
      return set.rows.map((row) => row[index])
    },
    finish: same,
  }
}

export const MAP: Shape<Row | undefined, Row | undefined> = {
  id: 'map',
  extract: (set, names) => set.rows[0] && toRow(propertyNames(set, names), set.rows[0]),
  finish: same,
}

export const MAP_LIST: Shape<Row[], Row[]> = {
  id: 'maps',
  extract(set, names) {
    const keys = propertyNames(set, names)
    return set.rows.map((values) => toRow(keys, values))
  },
  finish: same,
}

export const DATA_ITEM: Shape<DataItem | undefined, Row | undefined> = {
  ...MAP,
  finish: (row) => row && new DataItem(row),
}

export const DATA_LIST: Shape<DataList, Row[]> = { ...MAP_LIST, finish: (rows) => new DataList(rows) }

export function itemOf(type: RowType): Shape<object | undefined, Row | undefined> {
  const reader = entityReader(type)
  return {
    id: `item ${reader.id}`,
    extract: (set, names) => set.rows[0] && reader.forColumns(propertyNames(set, names))(set.rows[0]),
    finish: (data) => data && reader.instantiate(data),
  }
}

export function listOf(type: RowType): Shape<object[], Row[]> {
  const reader = entityReader(type)
  return {
    id: `list ${reader.id}`,
    extract: (set, names) => set.rows.map(reader.forColumns(propertyNames(set, names))),
    finish: (list) => list.map(reader.instantiate),
  }
}
