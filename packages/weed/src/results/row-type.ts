import { BadRowType } from '../errors.js'
import { convertValue, kindOfExample } from './convert.js'
import { findColumn, type Row, setProperty, toRow } from './rows.js'
import { type EntityField, fieldsOfSchema, reviveDates } from './schema-fields.js'

/** A TypeBox object schema, or a class whose constructor needs no arguments. */
export type RowType = { static: unknown } | (new () => object)

/** What a row becomes when read as `Type`. */
export type Entity<Type> = Type extends new () => infer Instance
  ? Instance
  : Type extends { static: unknown }
    ? (Type & { params: [] })['static']
    : never

/** Makes entities of one type in two steps, so that a cache can keep the plain data in between. */
export interface EntityReader {
  /** Equal for types that read a row alike. */
  readonly id: string
  /** `undefined` for a class that declares no field, and so takes every column. */
  readonly fields: readonly EntityField[] | undefined
  /** Gives the function that turns rows with these columns into plain data. */
  forColumns(keys: readonly string[]): (values: readonly unknown[]) => Row
  instantiate(data: Row): object
}

const readers = new WeakMap<object, EntityReader>()

export function entityReader(type: RowType): EntityReader {
  let reader = readers.get(type)
  if (reader === undefined) {
    if (Object(type) !== type) throw new BadRowType()
    reader =
      typeof type === 'function'
        ? createReader(fieldsOfClass(type), (data) => fill(new type(), data))
        : createReader(fieldsOfSchema(type as object), (data) => data)
    readers.set(type, reader)
  }
  return reader
}

function createReader(fields: EntityField[] | undefined, instantiate: (data: Row) => object): EntityReader {
  let last: { keys: readonly string[]; read: (values: readonly unknown[]) => Row } | undefined
  return {
    id: JSON.stringify(fields ?? null),
    fields,
    instantiate,
    forColumns(keys) {
      if (fields === undefined) return (values) => toRow(keys, values)
      const known = last?.keys
      if (last === undefined || known?.length !== keys.length || !keys.every((key, index) => key === known[index])) {
        last = { keys, read: readerOfColumns(fields, keys) }
      }
      return last.read
    },
  }
}

function readerOfColumns(fields: EntityField[], keys: readonly string[]): (values: readonly unknown[]) => Row {
  const found = fields
    .map((field) => ({ ...field, index: findColumn(keys, field.name) }))
    .filter(({ index }) => index >= 0)
  return (values) => {
    const data: Row = {}
    for (const { name, kind, omitsNull, dates, index } of found) {
      const value = convertValue(values[index], kind, name)
      if (value === null && omitsNull) continue
      setProperty(data, name, dates === undefined ? value : reviveDates(value, dates, name))
    }
    return data
  }
}

/** A class's fields and setters. An initial value says what to convert to. */
function fieldsOfClass(Class: new () => object): EntityField[] | undefined {
  const example = new Class()
  const own = Object.entries(example).filter(([, value]) => typeof value !== 'function')
  if (own.length === 0) return undefined
  const fields = own.map(([name, value]): EntityField => ({ name, kind: kindOfExample(value) }))
  for (
    let at = Object.getPrototypeOf(example);
    at !== null && at !== Object.prototype;
    at = Object.getPrototypeOf(at)
  ) {
    for (const [name, { set }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (set !== undefined) fields.push({ name, kind: 'any' })
    }
  }
  return fields
}

function fill(instance: object, data: Row): object {
  for (const [name, value] of Object.entries(data)) {
    // A column must not replace the prototype, and one named like a getter has nowhere to go.
    if (name !== '__proto__') Reflect.set(instance, name, value)
  }
  return instance
}
