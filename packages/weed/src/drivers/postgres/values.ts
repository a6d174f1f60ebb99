import type { Bound } from '../../sql/fragment.js'
import { parseInteger } from '../../sql/values.js'

type Parser = (text: string) => unknown

export interface PgTypes {
  getTypeParser(oid: number, format?: string): Parser
}

const TEXT_ARRAY = 1009
const TIMESTAMPTZ = 1184

/** Parsers that lose no digit and ignore the process's time zone. pg's global ones are left as they are. */
export function exactTypes(defaults: PgTypes): PgTypes {
  const asText: Parser = (text) => text
  const parseInstant = defaults.getTypeParser(TIMESTAMPTZ)
  const parseUtc: Parser = (text) => parseInstant(text.replace(/(?<=:\d\d(?:\.\d+)?)(?= BC$|$)/, '+00'))
  const parseTexts = defaults.getTypeParser(TEXT_ARRAY)
  const mapDeep = (value: unknown, parse: Parser): unknown =>
    Array.isArray(value) ? value.map((item) => mapDeep(item, parse)) : value === null ? null : parse(value as string)

  const parsers = new Map<number, Parser>()
  const types: [name: string, oid: number, arrayOid: number, parse: Parser][] = [
    ['int8', 20, 1016, parseInteger],
    ['numeric', 1700, 1231, asText],
    ['date', 1082, 1182, asText],
    ['interval', 1186, 1187, asText],
    ['timestamp', 1114, 1115, parseUtc],
  ]
  for (const [, oid, arrayOid, parse] of types) {
    parsers.set(oid, parse).set(arrayOid, (text) => mapDeep(parseTexts(text), parse))
  }
  return { getTypeParser: (oid, format) => parsers.get(oid) ?? defaults.getTypeParser(oid, format) }
}

/** pg would write a Date in the process's time zone, which a `timestamp` column then takes at face value. */
export function toPostgresValue(value: Bound): unknown {
  return typeof value === 'object' && value !== null && 'getTime' in value ? value.toISOString() : value
}
