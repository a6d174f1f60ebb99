/**
 * A subscription's pattern: `*` is any text without a slash, `**` is any text. Unlike a handler's pattern it comes
 * from a client, so braces and question marks are plain text.
 */
export class Glob {
  /** Literals at even positions, wildcards at odd ones. */
  readonly #parts: string[]

  constructor(source: string) {
    this.#parts = source.split(/(\*+)/)
  }

  get wildcards(): number {
    return this.#parts.length >> 1
  }

  /** Follows every possible position at once, where a regular expression would backtrack. */
  matches(destination: string): boolean {
    const parts = this.#parts
    const first = parts[0] as string
    if (!destination.startsWith(first) || !destination.endsWith(parts.at(-1) as string)) return false
    let ends = [first.length]
    for (let index = 1; index < parts.length && ends.length > 0; index += 2) {
      ends = advance(destination, ends, parts[index] !== '*', parts[index + 1] as string)
    }
    return ends.at(-1) === destination.length
  }
}

/** Where a wildcard and then a literal can end, from each of the ascending `starts`. */
function advance(destination: string, starts: number[], deep: boolean, literal: string): number[] {
  const ends: number[] = []
  let at = 0
  for (const start of starts) {
    if (start < at) continue
    const slash = deep ? -1 : destination.indexOf('/', start)
    const last = slash === -1 ? destination.length : slash
    for (at = start; at <= last; at++) if (destination.startsWith(literal, at)) ends.push(at + literal.length)
  }
  return ends
}
