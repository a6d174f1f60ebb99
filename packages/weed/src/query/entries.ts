import { BadValue } from '../errors.js'
import { DataItem } from '../results/data-item.js'
import type { Row } from '../results/rows.js'

/** Says which entries of a map or entity to use. */
export type EntryFilter = (name: string, value: unknown) => boolean

/** A plain object, an entity, a Map or a DataItem, as an object whose own properties are its values. */
export function recordOf(source: object): Row {
  if (source?.constructor === Object) return source as Row
  if (typeof source !== 'object' || source === null || Array.isArray(source) || source instanceof Promise) {
    throw new BadValue('anything but an object or a Map as names and values')
  }
  if (source instanceof Map) return Object.fromEntries(source)
  return source instanceof DataItem ? source.toMap() : (source as Row)
}

export function entriesOf(source: object, keep?: EntryFilter): [string, unknown][] {
  const entries = Object.entries(recordOf(source))
  return keep === undefined ? entries : entries.filter(([name, value]) => keep(name, value))
}

/** An entity's methods are not its data, even when they are fields. */
export function fieldsOf(entity: object, keep?: EntryFilter): [string, unknown][] {
  return entriesOf(entity, (name, value) => typeof value !== 'function' && (keep?.(name, value) ?? true))
}
