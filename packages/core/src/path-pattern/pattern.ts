import { matchTokens } from './match.js'
import { type PathToken, parsePathPattern } from './parse.js'

export type { PathToken }

/** A compiled pattern for URL paths and STOMP destinations: `{name}`, `{name_}`, `*`, `**` and `?`. */
export interface PathPattern {
  readonly source: string
  readonly tokens: readonly PathToken[]
  readonly variables: readonly string[]
  /** Equal for two patterns that differ only in their variables' names. */
  readonly shape: string
  /** Sorts before that of every less specific pattern. */
  readonly rank: string
  /** The variables, in an object without a prototype, or `undefined` when the path does not match. */
  match(path: string): Record<string, string> | undefined
}

export interface PathPatternOptions {
  /** Default: `true`. */
  caseSensitive?: boolean
}

export function compilePathPattern(source: string, options: PathPatternOptions = {}): PathPattern {
  return compilePathTokens(source, parsePathPattern(source), options)
}

/** Compiles tokens that were derived from a parsed pattern, and may have no spelling of their own. */
export function compilePathTokens(
  source: string,
  written: readonly PathToken[],
  options: PathPatternOptions = {},
): PathPattern {
  const fold = options.caseSensitive === false ? foldCase : (text: string): string => text
  const tokens = written.map((token) => ('text' in token ? { ...token, text: fold(token.text) } : token))
  const shape = JSON.stringify(tokens.map((token) => [token.kind, 'text' in token ? token.text : token.deep]))
  return {
    source,
    tokens,
    variables: tokens.flatMap((token) => (token.kind === 'variable' ? [token.name] : [])),
    shape,
    rank: `${tokens.map(rankOf).join('')}${END_RANK}${shape}`,
    match: (path) => matchTokens(tokens, path, fold(path)),
  }
}

/** Lower case of the same length, so that positions in the folded path hold in the original. */
function foldCase(text: string): string {
  return text.replace(/\p{Lu}/gu, (upper) =>
    upper.toLowerCase().length === upper.length ? upper.toLowerCase() : upper,
  )
}

/**
 * Sorts the more specific pattern first. Read from the left, the first difference decides: a literal character, the
 * pattern's end, an optional character, `{name}`, `*`, `{name_}`, `**`. The order of declaration never matters.
 */
export function comparePathPatterns(a: PathPattern, b: PathPattern): number {
  return a.rank < b.rank ? -1 : Number(a.rank > b.rank)
}

const END_RANK = '1'

function rankOf(token: PathToken): string {
  switch (token.kind) {
    case 'literal':
      return '0'.repeat(token.text.length)
    case 'optional':
      return '2'
    case 'variable':
      return token.deep ? '5' : '3'
    case 'wildcard':
      return token.deep ? '6' : '4'
  }
}

/** Puts a pattern under a prefix with one slash between. Under `/user`: `''` is `/user` and `'/'` is `/user/`. */
export function joinPathPatterns(prefix: string, path: string): string {
  const parent = prefix === '' || prefix.startsWith('/') ? prefix : `/${prefix}`
  if (path === '') return parent === '' ? '/' : parent
  return `${parent.replace(/\/$/, '')}/${path.replace(/^\//, '')}`
}
