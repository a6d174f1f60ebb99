import { BadOption } from './errors.js'

// Beyond this a timer fires at once.
const MOST = 2 ** 31 - 1

export function wholeNumberOption(name: string, value: number | undefined, fallback: number, least = 1): number {
  if (value === undefined) return fallback
  if (Number.isInteger(value) && value >= least && value <= MOST) return value
  throw new BadOption(name, `must be a whole number from ${least} to ${MOST}`)
}

export function checkOptionTypes(options: object, types: Record<string, 'string' | 'boolean' | 'object'>): void {
  for (const [name, value] of Object.entries(options)) {
    const type = types[name]
    if (type !== undefined && value !== undefined && (typeof value !== type || value === null)) {
      throw new BadOption(name, `must be ${type === 'object' ? 'an' : 'a'} ${type}`)
    }
  }
}
