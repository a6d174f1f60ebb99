import { kConstraints } from '@pergola/core'
import { OptionalKind, TransformKind } from '@sinclair/typebox'
import { kSource } from '../arguments/named.js'
import { type FileRules, kFile } from '../arguments/uploaded-file.js'
import { UnsupportedSchema } from '../errors.js'
import type { Resolver, Schema } from './resolver.js'
import type { ArrayShape, ObjectShape, Property, ScalarKind, Shape } from './shape.js'

const SCALAR_KINDS = new Map<unknown, ScalarKind>([
  ['string', 'string'],
  ['RegExp', 'string'],
  ['integer', 'integer'],
  ['number', 'number'],
  ['bigint', 'bigint'],
  ['boolean', 'boolean'],
  ['Date', 'date'],
  ['Uint8Array', 'bytes'],
  ['null', 'null'],
  ['undefined', 'never'],
  ['void', 'never'],
])

const SHAPING_KEYWORDS = ['type', 'properties', 'items', 'anyOf', 'oneOf', 'enum', 'const']
const ANY_KEY = /(?:)/
const NEVER: Shape = { kind: 'never' }

export function readShape(root: object, resolve: Resolver, place: string): Shape {
  return new ShapeReader(resolve, place).read(root as Schema)
}

/** A `Field` may be null whatever its type. */
export function isField(schema: object): boolean {
  return kConstraints in schema && OptionalKind in schema
}

class ShapeReader {
  readonly #resolve: Resolver
  readonly #place: string
  readonly #shapes = new Map<Schema, Shape>()

  constructor(resolve: Resolver, place: string) {
    this.#resolve = resolve
    this.#place = place
  }

  read(schema: Schema): Shape {
    const known = this.#shapes.get(schema)
    if (known !== undefined) return known
    const isReference = schema.$ref !== undefined && !(TransformKind in schema) && schema.nullable !== true
    if (isReference) return this.read(this.#resolve(schema.$ref))
    // Known before it is filled, so that a recursive schema finds itself.
    const shape = {} as Shape
    this.#shapes.set(schema, shape)
    return Object.assign(shape, this.#readAll(this.#flatten(schema)))
  }

  /** The schemas that a value must all satisfy, with references and intersections opened. */
  #flatten(schema: Schema): Schema[] {
    if (TransformKind in schema) this.#refuse('Type.Transform is not applied to arguments. Convert in the handler')
    const referenced = schema.$ref === undefined ? [] : [this.#resolve(schema.$ref)]
    return [schema, ...[...referenced, ...(schema.allOf ?? [])].flatMap((part) => this.#flatten(part))]
  }

  #readAll(parts: readonly Schema[]): Shape {
    const file = parts.find((part) => kFile in part)
    if (file !== undefined) return { kind: 'file', rules: file[kFile] as FileRules }
    for (const part of parts) {
      const members = membersOf(part)
      if (members !== undefined) return this.#readUnion(members, parts, part)
    }
    const literal = parts.find((part) => 'const' in part || part.enum !== undefined)
    if (literal !== undefined) return { kind: 'literal', values: literal.enum ?? [literal.const] }

    const type = parts.find((part) => part.type !== undefined)?.type
    if (type === 'object' || parts.some((part) => part.properties)) return this.#readObject(parts)
    if (type === 'array') return this.#readArray(parts)
    if (type === undefined) return { kind: parts.some(({ not }) => not && isEmpty(not)) ? 'never' : 'any' }
    return { kind: SCALAR_KINDS.get(type) ?? this.#refuse(`a client cannot send a value of type ${type}`) }
  }

  #readUnion(members: readonly Schema[], parts: readonly Schema[], union: Schema): Shape {
    const rest = parts.map((part) => (part === union ? withoutAlternatives(part) : part))
    const shared = rest.filter((part) => SHAPING_KEYWORDS.some((keyword) => part[keyword] !== undefined))
    const shapes = members.map((member) =>
      shared.length === 0 || member.type === 'null'
        ? this.read(member)
        : this.#readAll([...this.#flatten(member), ...shared]),
    )
    if (shapes.every(({ kind }) => kind === 'literal' || kind === 'null')) {
      return { kind: 'literal', values: shapes.flatMap((shape) => (shape.kind === 'literal' ? shape.values : null)) }
    }
    return { kind: 'union', members: shapes }
  }

  #readArray(parts: readonly Schema[]): ArrayShape {
    const { items, additionalItems, maxItems } = parts.find((part) => part.items) ?? (parts[0] as Schema)
    if (!Array.isArray(items)) {
      return { kind: 'array', positions: [], items: maxItems === 0 ? NEVER : this.#readChild((items ?? {}) as Schema) }
    }
    const rest = typeof additionalItems === 'object' ? this.#readChild(additionalItems) : NEVER
    return { kind: 'array', positions: items.map((item) => this.#readChild(item)), items: rest }
  }

  #readObject(parts: readonly Schema[]): ObjectShape {
    const properties = new Map<string, Property>()
    for (const name of new Set(parts.flatMap((part) => Object.keys(part.properties ?? {})))) {
      if (name === '__proto__') continue
      const owners = parts.filter((part) => Object.hasOwn(part.properties ?? {}, name))
      const schemas = owners.map((owner) => owner.properties?.[name] as Schema)
      properties.set(name, {
        shape: this.#readChild(schemas.length === 1 ? (schemas[0] as Schema) : { allOf: schemas }),
        required: parts.some((part) => part.required?.includes(name)),
        nullable: schemas.some(isField),
        default: schemas.find((schema) => schema.default !== undefined)?.default,
      })
    }
    const entries = parts.flatMap((part) =>
      Object.entries(part.patternProperties ?? {}).map(([pattern, schema]) => ({
        // TypeBox writes ^(.*)$ for any string, which would refuse a key with a line break.
        pattern: new RegExp(pattern, 's'),
        shape: this.#readChild(schema),
      })),
    )
    const declaresNothing = parts.every((part) => !part.properties && !part.patternProperties)
    const additional = parts.find((part) => 'additionalProperties' in part)?.additionalProperties ?? declaresNothing
    if (additional) entries.push({ pattern: ANY_KEY, shape: this.#readChild(additional === true ? {} : additional) })
    return { kind: 'object', properties, entries }
  }

  #readChild(schema: Schema): Shape {
    if (kSource in schema) this.#refuse('Param, Path, Header, Cookie and Body declare whole arguments, not their parts')
    return this.read(schema)
  }

  #refuse(problem: string): never {
    throw new UnsupportedSchema(this.#place, problem)
  }
}

function membersOf(schema: Schema): readonly Schema[] | undefined {
  if (schema.nullable === true) return [{}, { type: 'null' }]
  if (Array.isArray(schema.type)) return schema.type.map((type) => ({ type }))
  return schema.anyOf ?? schema.oneOf
}

/** The schema without the keyword that `membersOf` read. */
function withoutAlternatives(schema: Schema): Schema {
  if (schema.nullable === true) return { ...schema, nullable: false }
  if (Array.isArray(schema.type)) return { ...schema, type: undefined }
  return schema.anyOf ? { ...schema, anyOf: undefined } : { ...schema, oneOf: undefined }
}

function isEmpty(schema: Schema): boolean {
  return Object.keys(schema).length === 0
}
