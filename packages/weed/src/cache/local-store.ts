import { LRUCache } from 'lru-cache'
import { type Entry, type Lookup, REMEMBERED_CLEARS, type Rewrite, type Store } from './store.js'

export class LocalStore implements Store {
  readonly #entries: LRUCache<string, Entry>
  readonly #keysByTag = new Map<string, Set<string>>()
  #clock = 0
  /** Stamps before this are too old to judge. */
  #horizon = 0
  readonly #clearedAt = new LRUCache<string, number>({
    max: REMEMBERED_CLEARS,
    dispose: (clock, _tag, reason) => {
      if (reason === 'evict') this.#horizon = Math.max(this.#horizon, clock)
    },
  })

  constructor(maxEntries: number, maxBytes: number) {
    this.#entries = new LRUCache({
      max: maxEntries,
      maxSize: maxBytes,
      // A string takes up to two bytes a character.
      sizeCalculation: ({ text, tags }, key) => 2 * (key.length + text.length + tags.join().length),
      dispose: ({ tags }, key) => {
        for (const tag of tags) {
          const keys = this.#keysByTag.get(tag)
          if (keys?.delete(key) && keys.size === 0) this.#keysByTag.delete(tag)
        }
      },
    })
  }

  read(key: string): Lookup {
    return { entry: this.#entries.get(key), stamp: String(this.#clock) }
  }

  write(key: string, entry: Entry, stamp: string): boolean {
    const readAt = Number(stamp)
    if (readAt < this.#horizon || entry.tags.some((tag) => (this.#clearedAt.peek(tag) ?? 0) > readAt)) return false
    return this.#put(key, entry)
  }

  clear(tag: string): void {
    this.update(tag, () => undefined)
  }

  update(tag: string, rewrite: Rewrite): void {
    this.#clearedAt.set(tag, ++this.#clock)
    for (const key of [...(this.#keysByTag.get(tag) ?? [])]) {
      const entry = this.#entries.peek(key)
      const lifetimeMs = Math.ceil(this.#entries.getRemainingTTL(key))
      const text = entry && lifetimeMs > 0 ? rewrite(entry.text) : undefined
      if (entry === undefined || text === undefined) this.#entries.delete(key)
      else this.#put(key, { text, tags: entry.tags, lifetimeMs })
    }
  }

  clearAll(): void {
    this.#horizon = ++this.#clock
    this.#entries.clear()
  }

  #put(key: string, entry: Entry): boolean {
    this.#entries.delete(key)
    if (!this.#entries.set(key, entry, { ttl: entry.lifetimeMs }).has(key)) return false
    for (const tag of entry.tags) this.#keysByTag.set(tag, (this.#keysByTag.get(tag) ?? new Set()).add(key))
    return true
  }
}
