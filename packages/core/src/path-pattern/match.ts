import type { PathToken } from './parse.js'

const SLASH = 47
/** Allocating a table takes longer than filling one for an ordinary path. */
const sharedTable = new Uint8Array(4096)

/**
 * Matches in time proportional to the path's length times the pattern's, where a regular expression with several
 * wildcards would backtrack polynomially. Literals are compared with `folded`; variables are cut from `path`.
 */
export function matchTokens(
  tokens: readonly PathToken[],
  path: string,
  folded: string,
): Record<string, string> | undefined {
  const [first, last] = [tokens[0], tokens.at(-1)]
  if (first?.kind === 'literal' && !folded.startsWith(first.text)) return undefined
  if (last?.kind === 'literal' && !folded.endsWith(last.text)) return undefined

  const width = path.length + 1
  const fits = tabulate(tokens, folded)
  if (fits[0] === 0) return undefined

  const variables: Record<string, string> = Object.create(null)
  let at = 0
  for (const [index, token] of tokens.entries()) {
    const rest = (index + 1) * width
    if (token.kind === 'literal' || token.kind === 'optional') {
      if (folded.startsWith(token.text, at) && fits[rest + at + token.text.length] === 1) at += token.text.length
      continue
    }
    // Greedy: the longest run after which the rest still fits.
    const slash = token.deep ? -1 : path.indexOf('/', at)
    let end = slash === -1 ? path.length : slash
    while (fits[rest + end] === 0 || splitsCharacter(path, end)) end--
    if (token.kind === 'variable') variables[token.name] = path.slice(at, end)
    at = end
  }
  return variables
}

/** Cell `index * (path.length + 1) + at` is 1 if the tokens from `index` match the path from `at`. */
function tabulate(tokens: readonly PathToken[], path: string): Uint8Array {
  const width = path.length + 1
  const size = (tokens.length + 1) * width
  const fits = size <= sharedTable.length ? sharedTable.fill(0, 0, size) : new Uint8Array(size)
  fits[size - 1] = 1
  for (let index = tokens.length - 1; index >= 0; index--) {
    const token = tokens[index] as PathToken
    const row = index * width
    const rest = row + width
    const mayBeEmpty = token.kind === 'optional' || token.kind === 'wildcard'
    for (let at = path.length; at >= 0; at--) {
      let fit = mayBeEmpty && fits[rest + at] === 1 && !splitsCharacter(path, at)
      if (token.kind === 'literal' || token.kind === 'optional') {
        const end = at + token.text.length
        fit ||= end < width && fits[rest + end] === 1 && path.startsWith(token.text, at)
      } else if (at < path.length && (token.deep || path.charCodeAt(at) !== SLASH)) {
        fit ||= fits[row + at + 1] === 1 || (fits[rest + at + 1] === 1 && !splitsCharacter(path, at + 1))
      }
      if (fit) fits[row + at] = 1
    }
  }
  return fits
}

/** Whether the position is between the halves of a surrogate pair, such as an emoji. */
function splitsCharacter(path: string, at: number): boolean {
  return at > 0 && (path.codePointAt(at - 1) as number) > 0xffff
}
