/** An encoded result. */
export interface Entry {
  readonly text: string
  readonly tags: readonly string[]
  /** The time it has left. */
  readonly lifetimeMs: number
}

export interface Lookup {
  readonly entry: Entry | undefined
  /** The store's count of clears at this moment, to be handed to `write`. */
  readonly stamp: string
}

/** Gives an entry's new text, or `undefined` to remove it. */
export type Rewrite = (text: string) => string | undefined

/** Where a cache keeps its entries. */
export interface Store {
  read(key: string): Lookup | Promise<Lookup>
  /**
   * Stores nothing, and says so, if one of the entry's tags was cleared since `stamp`: the result may be older than
   * that clear. The check is here and not at the read, because a tag may come from the result.
   */
  write(key: string, entry: Entry, stamp: string): boolean | Promise<boolean>
  clear(tag: string): void | Promise<void>
  /** Counts as a clear for queries under way. */
  update(tag: string, rewrite: Rewrite): void | Promise<void>
  close?(): Promise<void>
}

/** How many cleared tags a store remembers. A query that outlasts more clears than this is not stored. */
export const REMEMBERED_CLEARS = 10_000
