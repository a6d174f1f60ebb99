import { compileCondition } from '../../mappers/conditions/compile.js'
import { type Condition, partsOf } from '../../mappers/conditions/parse.js'
import type { IfNode, SqlNode } from '../../mappers/render/tree.js'

/** A value for each path that has been decided. */
type Values = ReadonlyMap<string, unknown>

interface Branch {
  node: IfNode
  /** Its own test and those around it. */
  test: Condition
}

const MAX_TRIES = 5000

/**
 * Sets of `<if>` that some arguments take together, enough of them to take each one once. Taking all at once would
 * join branches that exclude each other, and taking each alone would leave SET and WHERE without their other parts.
 */
export function coverBranches(tree: readonly SqlNode[]): { choices: Set<IfNode>[]; unreached: IfNode[] } {
  const branches = branchesOf(tree, [])
  const choices: Set<IfNode>[] = []
  const unreached: IfNode[] = []
  for (const target of branches) {
    if (choices.some((choice) => choice.has(target.node))) continue
    const first = satisfy(target.test, new Map())
    if (first === undefined) {
      unreached.push(target.node)
      continue
    }
    const values = branches.reduce((decided, { test }) => satisfy(test, decided) ?? decided, first)
    choices.push(new Set(branches.filter(({ test }) => evaluatorOf(test)(values)).map(({ node }) => node)))
  }
  return { choices: choices.length === 0 ? [new Set()] : choices, unreached }
}

function branchesOf(nodes: readonly SqlNode[], outer: readonly Condition[]): Branch[] {
  return nodes.flatMap((node) => {
    if (node.kind === 'text') return []
    if (node.kind !== 'if') return branchesOf(node.children, outer)
    const operands = [...outer, ...(node.test.kind === 'and' ? node.test.operands : [node.test])]
    return [{ node, test: { kind: 'and', operands } }, ...branchesOf(node.children, operands)]
  })
}

function evaluatorOf(test: Condition): (values: Values) => unknown {
  return compileCondition<Values>(test, (path) => (values) => values.get(path.join('.')))
}

function pathsOf(test: Condition): string[] {
  return [...new Set(partsOf(test).flatMap((part) => (part.kind === 'path' ? [part.path.join('.')] : [])))]
}

/** Adds values for the test's undecided paths that make it hold, if a bounded search finds any. */
function satisfy(test: Condition, decided: Values): Values | undefined {
  const parts = (test.kind === 'and' ? test.operands : [test]).map((part) => ({
    holds: evaluatorOf(part),
    paths: pathsOf(part),
  }))
  const open = pathsOf(test).filter((path) => !decided.has(path))
  const candidates = candidatesFor(test)
  const values = new Map(decided)
  let tries = 0
  const search = (index: number): boolean => {
    const fails = parts.some(({ holds, paths }) => paths.every((path) => values.has(path)) && !holds(values))
    const path = open[index]
    if (fails || path === undefined) return !fails
    const isFound = candidates.some((value) => tries++ < MAX_TRIES && values.set(path, value) && search(index + 1))
    if (!isFound) values.delete(path)
    return isFound
  }
  return search(0) ? values : undefined
}

/** The test's own literals and their neighbours, after values that pass the usual guards. */
function candidatesFor(test: Condition): unknown[] {
  const near = partsOf(test).flatMap((part): unknown[] => {
    if (part.kind !== 'literal') return []
    const { value } = part
    if (typeof value === 'string') return [value, `${value}x`]
    if (typeof value !== 'number') return [value]
    return [value, value + 1, value - 1, value + 0.5, 'x'.repeat(Math.min(Math.max(value + 1, 0), 1000))]
  })
  return [...new Set([1, 'x', ...near, true, false, '', 0, null])]
}
