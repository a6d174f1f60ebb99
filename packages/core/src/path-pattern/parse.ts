import { defineError } from '../errors.js'

/** One piece of a path pattern. `deep` pieces may cross slashes. */
export type PathToken =
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'optional'; readonly text: string }
  | { readonly kind: 'variable'; readonly name: string; readonly deep: boolean }
  | { readonly kind: 'wildcard'; readonly deep: boolean }

const BadPattern = defineError<[pattern: string, reason: string]>('PGL_CORE_BAD_PATTERN', 'Bad pattern "%s": %s')

const PIECE = /\{([^{}/]*)\}|\*+|./gsu
const VARIABLE_NAME = /^[\p{L}\p{N}_$-]+$/u

export function parsePathPattern(source: string): PathToken[] {
  const tokens: PathToken[] = []
  const names = new Set<string>()
  let literal: string[] = []
  const endLiteral = (): void => {
    if (literal.length > 0) tokens.push({ kind: 'literal', text: literal.join('') })
    literal = []
  }
  const add = (token: PathToken): void => {
    endLiteral()
    tokens.push(token)
  }

  for (const [piece, name] of source.matchAll(PIECE)) {
    if (name !== undefined) {
      if (!VARIABLE_NAME.test(name)) {
        throw new BadPattern(source, `${piece} is not a variable. Write {name}, and put rules for it in its schema`)
      }
      if (names.has(name)) throw new BadPattern(source, `${piece} stands twice. Rename one`)
      names.add(name)
      add({ kind: 'variable', name, deep: name.endsWith('_') })
    } else if (piece.startsWith('*')) {
      add({ kind: 'wildcard', deep: piece.length > 1 })
    } else if (piece === '?') {
      const text = literal.pop()
      if (text === undefined) throw new BadPattern(source, '? must follow a literal character, which it makes optional')
      add({ kind: 'optional', text })
    } else {
      literal.push(piece)
    }
  }
  endLiteral()
  return tokens
}
