import { Kind } from '@sinclair/typebox'
import { UnsupportedSchema } from '../errors.js'
import { isRecord } from '../option-checks.js'
import { problemWithKeyword } from './keywords.js'
import { type JsonSchema, type Layer, layersOf } from './layers.js'
import {
  ANYTHING,
  type Definition,
  isField,
  LIST_KEYWORDS,
  MAP_KEYWORDS,
  NOTHING,
  type Node,
  SCHEMA_KEYWORDS,
  type ShapeNode,
} from './node.js'
import { withoutAddedNull } from './nullability.js'
import { type Base, type FindShared, resolveReference } from './references.js'
import { findCustomKind } from './registries.js'

export interface ReadOptions {
  /** Names the route or call in errors. */
  readonly place: string
  readonly findShared: FindShared
  /** Node.js gives header names in lower case. */
  readonly lowerCaseNames?: boolean
  /** Lets unknown keywords and references be, for a response, in which nothing is enforced. */
  readonly lenient?: boolean
}

const HOLDS_ONE = new Set<string>(SCHEMA_KEYWORDS)
const HOLDS_LIST = new Set<string>(LIST_KEYWORDS)
const HOLDS_MAP = new Set<string>(MAP_KEYWORDS)

/** Turns a schema into nodes, or throws if it has anything that we would have to skip. */
export class SchemaReader {
  /** If so, the result holds only for this scope and cannot be cached by schema. */
  usedShared = false
  readonly #options: ReadOptions
  readonly #definitions = new Map<JsonSchema, Definition>()
  readonly #open = new Set<Definition>()

  constructor(options: ReadOptions) {
    this.#options = options
  }

