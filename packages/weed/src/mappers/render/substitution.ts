import type { Names } from '../../sql/names.js'

/** What a `${…}` outside quotes may become. Each function gives `undefined` for a value that it refuses. */

const NUMBER = /^-?\d+(?:\.\d+)?$/
const NAME = '[\\p{L}_][\\p{L}\\p{N}_]*'
const SORTED_NAME = new RegExp(`^(${NAME}(?:\\.${NAME}){0,2})(?:\\s+(ASC|DESC))?$`, 'iu')
const NAME_PART = /^[\p{L}\p{N}_]+$/u
const DIRECTION = /^(?:ASC|DESC)$/i
// A result has at most 4,096 columns on MySQL, and fewer on the others.
const MAX_NAMES = 4096

/** The SQL before a table's name. */
export const TABLE_POSITION = /\b(?:(?<!DISTINCT )FROM|JOIN|INTO|(?<!KEY )UPDATE|TABLE|INSERT) ?(?:\S+\.)?$/i

/** One number, or a list of them. */
export function substituteNumbers(value: unknown): string | undefined {
  if (!Array.isArray(value) && !(value instanceof Set)) return numberText(value)
  return joinAll([...value], numberText)
}

/** `'a, t.b DESC'` or the same as a list, quoted; or a direction alone. */
export function substituteNames(value: unknown, names: Names): string | undefined {
  if (typeof value === 'string' && DIRECTION.test(value.trim())) return value.trim().toUpperCase()
  const items = typeof value === 'string' ? value.split(',', MAX_NAMES + 1) : value instanceof Set ? [...value] : value
  if (!Array.isArray(items) || items.length > MAX_NAMES) return undefined
  return joinAll(items, (item) => {
    const [, column, direction] = (typeof item === 'string' && SORTED_NAME.exec(item.trim())) || []
    return column && names.column(column) + (direction ? ` ${direction.toUpperCase()}` : '')
  })
}

export function substituteTable(value: unknown, names: Names): string | undefined {
  const [, table, direction] = (typeof value === 'string' && SORTED_NAME.exec(value.trim())) || []
  return table === undefined || direction !== undefined ? undefined : names.path(table.split('.'))
}

export function substituteNamePart(value: unknown): string | undefined {
  const isText = typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint'
  return isText && NAME_PART.test(String(value)) ? String(value) : undefined
}

function numberText(value: unknown): string | undefined {
  const isNumber = typeof value === 'bigint' || (typeof value === 'number' && Number.isFinite(value))
  if (!isNumber && !(typeof value === 'string' && NUMBER.test(value.trim()))) return undefined
  const text = String(value).trim()
  // After a minus, a bare negative number would start a comment.
  return text.startsWith('-') ? `(${text})` : text
}

function joinAll(items: readonly unknown[], textOf: (item: unknown) => string | undefined): string | undefined {
  const texts = Array.from(items, textOf)
  return texts.length === 0 || texts.includes(undefined) ? undefined : texts.join(', ')
}
