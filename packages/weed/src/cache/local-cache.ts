import { refuseUnknownOptions } from '@pergola/core'
import { wholeNumberOption } from '../option-checks.js'
import { Cache, type CacheOptions } from './cache.js'
import { LocalStore } from './local-store.js'

export interface LocalCacheOptions extends CacheOptions {
  /** Default: 10,000. */
  maxEntries?: number
  /** For all results together. A larger result is not kept. Default: 64 MiB. */
  maxBytes?: number
}

/** Keeps results in this process, and drops the least recently used when it is full. */
export class LocalCache extends Cache {
  /** @internal */
  readonly store: LocalStore

  constructor(options: LocalCacheOptions = {}) {
    refuseUnknownOptions('WEED', 'LocalCache', options, ['defaultSeconds', 'maxEntries', 'maxBytes'])
    super(options)
    this.store = new LocalStore(
      wholeNumberOption('maxEntries', options.maxEntries, 10_000),
      wholeNumberOption('maxBytes', options.maxBytes, 64 * 1024 * 1024),
    )
  }
}
