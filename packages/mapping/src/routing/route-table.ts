import { comparePathPatterns } from '@pergola/core'
import { Duplicate } from '../errors.js'
import type { Entry, HttpMapping } from './http-mapping.js'
import { SegmentTree } from './segment-tree.js'

/** Every HTTP mapping of an application, whatever its scope: the judge of which one a request belongs to. */
export class RouteTable {
  readonly #entries = new SegmentTree<Entry>()
  readonly #byShape = new Map<string, Entry[]>()

  /** Adds an entry, or throws on a duplicate. Gives the earlier ones with the same pattern. */
  add(entry: Entry): readonly Entry[] {
    const { mapping } = entry
    const key = mapping.condition + entry.pattern.shape
    const twins = this.#byShape.get(key) ?? []
    for (const twin of twins) {
      const method = ownMethods(mapping).find((name) => ownMethods(twin.mapping).includes(name))
      if (method !== undefined) throw new Duplicate(method, twin.mapping.describe(), mapping.describe())
    }
    this.#byShape.set(key, [...twins, entry])
    this.#entries.add(entry.segments, entry)
    return twins
  }

  /** The entries that match a path, with any method, the most specific first. */
  matching(path: string): Entry[] {
    return this.#entries
      .forPath(path)
      .filter(({ pattern }) => pattern.match(path) !== undefined)
      .sort((a, b) => comparePathPatterns(a.pattern, b.pattern))
  }

  /** The entries that may match some path which this one matches. */
  overlapping(entry: Entry): Entry[] {
    return this.#entries.forSegments(entry.segments)
  }

  /** Whether the request belongs to another entry. One with a condition may decline it, so it does not count. */
  isOutranked(entry: Entry, method: string, path: string): boolean {
    return this.#entries.forPath(path).some((other) => {
      const { mapping, pattern } = other
      if (other === entry || mapping.condition !== '' || !mapping.methods.includes(method)) return false
      const order = comparePathPatterns(pattern, entry.pattern)
      const comesFirst = order < 0 || (order === 0 && entry.mapping.condition === '' && !mapping.impliesHead)
      return comesFirst && pattern.match(path) !== undefined
    })
  }
}

function ownMethods({ methods, impliesHead }: HttpMapping): readonly string[] {
  return impliesHead ? methods.filter((method) => method !== 'HEAD') : methods
}
