import type { PathToken } from '@pergola/core'
import { isPlain, segmentsOf } from './segments.js'
import type { RouterSettings } from './settings.js'

/** Each `?` doubles the routes of a pattern. With more than these, one route matches the pattern as it stands. */
const MAX_EXPANDED_OPTIONALS = 4

/** The patterns to route for one that was written: with and without each optional character, if that makes all plain. */
export function spellingsOf(tokens: readonly PathToken[], settings: RouterSettings): PathToken[][] {
  if (tokens.filter(({ kind }) => kind === 'optional').length <= MAX_EXPANDED_OPTIONALS) {
    const spellings = expand(tokens)
      .filter(startsWithSlash)
      .map((spelling) => normalize(spelling, settings))
    if (spellings.every((spelling) => segmentsOf(spelling).every(isPlain))) return spellings
  }
  return [normalize(tokens, settings)]
}

function expand(tokens: readonly PathToken[]): PathToken[][] {
  let spellings: PathToken[][] = [[]]
  for (const token of tokens) {
    spellings = spellings.flatMap((start) =>
      token.kind === 'optional' ? [start, [...start, { ...token, kind: 'literal' as const }]] : [[...start, token]],
    )
  }
  return spellings
}

function startsWithSlash([first]: readonly PathToken[]): boolean {
  return first?.kind === 'literal' && first.text.startsWith('/')
}

/** Joins neighbouring literals, and drops the slashes that the router drops from paths. */
function normalize(tokens: readonly PathToken[], settings: RouterSettings): PathToken[] {
  const joined: PathToken[] = []
  for (const token of tokens) {
    if (token.kind !== 'literal') {
      joined.push(token)
      continue
    }
    const before = joined.at(-1)?.kind === 'literal' ? (joined.pop() as typeof token).text : ''
    const text = before + token.text
    joined.push({ kind: 'literal', text: settings.ignoreDuplicateSlashes ? text.replace(/\/{2,}/g, '/') : text })
  }
  const last = joined.at(-1)
  if (!settings.ignoreTrailingSlash || last?.kind !== 'literal' || !last.text.endsWith('/')) return joined
  if (last.text !== '/') return joined.with(-1, { kind: 'literal', text: last.text.slice(0, -1) })
  return joined.length === 1 ? joined : joined.slice(0, -1)
}
