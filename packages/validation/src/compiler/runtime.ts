import { joinViolationPath, type Violation } from '@pergola/core'

// What generated code calls where it has functions of its own.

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
