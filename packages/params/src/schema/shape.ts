import type { FileRules } from '../arguments/uploaded-file.js'

export type ScalarKind = 'string' | 'integer' | 'number' | 'bigint' | 'boolean' | 'date' | 'bytes' | 'null' | 'never'

/** What binding needs to know of a schema: its types, without its rules. Recursive schemas give cycles. */
export type Shape =
  | { readonly kind: ScalarKind }
  | { readonly kind: 'any' }
  | { readonly kind: 'literal'; readonly values: readonly unknown[] }
  | { readonly kind: 'file'; readonly rules: FileRules }
  | { readonly kind: 'union'; readonly members: readonly Shape[] }
  | ArrayShape
  | ObjectShape

export interface ArrayShape {
  readonly kind: 'array'
  /** A tuple's leading items. */
  readonly positions: readonly Shape[]
  readonly items: Shape
}

export interface ObjectShape {
  readonly kind: 'object'
  readonly properties: ReadonlyMap<string, Property>
  /** A record's values, by the pattern of their keys. */
  readonly entries: readonly { readonly pattern: RegExp; readonly shape: Shape }[]
}

export interface Property {
  readonly shape: Shape
  readonly required: boolean
  /** A `Field`, which may be null whatever its type. */
  readonly nullable: boolean
  readonly default: unknown
}

/** Whether a key that no schema spells out could reach a prototype when the application merges the object. */
export function isPrototypeKey(key: string): boolean {
  return key === '__proto__' || key === 'constructor' || key === 'prototype'
}

/** The members of a union, or the shape alone. */
export function alternativesOf(shape: Shape): readonly Shape[] {
  return shape.kind === 'union' ? shape.members.flatMap(alternativesOf) : [shape]
}

/** `T` for `T | null`, which converts as `T` does, since no converter changes null. */
export function withoutNull(shape: Shape): Shape {
  const others = alternativesOf(shape).filter(({ kind }) => kind !== 'null')
  return others.length === 1 ? (others[0] as Shape) : shape
}

export function isStructured({ kind }: Shape): boolean {
  return kind === 'object' || kind === 'array' || kind === 'any'
}

export function itemShapeOf(shape: ArrayShape, index: number): Shape {
  return shape.positions[index] ?? shape.items
}

/** The shape that a record gives to a key that is not one of its properties. */
export function entryShapeOf(shape: ObjectShape, key: string): Shape | undefined {
  if (shape.properties.has(key) || isPrototypeKey(key)) return undefined
  return shape.entries.find(({ pattern }) => pattern.test(key))?.shape
}

export function valueShapeOf(shape: ObjectShape, key: string): Shape | undefined {
  return shape.properties.get(key)?.shape ?? entryShapeOf(shape, key)
}

export function childrenOf(shape: Shape): readonly Shape[] {
  if (shape.kind === 'union') return shape.members
  if (shape.kind === 'array') return [...shape.positions, shape.items]
  if (shape.kind === 'object') return [...shape.properties.values(), ...shape.entries].map((child) => child.shape)
  return []
}

/** The shape and all below it, each once. */
export function shapesWithin(root: Shape): Shape[] {
  const found = new Set([root])
  for (const shape of found) for (const child of childrenOf(shape)) found.add(child)
  return [...found]
}

/** Whether a value of this shape can be nested without end. */
export function isUnbounded(shape: Shape, verdicts = new Map<Shape, boolean>()): boolean {
  const known = verdicts.get(shape)
  if (known !== undefined) return known
  // To meet it again before there is a verdict is to have found a cycle.
  verdicts.set(shape, true)
  const verdict = shape.kind === 'any' || childrenOf(shape).some((child) => isUnbounded(child, verdicts))
  verdicts.set(shape, verdict)
  return verdict
}
