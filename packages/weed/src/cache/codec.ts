import { types } from 'node:util'

// The stored format, which the README describes and later releases must go on reading:
// JSON, where {"$": kind, "v": …} stands for what JSON lacks.

export function encode(value: unknown): string {
  switch (typeof value) {
    case 'number':
      if (Object.is(value, -0)) return tagged('number', '"-0"')
      return Number.isFinite(value) ? String(value) : tagged('number', `"${value}"`)
    case 'bigint':
      return tagged('bigint', `"${value}"`)
    case 'object':
      return value === null ? 'null' : encodeObject(value)
    default:
      return JSON.stringify(value) ?? tagged('undefined', 'null')
  }
}

function encodeObject(value: object): string {
  if (Array.isArray(value)) return `[${Array.from(value, encode).join(',')}]`
  if (types.isDate(value)) return tagged('date', JSON.stringify(value))
  if (types.isUint8Array(value)) return tagged('bytes', `"${Buffer.from(value).toString('base64')}"`)
  const entries = Object.entries(value)
  if (Object.hasOwn(value, '$')) return tagged('entries', encode(entries))
  return `{${entries.map(([key, item]) => `${JSON.stringify(key)}:${encode(item)}`).join(',')}}`
}

function tagged(kind: string, json: string): string {
  return `{"$":"${kind}","v":${json}}`
}

export function decode(text: string): unknown {
  const parsed: unknown = JSON.parse(text)
  return text.includes('{"$":') ? revive(parsed) : parsed
}

function revive(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  const object = value as Record<string, unknown>
  if (Object.hasOwn(object, '$')) return reviveTagged(object.$, object.v)
  for (const key of Object.keys(object)) object[key] = revive(object[key])
  return object
}

function reviveTagged(kind: unknown, value: unknown): unknown {
  switch (kind) {
    case 'undefined':
      return undefined
    case 'number':
      return Number(value)
    case 'bigint':
      return BigInt(value as string)
    case 'date':
      return new Date((value as string | null) ?? Number.NaN)
    case 'bytes':
      return Buffer.from(value as string, 'base64')
    case 'entries':
      return Object.fromEntries(revive(value) as [string, unknown][])
    default:
      throw new SyntaxError('The cache entry holds a value of an unknown kind')
  }
}
