import { Cache } from './cache.js'
import type { Store } from './store.js'

/** Keeps nothing. It switches caching off without a change to the queries. */
export class EmptyCache extends Cache {
  #reads = 0
  /** @internal */
  readonly store: Store = {
    // A new stamp each time, so that no query shares another's result.
    read: () => ({ entry: undefined, stamp: String(this.#reads++) }),
    write: () => false,
    clear() {},
    update() {},
  }

  constructor() {
    super({})
  }
}
