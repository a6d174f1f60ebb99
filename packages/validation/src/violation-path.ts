const SEGMENT = /\[(\d+)\]|\[("(?:[^"\\]|\\.)*")\]|([^.[]+)/gs

/** Turns `items[2].name` into `['items', 2, 'name']`. */
export function splitPath(path: string): (string | number)[] {
  return Array.from(path.matchAll(SEGMENT), ([, index, quoted, bare]) => {
    if (index !== undefined) return Number(index)
    return quoted === undefined ? (bare as string) : (JSON.parse(quoted) as string)
  })
}
