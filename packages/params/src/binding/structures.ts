import { isUpload } from '@pergola/core'
import type { JsonReader } from '../body/json.js'
import { alternativesOf, entryShapeOf, isPrototypeKey, type ObjectShape, type Shape } from '../schema/shape.js'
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
  fromAllParameters: boolean,
): (target: Fields, source: Readonly<Fields>, isText: boolean) => void {
  const withFiles = new Set(shape.entries.map((entry) => entry.shape).filter(hasFiles))
  return (target, source, isText) => {
    for (const key of Object.keys(source)) {
      const entry = entryShapeOf(shape, key)
      if (entry === undefined || source[key] === undefined || ownValue(target, key) !== undefined) continue
      // Of all parameters, a record of files takes the files, and any other record the rest.
      if (fromAllParameters && withFiles.has(entry) !== holdsUpload(source[key])) continue
      const value = converterOf(entry)(source[key], isText)
      if (value !== undefined) target[key] = value
    }
  }
}

function holdsUpload(value: unknown): boolean {
  return Array.isArray(value) ? value.some(isUpload) : isUpload(value)
}

/** Whether it is a file, or an array of them. */
function hasFiles(shape: Shape): boolean {
  const itemsOf = (member: Shape): readonly Shape[] =>
    member.kind === 'array' ? alternativesOf(member.items) : [member]
  return alternativesOf(shape)
    .flatMap(itemsOf)
    .some(({ kind }) => kind === 'file')
}

/** A copy of a value of no declared type, without prototype keys. */
export function copyUntyped(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyUntyped)
  if (!isFields(value)) return value
  const copy: Fields = {}
  for (const key of Object.keys(value)) if (!isPrototypeKey(key)) copy[key] = copyUntyped(value[key])
  return copy
}
