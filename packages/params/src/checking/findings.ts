import { joinViolationPath, type Violation } from '@pergola/core'
import type { BoundArgument } from '../arguments/plan.js'

/** The violations of all arguments under the names that the client used, each once, up to the limit. */
export function gatherViolations(
  bound: readonly BoundArgument[],
  results: readonly (Violation[] | undefined)[],
  paths: readonly string[],
  limit: number,
): Violation[] {
  const distinct = new Map<string, Violation>()
  for (const [index, argument] of bound.entries()) {
    for (const violation of results[index] ?? []) {
      const { constraint, message } = violation
      // "is required" says nothing without a name, though a body has none on the wire.
      const nameOfWhole = constraint === 'required' || constraint === 'type' ? argument.name : ''
      const path = joinViolationPath(paths[index] ?? '', violation.path) || nameOfWhole
      // Two arguments can read one parameter, as `id` and `user.id` do.
      distinct.set(JSON.stringify([path, constraint, message]), { ...violation, path })
      if (distinct.size >= limit) return [...distinct.values()]
    }
  }
  return [...distinct.values()]
}
