import { JAVASCRIPT_TYPES, withInclusiveBounds } from '@pergola/core'
import type { FastifyInstance } from 'fastify'
import { FILE_MEDIA_TYPE } from '../arguments/uploaded-file.js'
import type { Resolver, Schema } from '../schema/resolver.js'

export type PortableSchema = Record<string, unknown>

/** Keywords of OpenAPI 3 with no schema in them. */
const PLAIN_KEYWORDS = new Set(
  `type format title description default example enum nullable deprecated readOnly writeOnly externalDocs xml pattern
  minimum maximum exclusiveMinimum exclusiveMaximum multipleOf
  minLength maxLength minItems maxItems uniqueItems minProperties maxProperties`.split(/\s+/),
)

let recursiveSchemas = 0

/** Rewrites schemas with TypeBox's JavaScript types and newer keywords in terms that every OpenAPI 3 version has. */
export class PortableWriter {
  readonly #resolve: Resolver
  readonly #scope: FastifyInstance
  /** The schemas being written, each with the `$id` that it needs if something in it refers back to it. */
  readonly #open = new Map<Schema, string | undefined>()

  constructor(resolve: Resolver, scope: FastifyInstance) {
    this.#resolve = resolve
    this.#scope = scope
  }

  write(schema: Schema | boolean): PortableSchema {
    if (typeof schema === 'boolean') return schema ? {} : { not: {} }
    if (this.#open.has(schema)) {
      const id = this.#open.get(schema) ?? `pergola-recursive-${recursiveSchemas++}`
      this.#open.set(schema, id)
      return { $ref: `${id}#` }
    }
    const { $ref } = schema
    // @fastify/swagger lists shared schemas by itself.
    if ($ref !== undefined && this.#scope.getSchema($ref.split('#')[0] as string) !== undefined) return { $ref }
    if ($ref !== undefined) return this.write(this.#resolve($ref))

    this.#open.set(schema, undefined)
    const written = { ...ownKeywordsOf(schema), ...this.#nestedKeywordsOf(schema) }
    const $id = this.#open.get(schema)
    this.#open.delete(schema)
    return { ...($id && { $id }), ...withInclusiveBounds(withEnum(written)) }
  }

  #nestedKeywordsOf(schema: Schema): PortableSchema {
    const { properties, required, items, not, patternProperties = {} } = schema
    const nested: PortableSchema = {}
    for (const keyword of ['allOf', 'anyOf', 'oneOf'] as const) {
      const members = schema[keyword]?.filter(({ type }) => type !== 'undefined')
      if (members !== undefined) nested[keyword] = members.map((member) => this.write(member))
    }
    if (properties !== undefined) {
      const entries = Object.entries(properties).map(([name, property]) => [name, this.write(property)])
      nested.properties = Object.fromEntries(entries)
    }
    const needed = required?.filter((name) => properties?.[name]?.default === undefined) ?? []
    if (needed.length > 0) nested.required = needed
    const additional = Object.values(patternProperties)[0] ?? schema.additionalProperties
    if (additional) nested.additionalProperties = this.write(additional)
    if (Array.isArray(items)) nested.items = { anyOf: items.map((item) => this.write(item)) }
    else if (schema.type === 'array') nested.items = this.write((items ?? {}) as Schema)
    if (not !== undefined) nested.not = this.write(not)
    return nested
  }
}

function ownKeywordsOf(schema: Schema): PortableSchema {
  const kept = Object.entries(schema).filter(
    ([keyword, value]) => value !== undefined && (PLAIN_KEYWORDS.has(keyword) || keyword.startsWith('x-')),
  )
  const isFile = schema.type === undefined && schema.contentMediaType === FILE_MEDIA_TYPE
  return toJson({
    ...Object.fromEntries(kept),
    ...JAVASCRIPT_TYPES.get(isFile ? 'Uint8Array' : schema.type),
    ...(schema.type === 'RegExp' && { pattern: schema.source }),
    ...('const' in schema && { enum: [schema.const] }),
    ...(Array.isArray(schema.examples) && { example: schema.examples[0] }),
  })
}

/** Dates become text, and bigints numbers. */
function toJson<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value, (_key, inner) => (typeof inner === 'bigint' ? Number(inner) : inner)))
}

/** A union of literals reads better, and gives better clients, as an enum. */
function withEnum(schema: PortableSchema): PortableSchema {
  const { anyOf, ...rest } = schema
  const members = (anyOf as PortableSchema[] | undefined)?.filter(({ type }) => type !== 'null') ?? []
  const type = members[0]?.type
  if (members.length === 0 || members.some((member) => member.type !== type || !member.enum)) return schema
  const values = members.flatMap((member) => member.enum)
  const isNullable = members.length < (anyOf as unknown[]).length
  return { ...rest, type, ...(isNullable ? { nullable: true, enum: [...values, null] } : { enum: values }) }
}
