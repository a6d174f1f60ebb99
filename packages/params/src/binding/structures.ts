import type { JsonReader } from '../body/json.js'
import { entryShapeOf, isPrototypeKey, type ObjectShape, type Shape } from '../schema/shape.js'
import { type Converter, isBlank } from './scalars.js'
import { type Fields, isFields, ownValue } from './sources.js'

/** Stands in for a value that a check could mistake for the declared object, such as an upload. */
export const NOT_AN_OBJECT = Symbol('pergola.notAnObject')

/** What a value that is not an object means where one is declared. A field may hold an object as JSON text. */
export function readObject(value: unknown, isText: boolean, readJson: JsonReader): unknown {
  if (isBlank(value)) return undefined
  if (isText && typeof value === 'string' && /^\s*\{/.test(value)) return readJson(value, 'A parameter')
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? NOT_AN_OBJECT : value
}

/** Without this, `PUT /user/5?user.id=9` would edit user 9, in an action that is otherwise filled with id 5. */
export function createVariablePin(
  names: ReadonlySet<string>,
  readJson: JsonReader,
): (value: unknown, isText: boolean, variables: Readonly<Fields>) => unknown {
  return (value, isText, variables) => {
    const pinned = Object.entries(variables).filter(([name, text]) => text !== undefined && names.has(name))
    if (pinned.length === 0) return value
    const object = isFields(value) ? value : readObject(value, isText, readJson)
    return isFields(object) ? { ...object, ...Object.fromEntries(pinned) } : value
  }
}

/** The items of one text value: a JSON array where the items have structure, or else a comma-separated list. */
export function readItems(value: unknown, readJson: JsonReader | undefined): unknown {
  if (typeof value !== 'string') return isFields(value) && readJson === undefined ? value : [value]
  if (isBlank(value)) return undefined
  if (readJson !== undefined && /^\s*[[{]/.test(value)) {
    const parsed = readJson(value, 'A parameter')
    return Array.isArray(parsed) ? parsed : [parsed]
  }
  return value.includes(',') ? value.split(',').map((item) => item.trim()) : [value]
}

/** Makes the function that adds a record's entries to its bound object. Entries that are there already stay. */
export function createEntryBinder(
  shape: ObjectShape,
  converterOf: (shape: Shape) => Converter,
): (target: Fields, source: Readonly<Fields>, isText: boolean) => void {
  return (target, source, isText) => {
    for (const key of Object.keys(source)) {
      const entry = entryShapeOf(shape, key)
      if (entry === undefined || source[key] === undefined || ownValue(target, key) !== undefined) continue
      const value = converterOf(entry)(source[key], isText)
      if (value !== undefined) target[key] = value
    }
  }
}

/** A copy of a value of no declared type, without prototype keys. */
export function copyUntyped(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyUntyped)
  if (!isFields(value)) return value
  const copy: Fields = {}
  for (const key of Object.keys(value)) if (!isPrototypeKey(key)) copy[key] = copyUntyped(value[key])
  return copy
}
