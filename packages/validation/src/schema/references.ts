import { isRecord } from '../option-checks.js'
import type { JsonSchema } from './layers.js'

/** Looks up a schema given to `addSchema` or in `references`. */
export type FindShared = (id: string) => unknown

/** A schema against which references resolve, and the ones around it. */
export interface Base {
  readonly schema: JsonSchema
  readonly outer: Base | undefined
}

export interface Resolved {
  readonly schema: JsonSchema
  readonly base: Base | undefined
  /** `self` is a reference from within the schema that it names. */
  readonly via: 'self' | 'local' | 'shared'
}

/** Resolves `Id`, `Id#/pointer`, `#/pointer` and `#anchor`. */
export function resolveReference(ref: string, from: Base, findShared: FindShared): Resolved | undefined {
  const [id = '', fragment = ''] = ref.split('#')
  const document =
    id === '' ? { schema: from.schema, base: from.outer, via: 'self' as const } : findById(id, from, findShared)
  if (document === undefined || fragment === '') return document
  const schema = fragment.startsWith('/')
    ? followPointer(document.schema, fragment)
    : search(document.schema, `#${fragment}`)
  if (!isRecord(schema)) return undefined
  return {
    schema,
    base: { schema: document.schema, outer: document.base },
    via: document.via === 'shared' ? 'shared' : 'local',
  }
}

function findById(id: string, from: Base, findShared: FindShared): Resolved | undefined {
  for (let base: Base | undefined = from; base !== undefined; base = base.outer) {
    if (base.schema.$id === id) return { schema: base.schema, base: base.outer, via: 'self' }
  }
  // Before the schemas nearby, which may be copies that Field has added rules to.
  const shared = findShared(id) ?? findShared(`${id}#`)
  const isModuleMember = (base: Base | undefined): boolean =>
    base !== undefined &&
    ((isRecord(base.schema.$defs) && Object.hasOwn(base.schema.$defs, id)) || isModuleMember(base.outer))
  if (isRecord(shared) && !isModuleMember(from)) return { schema: shared, base: undefined, via: 'shared' }
  for (let base: Base | undefined = from; base !== undefined; base = base.outer) {
    const schema = search(base.schema, id)
    if (schema !== undefined) return { schema, base, via: 'local' }
  }
  return undefined
}

function followPointer(document: unknown, pointer: string): unknown {
  let target = document
  for (const segment of pointer.split('/').slice(1)) {
    const key = decodeURIComponent(segment).replaceAll('~1', '/').replaceAll('~0', '~')
    if (typeof target !== 'object' || target === null || !Object.hasOwn(target, key)) return undefined
    target = (target as JsonSchema)[key]
  }
  return target
}

function search(document: JsonSchema, id: string): JsonSchema | undefined {
  for (const schema of objectsIn(document, new Set())) if (schema.$id === id) return schema
  return undefined
}

function* objectsIn(value: unknown, seen: Set<unknown>): Generator<JsonSchema> {
  if (typeof value !== 'object' || value === null || seen.has(value)) return
  seen.add(value)
  yield value as JsonSchema
  for (const child of Object.values(value)) yield* objectsIn(child, seen)
}
