import type { Dialect } from '../../sql/dialect.js'
import type { Column } from './read-tables.js'
import { quote, union } from './typescript-text.js'

export interface ColumnType {
  /** What a plain row holds. */
  row: string
  /** The TypeBox schema, to which `getItem` and `getList` convert. */
  schema: string
}

const INTEGER = { row: 'number', schema: 'Type.Integer()' }
const BIG_INTEGER = { row: 'number | bigint', schema: 'Type.Integer()' }
const NUMBER = { row: 'number', schema: 'Type.Number()' }
const BOOLEAN = { row: 'boolean', schema: 'Type.Boolean()' }
// SQLite and MySQL keep a boolean as 0 or 1.
const FLAG = { row: 'number', schema: 'Type.Boolean()' }
const STRING = { row: 'string', schema: 'Type.String()' }
const DAY = { row: 'string', schema: "Type.String({ format: 'date' })" }
const INSTANT = { row: 'Date', schema: 'Type.Date()' }
const BYTES = { row: 'Uint8Array', schema: 'Type.Uint8Array()' }
const UNKNOWN = { row: 'unknown', schema: 'Type.Unknown()' }

/** The first pattern that matches decides. They follow what the drivers give, as set up in `drivers/`. */
const TYPES: Record<Dialect, [RegExp, ColumnType][]> = {
  // After the types that Weed reads specially come SQLite's own rules of affinity.
  sqlite: [
    [/^(?:datetime|timestamp)/, INSTANT],
    [/^date$/, DAY],
    [/^(?:decimal|numeric)\b/, STRING],
    [/^bool(?:ean)?$/, FLAG],
    [/big ?int|^int8$/, BIG_INTEGER],
    [/int/, INTEGER],
    [/char|clob|text|^uuid$|^time$/, STRING],
    [/blob/, BYTES],
    [/real|floa|doub/, NUMBER],
  ],
  postgres: [
    [/^(?:int2|int4|oid)$/, INTEGER],
    [/^int8$/, BIG_INTEGER],
    [/^float[48]$/, NUMBER],
    [/^bool$/, BOOLEAN],
    [/^timestamp(?:tz)?$/, INSTANT],
    [/^date$/, DAY],
    [/^bytea$/, BYTES],
    [/^(?:jsonb?|point|circle)$/, UNKNOWN],
    [/^/, STRING],
  ],
  mysql: [
    [/^tinyint\(1\)/, FLAG],
    [/^bigint/, BIG_INTEGER],
    [/^(?:(?:tiny|small|medium)?int|year)\b/, INTEGER],
    [/^(?:float|double)/, NUMBER],
    [/^(?:datetime|timestamp)/, INSTANT],
    [/^date$/, DAY],
    [/^bit\(1\)/, { row: BYTES.row, schema: BOOLEAN.schema }],
    [/^(?:\w*blob|\w*binary|bit)\b/, BYTES],
    [/^(?:decimal|\w*char|\w*text|time|set|uuid|inet[46])\b/, STRING],
  ],
}

// pg parses arrays of these, and gives any other as its text.
const PARSED_ARRAY =
  /^(?:int[248]|oid|float[48]|numeric|money|bool|bytea|text|varchar|bpchar|uuid|date|interval|time(?:stamp)?(?:tz)?|jsonb?|point|inet|cidr|macaddr|numrange)$/

export function typeOfColumn(column: Column, dialect: Dialect): ColumnType {
  const type = typeOfValue(column, dialect)
  if (!column.isNullable || type === UNKNOWN) return type
  return { row: union([type.row, 'null']), schema: `Type.Union([${type.schema}, Type.Null()])` }
}

function typeOfValue(column: Column, dialect: Dialect): ColumnType {
  const labels = dialect === 'mysql' ? labelsOfMysqlEnum(column.type) : column.labels
  if (labels !== undefined) {
    const literals = labels.map(quote)
    return {
      row: union(literals),
      schema: `Type.Union([${literals.map((text) => `Type.Literal(${text})`).join(', ')}])`,
    }
  }
  const name = column.type.toLowerCase()
  const type = TYPES[dialect].find(([pattern]) => pattern.test(name))?.[1] ?? UNKNOWN
  if (!column.isArray) return type
  if (!PARSED_ARRAY.test(name)) return STRING
  return { row: type === BIG_INTEGER ? `(${type.row})[]` : `${type.row}[]`, schema: `Type.Array(${type.schema})` }
}

const ESCAPES: Record<string, string> = { "''": "'", '\\n': '\n', '\\r': '\r', '\\0': '\0', '\\\\': '\\' }

function labelsOfMysqlEnum(type: string): string[] | undefined {
  if (!type.startsWith('enum(')) return undefined
  return [...type.matchAll(/'((?:[^']|'')*)'/g)].map(([, label = '']) =>
    label.replace(/''|\\./g, (escaped) => ESCAPES[escaped] ?? escaped),
  )
}
