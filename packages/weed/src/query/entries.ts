import { BadValue } from '../errors.js'
import { DataItem } from '../results/data-item.js'

/** Says which entries of a map or entity to use. */
export type EntryFilter = (name: string, value: unknown) => boolean

/** The names and values of a plain object, an entity, a Map or a DataItem. */
export function entriesOf(source: object, keep?: EntryFilter): [string, unknown][] {
  if (typeof source !== 'object' || source === null || Array.isArray(source) || source instanceof Promise) {
    throw new BadValue('anything but an object or a Map as names and values')
  }
  const entries: [string, unknown][] =
    source instanceof Map ? [...source] : Object.entries(source instanceof DataItem ? source.toMap() : source)
  return keep === undefined ? entries : entries.filter(([name, value]) => keep(name, value))
}

/** An entity's methods are not its data, even when they are fields. */
export function fieldsOf(entity: object, keep?: EntryFilter): [string, unknown][] {
  return entriesOf(entity, (name, value) => typeof value !== 'function' && (keep?.(name, value) ?? true))
}
