const DAY = /(\d{4})([-/])(\d{1,2})\2(\d{1,2})/.source
const TIME = /[Tt ](\d{1,2}):(\d{2})(?::(\d{2})(?:[.,](\d{1,9}))?)?/.source
// An unescaped + in a query string arrives as a space.
const OFFSET = /(?: ?[Zz]|( ?[+-]| )(\d{2})(?::?(\d{2}))?)/.source
const DATE_TIME = new RegExp(`^${DAY}(?:${TIME}${OFFSET}?)?$`)
const EPOCH_MILLISECONDS = /^-?\d{1,16}$/
// yyyy, yyyyMM, yyyyMMdd and yyyyMMddHHmmss would also pass for milliseconds.
const COMPACT_DATE = /^(?:19|20)\d{2}(?:(?:0[1-9]|1[0-2])(?:[0-3]\d(?:\d{6})?)?)?$/
const HTTP_DATE = /^[A-Z][a-z]{2}, \d{2} [A-Z][a-z]{2} \d{4} \d{2}:\d{2}:\d{2} GMT$/

/**
 * Reads ISO 8601 with or without an offset, `yyyy-MM-dd HH:mm:ss`, `yyyy/MM/dd`, an HTTP header's date or epoch
 * milliseconds. No offset means UTC. Gives `undefined` for an impossible date, and for an ambiguous one such as
 * `01/02/2026` or `20260102`.
 */
export function readDate(text: string): Date | undefined {
  const trimmed = text.trim()
  if (EPOCH_MILLISECONDS.test(trimmed)) {
    const date = new Date(Number(trimmed))
    return COMPACT_DATE.test(trimmed) || Number.isNaN(date.getTime()) ? undefined : date
  }
  const match = DATE_TIME.exec(trimmed)
  if (match === null) return readHttpDate(trimmed)
  const field = (index: number): number => Number(match[index] ?? 0)
  const [month, day, hour, minute, second] = [field(3) - 1, field(4), field(5), field(6), field(7)]
  if (hour > 23 || minute > 59 || second > 59 || field(10) > 18 || field(11) > 59) return undefined

  const date = new Date(0)
  date.setUTCFullYear(field(1), month, day)
  if (date.getUTCMonth() !== month || date.getUTCDate() !== day) return undefined
  const offsetMinutes = (field(10) * 60 + field(11)) * (match[9]?.endsWith('-') ? -1 : 1)
  date.setUTCHours(hour, minute - offsetMinutes, second, Number((match[8] ?? '').padEnd(3, '0').slice(0, 3)))
  return date
}

function readHttpDate(text: string): Date | undefined {
  if (!HTTP_DATE.test(text)) return undefined
  const date = new Date(text)
  return date.toUTCString() === text ? date : undefined
}
