import { findService } from '@pergola/core'
import type { FastifyInstance } from 'fastify'
import type { BoundArgument } from '../arguments/plan.js'
import { createResolver, type Resolver, type Schema } from '../schema/resolver.js'
import { type PortableSchema, PortableWriter } from './portable-schema.js'

/** One name that a client can send, with what it takes. */
export class Parameter {
  readonly name: string
  readonly required: boolean
  readonly #schema: Schema
  readonly #resolve: Resolver
  readonly #scope: FastifyInstance

  constructor(name: string, required: boolean, schema: Schema, resolve: Resolver, scope: FastifyInstance) {
    this.name = name
    this.required = required && schema.default === undefined
    this.#schema = schema
    this.#resolve = resolve
    this.#scope = scope
  }

  static of(argument: BoundArgument, scope: FastifyInstance): Parameter {
    const { name, schema, optional, place } = argument
    const described = findService(scope, 'validation')?.describe(schema, scope) ?? { schema, required: !optional }
    const resolve = createResolver(described.schema, scope, place)
    const shown = argument.default === undefined ? described.schema : { ...described.schema, default: argument.default }
    return new Parameter(name, described.required, shown as Schema, resolve, scope)
  }

  optional(): Parameter {
    return new Parameter(this.name, false, this.#schema, this.#resolve, this.#scope)
  }

  write(): PortableSchema {
    const written = new PortableWriter(this.#resolve, this.#scope).write(this.#schema)
    // @fastify/swagger makes a component only of a recursive schema that is nested in another.
    return written.$id === undefined
      ? written
      : { ...(written.type === 'object' && { type: 'object' }), allOf: [written] }
  }

  /** The parameters that fill an object, each name after the prefix; those of every member, for a union. */
  properties(prefix = ''): Parameter[] {
    return this.#propertiesOf(this.#schema, this.required, prefix)
  }

  /** The schema of a record's values. */
  entries(): unknown {
    return this.write().additionalProperties
  }

  /** As a query string or multipart form takes it: `address.city` for a property of `address`. */
  flatten(ancestors: readonly Schema[] = []): Parameter[] {
    const own = this.#schema.$ref === undefined ? this.#schema : this.#resolve(this.#schema.$ref)
    const properties = ancestors.includes(own) ? [] : this.properties(`${this.name}.`)
    return properties.length === 0 ? [this] : properties.flatMap((property) => property.flatten([...ancestors, own]))
  }

  #propertiesOf(schema: Schema, required: boolean, prefix: string): Parameter[] {
    const parts = [...(schema.$ref === undefined ? [] : [this.#resolve(schema.$ref)]), ...(schema.allOf ?? [])]
    const members = (schema.anyOf ?? schema.oneOf ?? []).filter(({ type }) => type !== 'null')
    return [
      ...Object.entries(schema.properties ?? {}).map(([name, property]) => {
        const isRequired = required && schema.required?.includes(name) === true
        return new Parameter(prefix + name, isRequired, property, this.#resolve, this.#scope)
      }),
      ...parts.flatMap((part) => this.#propertiesOf(part, required, prefix)),
      ...members.flatMap((member) => this.#propertiesOf(member, required && members.length === 1, prefix)),
    ]
  }
}

/** An object schema with a property for each parameter. A name that has several schemas takes any of them. */
export function objectOf(parameters: readonly Parameter[], write = (one: Parameter) => one.write()): PortableSchema {
  const properties = [...new Set(parameters.map(({ name }) => name))].map((name) => {
    const schemas = parameters.filter((parameter) => parameter.name === name).map(write)
    const distinct = [...new Map(schemas.map((schema) => [JSON.stringify(schema), schema])).values()]
    return [name, distinct.length === 1 ? distinct[0] : { anyOf: distinct }]
  })
  const required = [...new Set(parameters.filter((parameter) => parameter.required).map(({ name }) => name))]
  return { type: 'object', properties: Object.fromEntries(properties), ...(required.length > 0 && { required }) }
}
