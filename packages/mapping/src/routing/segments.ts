import type { PathToken } from '@pergola/core'

/**
 * What a pattern has between two slashes. Fastify's router can express the first three kinds.
 *
 * - `literal`: only text.
 * - `variable`: text, then one `{name}`.
 * - `rest`: text, then a `**` that ends the pattern.
 * - `partial`: anything else that stays within one segment of a path.
 * - `open`: anything else. It takes in the remainder of the pattern, slashes included.
 */
export interface Segment {
  readonly kind: 'literal' | 'variable' | 'rest' | 'partial' | 'open'
  /** The text before the first other token. */
  readonly lead: string
  readonly tokens: readonly PathToken[]
}

// The router ends a parameter's name at some characters, and @fastify/swagger at more.
const ROUTER_NAME = /^\w+$/

/** Splits a pattern, which starts with a slash. */
export function segmentsOf(pattern: readonly PathToken[]): Segment[] {
  const segments: Segment[] = []
  let lead = ''
  let tokens: PathToken[] = []
  for (const [index, token] of pattern.entries()) {
    if (token.kind === 'literal') {
      for (const [position, text] of token.text.split('/').entries()) {
        if (position > 0) {
          segments.push(boundedSegment(lead, tokens))
          lead = ''
          tokens = []
        }
        if (tokens.length === 0) lead += text
        else if (text !== '') tokens.push({ kind: 'literal', text })
      }
    } else if (token.kind === 'optional' || token.deep) {
      tokens.push(...pattern.slice(index))
      const kind = tokens.length === 1 && token.kind === 'wildcard' ? 'rest' : 'open'
      return [...segments.slice(1), { kind, lead, tokens }]
    } else {
      tokens.push(token)
    }
  }
  return [...segments.slice(1), boundedSegment(lead, tokens)]
}

function boundedSegment(lead: string, tokens: PathToken[]): Segment {
  const [first] = tokens
  if (first === undefined) return { kind: 'literal', lead, tokens }
  const isVariable = tokens.length === 1 && first.kind === 'variable' && ROUTER_NAME.test(first.name)
  return { kind: isVariable ? 'variable' : 'partial', lead, tokens }
}

export function isPlain({ kind }: Segment): boolean {
  return kind !== 'partial' && kind !== 'open'
}

/** Whether the segment can match across slashes. Such a segment is always the last. */
export function isUnbounded({ kind }: Segment): boolean {
  return kind === 'rest' || kind === 'open'
}
