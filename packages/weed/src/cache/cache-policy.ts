import { BadValue } from '../errors.js'
import { type Cache, requireTag } from './cache.js'

const MAX_SECONDS = 2 ** 31

/** Sets how one result is cached. */
export interface CacheControl {
  /** A lifetime in seconds; `true` for the cache's default; `false` or 0 to keep nothing. */
  usingCache(lifetime: number | boolean): this
  /** Adds a tag by which the result can be cleared or updated. */
  cacheTag(tag: string): this
}

/** Runs after a miss, before the result is stored. */
export type CacheCondition<Result> = (control: CacheControl, result: Result) => void

/** What a query has been told about caching. */
export class CachePolicy implements CacheControl {
  cache: Cache | undefined
  /** `undefined` for the cache's default. */
  seconds: number | undefined
  tags: readonly string[] = []

  usingCache(lifetime: number | boolean): this {
    if (typeof lifetime === 'boolean') this.seconds = lifetime ? this.seconds || undefined : 0
    else if (typeof lifetime === 'number' && lifetime >= 0 && lifetime <= MAX_SECONDS) this.seconds = lifetime
    else throw new BadValue('a cache lifetime that is not a boolean or a number of seconds')
    return this
  }

  cacheTag(tag: string): this {
    if (!this.tags.includes(requireTag(tag))) this.tags = [...this.tags, tag].sort()
    return this
  }

  clone(): CachePolicy {
    return Object.assign(new CachePolicy(), this)
  }
}
