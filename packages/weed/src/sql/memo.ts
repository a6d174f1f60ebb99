import { LRUCache } from 'lru-cache'

const MAX_ENTRIES = 2000
const MAX_CHARACTERS = 2_000_000

/** Longer SQL is rarely repeated, so it is neither remembered nor kept prepared. */
export const MAX_REMEMBERED_LENGTH = 32_768

/** Remembers what was computed from a piece of SQL or a name, within a fixed bound. */
export function memoize<Result extends object | string>(compute: (text: string) => Result): (text: string) => Result {
  const results = new LRUCache<string, Result>({
    max: MAX_ENTRIES,
    maxSize: MAX_CHARACTERS,
    maxEntrySize: MAX_REMEMBERED_LENGTH,
    sizeCalculation: (_result, text) => text.length || 1,
  })
  return (text) => {
    let result = results.get(text)
    if (result === undefined) {
      result = compute(text)
      results.set(text, result)
    }
    return result
  }
}
