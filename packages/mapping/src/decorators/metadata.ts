import type { MappingOptions } from '../mapping-options.js'

// Compilers emit decorator metadata only if this exists, and Node.js does not have it yet.
const symbols = Symbol as { metadata?: symbol }
symbols.metadata ??= Symbol.for('Symbol.metadata')
const METADATA = symbols.metadata

/** What the decorators on one class or member have said. */
export interface Annotations {
  /** From `@Mapping(path)`, `@Get(path)` and the like, each with its own options. */
  readonly routes: { readonly path: string; readonly options: MappingOptions }[]
  /** From `@Get` and the like without a path. */
  readonly methods: string[]
  /** From `@To`, `@Consumes`, `@Produces` and `@Multipart`, for every route. */
  readonly options: Pick<MappingOptions, 'produces' | 'multipart'> & { to?: string[]; consumes?: string[] }
}

export interface MemberAnnotations extends Annotations {
  readonly name: string
  /** The member's value on an instance, which may come from a subclass. */
  read(instance: object): unknown
}

/** The annotations that a class itself has, without those it inherits. */
export interface ClassAnnotations extends Annotations {
  readonly members: Map<string | symbol, MemberAnnotations>
}

const annotationsByMetadata = new WeakMap<object, ClassAnnotations>()

export function annotationsOfClass(metadata: object): ClassAnnotations {
  const annotations = annotationsByMetadata.get(metadata) ?? {
    routes: [],
    methods: [],
    options: {},
    members: new Map(),
  }
  annotationsByMetadata.set(metadata, annotations)
  return annotations
}

/** The annotations of a class and its ancestors, the base class first. */
export function lineageOf(type: unknown): ClassAnnotations[] {
  const lineage: ClassAnnotations[] = []
  for (let owner = type; typeof owner === 'function'; owner = Object.getPrototypeOf(owner)) {
    const metadata: object | undefined = Object.getOwnPropertyDescriptor(owner, METADATA)?.value
    const annotations = metadata && annotationsByMetadata.get(metadata)
    if (annotations) lineage.unshift(annotations)
  }
  return lineage
}

export function hasMappings(type: unknown): boolean {
  return lineageOf(type).length > 0
}
