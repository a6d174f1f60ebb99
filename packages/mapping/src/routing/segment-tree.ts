import { isUnbounded, type Segment } from './segments.js'

interface Branch<Item> {
  readonly byText: Map<string, Branch<Item>>
  other: Branch<Item> | undefined
  /** Items whose pattern ends here. */
  readonly ending: Item[]
  /** Items whose next segment may be followed by any number of others. */
  readonly unbounded: Item[]
}

/** An index that narrows all patterns down to the few that may match. It ignores case, and may give too many. */
export class SegmentTree<Item> {
  readonly #root: Branch<Item> = createBranch()

  add(segments: readonly Segment[], item: Item): void {
    let branch = this.#root
    for (const segment of segments) {
      if (isUnbounded(segment)) {
        branch.unbounded.push(item)
        return
      }
      branch = childOf(branch, segment)
    }
    branch.ending.push(item)
  }

  /** The items that may match a path. */
  forPath(path: string): Item[] {
    return this.#search(path.toLowerCase().split('/').slice(1), false)
  }

  /** The items that may match a path which these segments match too. */
  forSegments(segments: readonly Segment[]): Item[] {
    const bounded = segments.filter((segment) => !isUnbounded(segment))
    const texts = bounded.map(({ kind, lead }) => (kind === 'literal' ? lead.toLowerCase() : undefined))
    return this.#search(texts, bounded.length < segments.length)
  }

  /** A text of `undefined` stands for any segment. */
  #search(texts: readonly (string | undefined)[], goesOn: boolean): Item[] {
    const found: Item[] = []
    const visit = (branch: Branch<Item> | undefined, depth: number): void => {
      if (branch === undefined) return
      if (depth >= texts.length) for (const item of branch.ending) found.push(item)
      if (depth >= texts.length && !goesOn) return
      for (const item of branch.unbounded) found.push(item)
      const text = texts[depth]
      if (text === undefined) for (const child of branch.byText.values()) visit(child, depth + 1)
      else visit(branch.byText.get(text), depth + 1)
      visit(branch.other, depth + 1)
    }
    visit(this.#root, 0)
    return found
  }
}

function createBranch<Item>(): Branch<Item> {
  return { byText: new Map(), other: undefined, ending: [], unbounded: [] }
}

function childOf<Item>(branch: Branch<Item>, { kind, lead }: Segment): Branch<Item> {
  if (kind !== 'literal') {
    branch.other ??= createBranch()
    return branch.other
  }
  const child = branch.byText.get(lead.toLowerCase()) ?? createBranch()
  branch.byText.set(lead.toLowerCase(), child)
  return child
}
