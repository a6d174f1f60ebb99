import { addToGroup, deleteFromGroup } from '../groups.js'
import type { Glob } from './glob.js'

interface Indexable {
  readonly destination: string
  readonly glob: Glob | undefined
}

interface Pattern<Member> {
  readonly glob: Glob
  readonly word: string
  readonly members: Set<Member>
}

const WORD_BOUNDARY = /[/.:_-]/

/**
 * Finds the subscriptions of a destination without visiting the others. A pattern is filed under the rarest of its
 * whole words, which every destination that it matches must also contain.
 */
export class TopicIndex<Member extends Indexable> {
  readonly #exact = new Map<string, Set<Member>>()
  readonly #patterns = new Map<string, Pattern<Member>>()
  readonly #patternsByWord = new Map<string, Set<Pattern<Member>>>()

  add(member: Member): void {
    const { destination, glob } = member
    if (glob === undefined) addToGroup(this.#exact, destination, member)
    else (this.#patterns.get(destination) ?? this.#file(destination, glob)).members.add(member)
  }

  delete(member: Member): void {
    const pattern = this.#patterns.get(member.destination)
    if (pattern === undefined) {
      deleteFromGroup(this.#exact, member.destination, member)
    } else if (pattern.members.delete(member) && pattern.members.size === 0) {
      this.#patterns.delete(member.destination)
      deleteFromGroup(this.#patternsByWord, pattern.word, pattern)
    }
  }

  /** The matching subscriptions, in groups that are not copied. */
  find(destination: string): ReadonlySet<Member>[] {
    const exact = this.#exact.get(destination)
    const groups = exact === undefined ? [] : [exact]
    if (this.#patterns.size === 0) return groups
    for (const word of new Set(destination.split(WORD_BOUNDARY))) {
      for (const { glob, members } of this.#patternsByWord.get(word) ?? []) {
        if (glob.matches(destination)) groups.push(members)
      }
    }
    return groups
  }

  #file(source: string, glob: Glob): Pattern<Member> {
    const crowd = (word: string): number => this.#patternsByWord.get(word)?.size ?? 0
    // There is always a whole word: the empty one before the leading slash.
    const word = source
      .split(WORD_BOUNDARY)
      .filter((candidate) => !candidate.includes('*'))
      .reduce((rarest, candidate) => (crowd(candidate) <= crowd(rarest) ? candidate : rarest))
    const pattern = { glob, word, members: new Set<Member>() }
    this.#patterns.set(source, pattern)
    addToGroup(this.#patternsByWord, word, pattern)
    return pattern
  }
}