  read(schema: unknown, outer?: Base, at = '#', parentLayers: readonly Layer[] = []): Node {
    if (typeof schema === 'boolean') return schema ? ANYTHING : NOTHING
    if (!isRecord(schema)) throw this.#refuse(at, 'it is not a schema')
    const layers = layersOf(schema).filter((layer) => layer.backs === undefined || !parentLayers.includes(layer.backs))
    if (outer !== undefined && schema.$id === undefined && schema.$defs === undefined) {
      return wrap(layers, this.#readShape(schema, outer, at))
    }
    const target = this.#define(schema, outer, at)
    return wrap(
      layers.filter((layer) => isAroundDefinition(layer, schema)),
      target.recursive ? { kind: 'ref', target } : target.node,
    )
  }

  #define(schema: JsonSchema, outer: Base | undefined, at: string): Definition {
    let definition = this.#definitions.get(schema)
    if (definition !== undefined) {
      if (this.#open.has(definition)) definition.recursive = true
      return definition
    }
    definition = { id: String(schema.$id ?? at), node: ANYTHING, recursive: false }
    this.#definitions.set(schema, definition)
    this.#open.add(definition)
    const isBase = outer === undefined || schema.$defs !== undefined || /^[^#]/.test(String(schema.$id ?? ''))
    const layers = layersOf(schema).filter((layer) => !isAroundDefinition(layer, schema))
    definition.node = wrap(layers, this.#readShape(withoutAddedNull(schema), isBase ? { schema, outer } : outer, at))
    this.#open.delete(definition)
    return definition
  }

  #readReference(ref: string, base: Base, at: string): Node {
    const resolved = resolveReference(ref, base, this.#options.findShared)
    if (resolved === undefined && this.#options.lenient) {
      return { kind: 'ref', target: { id: ref, node: ANYTHING, recursive: false }, shared: ref }
    }
    if (resolved === undefined) throw this.#refuse(at, `"${ref}" was not found. Give it to addSchema() or "references"`)
    const { schema, via } = resolved
    this.usedShared ||= via === 'shared'
    const target = this.#define(schema, resolved.base, ref)
    const node: Node = { kind: 'ref', target, shared: via === 'shared' ? ref : undefined }
    return via === 'self'
      ? node
      : wrap(
          layersOf(schema).filter((layer) => isAroundDefinition(layer, schema)),
          node,
        )
  }

  #readShape(schema: JsonSchema, base: Base, at: string): Node {
    const layers = layersOf(schema)
    const kind = (schema as { [Kind]?: string })[Kind]
    const isCustomKind = findCustomKind(kind) !== undefined
    const rename = (name: string) => (this.#options.lowerCaseNames ? name.toLowerCase() : name)
    const child = (value: unknown, step: string) => this.read(value, base, `${at}/${step}`, layers)
    const one: Record<string, Node> = {}
    const lists: Record<string, Node[]> = {}
    const maps: Record<string, Map<string, Node>> = {}

    for (const [keyword, value] of Object.entries(schema)) {
      if (value === undefined) continue
      if (HOLDS_LIST.has(keyword) && Array.isArray(value)) {
        lists[keyword] = value.map((member, index) => child(member, `${keyword}/${index}`))
      } else if (HOLDS_ONE.has(keyword)) {
        one[keyword] = child(value, keyword)
      } else if (HOLDS_MAP.has(keyword) && isRecord(value)) {
        const members = Object.entries(value).map(([name, member]): [string, Node] => [
          keyword === 'patternProperties' ? name : rename(name),
          // A list of names under `dependencies` is short for requiring them.
          child(
            Array.isArray(member) && keyword.startsWith('depend') ? { required: member } : member,
            `${keyword}/${name}`,
          ),
        ])
        maps[keyword] = new Map(members)
      } else if (!isCustomKind && !this.#options.lenient) {
        const problem = problemWithKeyword(schema, keyword)
        if (problem !== undefined) throw this.#refuse(at, problem)
      }
    }

    const types = declaredTypes(schema, kind)
    // Type.Composite makes such an intersection of two Fields, and null is for them to judge.
    if (types.length > 0 && (schema.nullable === true || lists.allOf?.every(isField))) types.push('null')
    const required = ((schema.required ?? []) as string[]).map(rename)
    const shape: ShapeNode = { kind: 'shape', keywords: schema, types, required, one, lists, maps }
    if (typeof schema.$ref !== 'string') return restoreObjectRules(schema, shape)

    const reference = this.#readReference(schema.$ref, base, at)
    if (Object.keys(schema).every((keyword) => /^(?:\$|x-|definitions$|title$|description$)/.test(keyword)))
      return reference
    lists.allOf = [reference, ...(lists.allOf ?? [])]
    return shape
  }

  #refuse(at: string, problem: string): Error {
    return new UnsupportedSchema(this.#options.place, `at ${at}, ${problem}`)
  }
}

function declaredTypes(schema: JsonSchema, kind = 'Unsafe'): string[] {
  if (schema.type !== undefined) return [schema.type as string | string[]].flat()
  // This is how `UploadedFile()` is spelled. Without a type, a rule on it could be handed any text.
  return kind === 'Unsafe' && schema.contentMediaType === 'application/octet-stream' ? ['file'] : []
}

/** Layers added to a schema that had its `$id` already are no part of what the `$id` names. */
function isAroundDefinition(layer: Layer, schema: JsonSchema): boolean {
  return layer.backs !== undefined || layer.outside === schema.$id
}

function wrap(layers: readonly Layer[], shape: Node): Node {
  return layers.reduceRight((inner: Node, layer): Node => {
    if (layer.kind === 'objectRules') return inner
    if (layer.kind === 'groups') return layer.steps.length === 0 ? inner : { kind: 'groups', steps: layer.steps, inner }
    if (inner.kind === 'field') return { kind: 'field', rules: inner.rules.concat(layer.rules), inner: inner.inner }
    return { kind: 'field', rules: layer.rules, inner }
  }, shape)
}

/** Gives an object that was rebuilt from all the properties of another the rules on that other as a whole. */
function restoreObjectRules(schema: JsonSchema, shape: ShapeNode): Node {
  const { properties } = schema
  if (!isRecord(properties)) return shape
  const own = layersOf(schema)
  const rules = Object.values(properties)
    .flatMap((property) => (isRecord(property) ? layersOf(property) : []))
    .flatMap((layer) => {
      if (layer.kind !== 'objectRules' || own.includes(layer.backs as Layer)) return []
      return layer.properties.every((name) => Object.hasOwn(properties, name)) ? layer.rules : []
    })
  return rules.length === 0 ? shape : { ...shape, rules }
}
