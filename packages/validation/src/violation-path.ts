// Keys can come from the client, and one key can be in the path of every violation.
const MAX_KEY_LENGTH = 100
const BARE_KEY = /^[^\s\p{C}.[\]"\\]+$/u
const SEGMENT = /\[(\d+)\]|\[("(?:[^"\\]|\\.)*")\]|([^.[]+)/gs

/** Adds a property to a path: `a.b`, or `a["b.c"]` where the bare key could be misread. */
export function appendKey(path: string, key: string): string {
  const shown = key.length > MAX_KEY_LENGTH ? `${key.slice(0, MAX_KEY_LENGTH)}…` : key
  if (!BARE_KEY.test(shown)) return `${path}[${JSON.stringify(shown)}]`
  return path === '' ? shown : `${path}.${shown}`
}

/** Turns `items[2].name` into `['items', 2, 'name']`. */
export function splitPath(path: string): (string | number)[] {
  return Array.from(path.matchAll(SEGMENT), ([, index, quoted, bare]) => {
    if (index !== undefined) return Number(index)
    return quoted === undefined ? (bare as string) : (JSON.parse(quoted) as string)
  })
}
