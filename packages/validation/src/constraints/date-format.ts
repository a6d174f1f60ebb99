import { requireOption } from '../option-checks.js'
import { builtIn, type Constraint, type ConstraintOptions, TEXT } from './rule.js'

const ISO_DATE_TIME = "yyyy-MM-dd'T'HH:mm[:ss[n]][XXX]"

/** Must be a real date in a `DateTimeFormatter` pattern such as `'yyyy-MM-dd'`. Default: an ISO 8601 date-time. */
export function DateFormat(options?: ConstraintOptions): Constraint<string>
export function DateFormat(pattern: string, options?: ConstraintOptions): Constraint<string>
export function DateFormat(first?: string | ConstraintOptions, second?: ConstraintOptions): Constraint<string> {
  const [pattern, options] = typeof first === 'string' ? [first, second] : [undefined, first ?? second]
  return builtIn('DateFormat', options ?? {}, [], (place) => {
    const test = compileDatePattern(place, pattern ?? ISO_DATE_TIME, pattern === undefined ? ISO_FIELDS : FIELDS)
    if (pattern === undefined)
      return { types: TEXT, test, key: 'DateFormat.iso', describe: () => ({ format: 'date-time' }) }
    return {
      types: TEXT,
      test,
      args: { pattern },
      describe: () => (pattern === 'yyyy-MM-dd' ? { format: 'date' } : undefined),
    }
  })
}

const MONTHS = 'January February March April May June July August September October November December'.split(' ')
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ')
const OFFSET_HOURS = '[+-](?:0\\d|1[0-8])'

type Unit = 'year' | 'month' | 'day' | 'weekday'

interface DateField {
  readonly source: string
  /** Set for the fields that must agree with one another. The others are bounded by `source` alone. */
  readonly unit?: Unit
  readonly read?: (text: string) => number
}

function named(unit: Unit, names: string[], first: number, length?: number): DateField {
  const shown = names.map((name) => name.slice(0, length))
  return { source: shown.join('|'), unit, read: (text) => shown.indexOf(text) + first }
}

function sameAs(letters: string, field: DateField): [string, DateField][] {
  return letters.split(' ').map((run) => [run, field])
}

const FIELDS = new Map<string, DateField>([
  ...sameAs('yyyy uuuu y u', { source: '\\d{4}', unit: 'year' }),
  ...sameAs('yy uu', { source: '\\d{2}', unit: 'year', read: (text) => 2000 + Number(text) }),
  ['M', { source: '1[0-2]|0?[1-9]', unit: 'month' }],
  ['MM', { source: '1[0-2]|0[1-9]', unit: 'month' }],
  ['MMM', named('month', MONTHS, 1, 3)],
  ['MMMM', named('month', MONTHS, 1)],
  ['d', { source: '3[01]|[12]\\d|0?[1-9]', unit: 'day' }],
  ['dd', { source: '3[01]|[12]\\d|0[1-9]', unit: 'day' }],
  ...sameAs('E EE EEE', named('weekday', WEEKDAYS, 0, 3)),
  ['EEEE', named('weekday', WEEKDAYS, 0)],
  ['H', { source: '2[0-3]|[01]?\\d' }],
  ['HH', { source: '2[0-3]|[01]\\d' }],
  ['h', { source: '1[0-2]|0?[1-9]' }],
  ['hh', { source: '1[0-2]|0[1-9]' }],
  ...sameAs('m s', { source: '[0-5]?\\d' }),
  ...sameAs('mm ss', { source: '[0-5]\\d' }),
  ...Array.from({ length: 9 }, (_, index) => sameAs('S'.repeat(index + 1), { source: `\\d{${index + 1}}` })).flat(),
  ['a', { source: 'AM|PM' }],
  ['X', { source: `Z|${OFFSET_HOURS}(?:[0-5]\\d)?` }],
  ['XX', { source: `Z|${OFFSET_HOURS}[0-5]\\d` }],
  ['XXX', { source: `Z|${OFFSET_HOURS}:[0-5]\\d` }],
  ...sameAs('Z ZZ ZZZ xx', { source: `${OFFSET_HOURS}[0-5]\\d` }),
  ['xxx', { source: `${OFFSET_HOURS}:[0-5]\\d` }],
])

// No pattern letter stands for a fraction of any length.
const ISO_FIELDS = new Map([...FIELDS, ['n', { source: '\\.\\d{1,9}' }]])

const TOKEN = /''|'((?:[^']|'')+)'|([a-zA-Z])\2*|./gs

function compileDatePattern(place: string, pattern: string, known: ReadonlyMap<string, DateField>) {
  const captured: DateField[] = []
  let depth = 0
  const source = pattern.replace(TOKEN, (token, quoted: string | undefined, letter: string | undefined) => {
    requireOption(token !== "'", place, 'the pattern has a quote that is not closed')
    if (token === '[' || token === ']') {
      depth += token === '[' ? 1 : -1
      requireOption(depth >= 0, place, 'the pattern has a ] without a [')
      return token === '[' ? '(?:' : ')?'
    }
    if (letter === undefined) return (quoted ?? token).replaceAll("''", "'").replace(/[^\w\s]/g, '\\$&')
    const field = known.get(token)
    requireOption(field !== undefined, place, `"${token}" is not supported. Use ${[...FIELDS.keys()].join(' ')}`)
    if (field.unit === undefined) return `(?:${field.source})`
    captured.push(field)
    return `(${field.source})`
  })
  requireOption(depth === 0 && pattern !== '', place, 'the pattern is empty or has a [ without a ]')
  const expression = new RegExp(`^${source}$`)

  return (value: unknown): boolean => {
    const match = typeof value === 'string' ? expression.exec(value) : null
    if (match === null) return false
    const date: Partial<Record<Unit, number>> = {}
    for (const [index, { unit, read = Number }] of captured.entries()) {
      const text = match[index + 1]
      if (text !== undefined) date[unit as Unit] = read(text)
    }
    return isRealDate(date)
  }
}

function isRealDate({ year, month, day, weekday }: Partial<Record<Unit, number>>): boolean {
  if (month === undefined || day === undefined) return true
  const date = new Date(0)
  // Without a year, 29 February is possible.
  date.setUTCFullYear(year ?? 2000, month - 1, day)
  return date.getUTCDate() === day && (year === undefined || weekday === undefined || date.getUTCDay() === weekday)
}
