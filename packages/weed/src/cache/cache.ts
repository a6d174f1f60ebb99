import { BadValue, CacheFailed, CallbackFailed, hasCode } from '../errors.js'
import { PROCESS_LOGGER } from '../execution/monitor.js'
import { wholeNumberOption } from '../option-checks.js'
import { openTransactions } from '../transactions/ambient.js'
import { decode, encode } from './codec.js'
import type { Store } from './store.js'

export interface CacheOptions {
  /** The lifetime of a result when the query does not say. Default: 60. */
  defaultSeconds?: number
}

export function requireTag(tag: string): string {
  if (typeof tag !== 'string' || tag === '') throw new BadValue('a cache tag that is empty or not a string')
  return tag
}

/** What `caching()` takes: an `EmptyCache`, `LocalCache`, `RedisCache` or `SecondCache`. */
export abstract class Cache {
  readonly defaultSeconds: number
  /** @internal */
  abstract readonly store: Store
  /** @internal The queries under way for missing entries, each giving its encoded result. */
  readonly misses = new Map<string, Promise<string>>()
  /** @internal The databases that use this cache. */
  readonly reporters = new Set<(error: Error) => void>()

  protected constructor(options: CacheOptions) {
    this.defaultSeconds = wholeNumberOption('defaultSeconds', options.defaultSeconds, 60)
  }

  /** Removes every result with this tag. Inside a transaction, that happens after the commit. */
  async clear(tag: string): Promise<void> {
    requireTag(tag)
    const clear = () => this.#orReport('clear a tag', () => this.store.clear(tag))
    const transactions = openTransactions()
    if (transactions.length === 0) await clear()
    for (const transaction of transactions) transaction.afterCommit(clear)
  }

  /**
   * Replaces every result with this tag by what `change` makes of it, or removes it if that is `undefined`.
   * `change` gets plain data: a row, a list of rows or a value. Inside a transaction, it runs after the commit.
   */
  async update<Data>(tag: string, change: (data: Data) => Data | undefined): Promise<void> {
    requireTag(tag)
    const [transaction] = openTransactions()
    if (transaction === undefined) await this.#update(tag, change)
    else transaction.afterCommit(() => this.#update(tag, change))
  }

  /** Closes the connections that the cache opened. */
  async close(): Promise<void> {
    await this.store.close?.()
  }

  async #update<Data>(tag: string, change: (data: Data) => Data | undefined): Promise<void> {
    let failure: Error | undefined
    const rewrite = (text: string) => {
      try {
        const data = decode(text)
        const changed = data === undefined ? undefined : change(data as Data)
        if (changed instanceof Promise) throw new TypeError('It must not be async')
        return changed === undefined ? undefined : encode(changed)
      } catch (cause) {
        // The entry is out of date all the same, so it goes.
        failure ??= new CallbackFailed('cache.update', { cause })
        return undefined
      }
    }
    await this.#orReport('update a tag', () => this.store.update(tag, rewrite))
    if (failure !== undefined) throw failure
  }

  // The store keeps a clear that it could not deliver. Only when it cannot even do that is the caller told.
  async #orReport(action: string, work: () => void | Promise<void>): Promise<void> {
    try {
      await work()
    } catch (cause) {
      if (hasCode(cause, 'PGL_WEED_CACHE_FAILED')) throw cause
      const error = new CacheFailed(action, { cause })
      if (this.reporters.size === 0) PROCESS_LOGGER.warn({ err: error }, error.message)
      for (const report of this.reporters) report(error)
    }
  }
}
