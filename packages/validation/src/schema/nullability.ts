import { Type } from '@sinclair/typebox'
import { type JsonSchema, layersOf } from './layers.js'

/** Says in plain keywords that a Field may be null, or a serializer would write `""` or `0` in its place. */
export function allowNull(schema: JsonSchema): JsonSchema {
  if (schema.type === 'null' || schema.nullable === true) return schema
  if (typeof schema.type === 'string') return { ...schema, nullable: true }
  if (!Array.isArray(schema.anyOf) || schema.anyOf.some((branch) => branch.type === 'null')) return schema
  return { ...schema, anyOf: [...schema.anyOf, Type.Null()] }
}

/** Undoes `allowNull`. A Field around a recursive schema must not let null in at every level. */
export function withoutAddedNull(schema: JsonSchema): JsonSchema {
  if (!layersOf(schema).some((layer) => layer.kind === 'field' && layer.addsNull)) return schema
  const { nullable, ...rest } = schema
  return nullable === true || !Array.isArray(rest.anyOf) ? rest : { ...rest, anyOf: rest.anyOf.slice(0, -1) }
}
