import { comparePathPatterns } from '@pergola/core'
import type { Entry } from './http-mapping.js'
import { anySegment, plainUrlOf } from './router-urls.js'
import { isUnbounded, type Segment } from './segments.js'

/** Whether the entry's route also catches paths in which a variable is empty, as `/user/:id` catches `/user/`. */
export function catchesEmptyVariables({ plain, segments }: Entry): boolean {
  return plain && segments.some(({ kind }) => kind === 'variable')
}

/**
 * Where the route of `catcher` would take such a path away from `rival`, as `/user/{id}` takes `/user/` from `/**`.
 * Each result gives, by lane, the URL of a route for the rival that the router reaches first, and only for such paths.
 */
export function detoursAround(catcher: Entry, rival: Entry): ((lane: number) => string)[] {
  if (comparePathPatterns(catcher.pattern, rival.pattern) >= 0) return []
  const segments = catcher.segments.map((segment, index) => nameAsRival(segment, rival.segments[index], index))
  return segments.flatMap((segment, index) => {
    if (segment.kind !== 'variable') return []
    const emptied = segments.with(index, { kind: 'literal', lead: segment.lead, tokens: [] })
    if (!mayMatch(rival, emptied)) return []
    const [start, end] = [plainUrlOf(emptied.slice(0, index + 1)), plainUrlOf(emptied.slice(index + 1))]
    return (lane: number) => start + (lane === 0 ? '' : anySegment(lane)) + end
  })
}

/** The scope's hooks see these names, and the rival's prefix must be found in the URL. */
function nameAsRival(segment: Segment, rivals: Segment | undefined, index: number): Segment {
  if (segment.kind !== 'variable') return segment
  if (rivals?.kind === 'variable' && rivals.lead === segment.lead) return rivals
  return { ...segment, tokens: [{ kind: 'variable', name: `$${index}`, deep: false }] }
}

/** Errs towards `true`, which costs only a route that is never taken. */
function mayMatch(rival: Entry, segments: readonly Segment[]): boolean {
  if (segments.every(({ kind }) => kind === 'literal')) {
    return rival.pattern.match(segments.map(({ lead }) => `/${lead}`).join('')) !== undefined
  }
  return rival.segments.every((own, index) => {
    const segment = segments[index]
    if (segment?.kind !== 'literal') return true
    const [text, lead] = [segment.lead.toLowerCase(), own.lead.toLowerCase()]
    if (text === lead) return own.kind === 'literal' || isUnbounded(own) || own.tokens.every(isWildcard)
    return own.kind !== 'literal' && text.startsWith(lead)
  })
}

function isWildcard({ kind }: { kind: string }): boolean {
  return kind === 'wildcard'
}
