import { type Exchange, joinViolationPath, type Violation } from '@pergola/core'
import type { Wording } from '../messages/wording.js'
import type { Settings } from '../settings.js'

// What generated code calls.

export function addViolation(
  found: Violation[] | undefined,
  path: string,
  wording: Wording,
  { catalog }: Settings,
  exchange: Exchange | undefined,
): Violation[] {
  const { constraint, args } = wording
  const violation = { path, constraint, message: catalog.languageOf(exchange).textOf(wording), args }
  if (found === undefined) return [violation]
  found.push(violation)
  return found
}

/** A called function reports from its own value, so that no path is built until something has failed. */
export function prefixPaths(found: Violation[], start: number, prefix: string): void {
  for (let index = start; index < found.length; index++) {
    const violation = found[index] as Violation
    violation.path = joinViolationPath(prefix, violation.path)
  }
}

/** The objects that each recursive function has met in one run. A cycle ends there, and no object is judged twice. */
export class Walk {
  /** Set where a test gave up on depth, since `not` or a union may hide its `false`. */
  tooDeep = false
  readonly #verdicts: Map<unknown, boolean>[] = []

  verdictsOf(functionIndex: number): Map<unknown, boolean> {
    this.#verdicts[functionIndex] ??= new Map()
    return this.#verdicts[functionIndex]
  }
}
