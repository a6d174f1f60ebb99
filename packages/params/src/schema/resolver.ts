import type { FastifyInstance } from 'fastify'
import { UnsupportedSchema } from '../errors.js'

/** A schema read by its JSON Schema keywords, so that `Type.Unsafe` and shared schemas work like the rest. */
export interface Schema {
  readonly [keyword: string | symbol]: unknown
  readonly $ref?: string
  readonly type?: string | readonly string[]
  readonly enum?: readonly unknown[]
  readonly anyOf?: readonly Schema[]
  readonly oneOf?: readonly Schema[]
  readonly allOf?: readonly Schema[]
  readonly not?: Schema
  readonly items?: Schema | readonly Schema[]
  readonly additionalItems?: Schema | boolean
  readonly properties?: Readonly<Record<string, Schema>>
  readonly required?: readonly string[]
  readonly patternProperties?: Readonly<Record<string, Schema>>
  readonly additionalProperties?: Schema | boolean
}

/** Gives the schema that a `$ref` names. */
export type Resolver = (reference: string) => Schema

/** Looks within the schema (`Type.Recursive`, `Type.Module`), then among those given to `addSchema`. */
export function createResolver(root: object, scope: FastifyInstance, place: string): Resolver {
  const byId = new Map<unknown, unknown>([['', root]])
  const seen = new Set<object>()

  function collect(node: unknown): void {
    if (typeof node !== 'object' || node === null || seen.has(node)) return
    seen.add(node)
    const { $id } = node as Schema
    if (typeof $id === 'string' && !byId.has($id)) byId.set($id, node)
    Object.values(node).forEach(collect)
  }

  return (reference) => {
    collect(root)
    const [id = '', pointer = ''] = reference.split('#')
    let target = byId.get(id) ?? scope.getSchema(id)
    collect(target)
    for (const step of pointer.split('/').slice(1)) {
      target = (target as Schema | undefined)?.[step.replaceAll('~1', '/').replaceAll('~0', '~')]
    }
    if (typeof target === 'object' && target !== null) return target as Schema
    throw new UnsupportedSchema(place, `the reference "${reference}" names no schema. Add it with addSchema()`)
  }
}
