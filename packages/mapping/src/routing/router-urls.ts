import { isPlain, isUnbounded, type Segment } from './segments.js'

/** Plain segments in the syntax of Fastify's router. */
export function plainUrlOf(segments: readonly Segment[]): string {
  return segments.map((segment) => `/${escapeText(segment.lead)}${parameterOf(segment)}`).join('')
}

function escapeText(text: string): string {
  return text.replaceAll(':', '::')
}

function parameterOf({ tokens: [token] }: Segment): string {
  if (token === undefined) return ''
  return token.kind === 'variable' ? `:${token.name}` : '*'
}

/**
 * A parameter that matches any segment. The router tries it before a plain `:name`, because it has a regular
 * expression, and keeps one node for each lane, because their expressions differ.
 */
export function anySegment(lane: number): string {
  return `:$segment([\\s\\S]*|${lane})`
}

/**
 * URLs that between them catch every path of a pattern which the router cannot express. The router tries text, then
 * `anySegment`, then `:name`, then `*`, so it reaches them before the route of any less specific pattern.
 */
export function catchingUrlsOf(segments: readonly Segment[], lane: number): string[] {
  const index = segments.findIndex((segment) => !isPlain(segment))
  const segment = segments[index] as Segment
  const start = `${plainUrlOf(segments.slice(0, index))}/${escapeText(segment.lead)}`
  const [first] = segment.tokens
  const ranksBelowVariable = first?.kind === 'wildcard' || (first?.kind === 'variable' && first.deep)
  if (lane === 0 && ranksBelowVariable) return [`${start}*`]

  const url = start + anySegment(lane)
  if (isUnbounded(segment)) return [url, `${url}/*`]
  return [index === segments.length - 1 ? url : `${url}/*`]
}

/** Equal for two URLs that end at the same node of the router. */
export function nodeOf(url: string): string {
  return url.replace(/::|(:)[\w$]+/g, (text, colon?: string) => colon ?? text).toLowerCase()
}
