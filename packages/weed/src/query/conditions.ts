import { BadQuery } from '../errors.js'
import { type Bound, concat, type Fragment, NO_FRAGMENT } from '../sql/fragment.js'

export type Connector = 'AND' | 'OR'

/** The conditions of one WHERE, ON or HAVING, or of one `begin()` in it. */
export class Conditions {
  #text = ''
  #params: Bound[] = []
  /** Appended SQL that came when there was no condition to put it after. */
  #suffix = NO_FRAGMENT
  /** From `and()` or `or()` without a condition. */
  #pending: Connector | undefined
  #open: { group: Conditions; connector: Connector } | undefined
  // OR separates terms. The whole lets every row through if any one term is made of conditions that all do.
  #isTermAlwaysTrue = true
  #hasAlwaysTrueTerm = false

  /** Whether the conditions could leave any row out. */
  get narrows(): boolean {
    return !this.#isTermAlwaysTrue && !this.#hasAlwaysTrueTerm
  }

  /** Without a connector, the pending one or AND is used. Before the first condition, none is written. */
  add(connector: Connector | undefined, { text, params }: Fragment, isAlwaysTrue: boolean): void {
    const group = this.#innermost()
    const joiner = connector ?? group.#pending ?? 'AND'
    group.#pending = undefined
    if (group.#text !== '' && joiner === 'OR') {
      group.#hasAlwaysTrueTerm ||= group.#isTermAlwaysTrue
      group.#isTermAlwaysTrue = true
    }
    group.#isTermAlwaysTrue &&= isAlwaysTrue
    group.#text = group.#text === '' ? text : `${group.#text} ${joiner} ${text}`
    for (const param of params) group.#params.push(param)
  }

  connect(connector: Connector): void {
    this.#innermost().#pending = connector
  }

  begin(): void {
    const outer = this.#innermost()
    outer.#open = { group: new Conditions(), connector: outer.#pending ?? 'AND' }
    outer.#pending = undefined
  }

  /** A group whose conditions were all skipped leaves nothing behind. */
  end(): void {
    if (this.#open === undefined) throw new BadQuery('end() has no begin()')
    const { group, connector } = this.#open
    if (group.#open !== undefined) {
      group.end()
      return
    }
    this.#open = undefined
    if (group.#suffix !== NO_FRAGMENT) throw new BadQuery('append() cannot be first after begin()')
    if (group.#text !== '') this.add(connector, { text: `(${group.#text})`, params: group.#params }, !group.narrows)
  }

  append(fragment: Fragment): void {
    const group = this.#innermost()
    if (group.#text === '') group.#suffix = concat(group.#suffix, ' ', fragment)
    else {
      group.#text += ` ${fragment.text}`
      for (const param of fragment.params) group.#params.push(param)
    }
  }

  /** With its keyword and a space before it, or nothing if there is no condition. */
  toClause(keyword: string): Fragment {
    if (this.#open !== undefined) throw new BadQuery('begin() has no end()')
    if (this.#text === '') return this.#suffix
    const clause = { text: ` ${keyword} ${this.#text}`, params: this.#params }
    return this.#suffix === NO_FRAGMENT ? clause : concat(clause, '', this.#suffix)
  }

  clone(): Conditions {
    const copy = new Conditions()
    copy.#text = this.#text
    copy.#params = [...this.#params]
    copy.#suffix = this.#suffix
    copy.#pending = this.#pending
    copy.#open = this.#open && { group: this.#open.group.clone(), connector: this.#open.connector }
    copy.#isTermAlwaysTrue = this.#isTermAlwaysTrue
    copy.#hasAlwaysTrueTerm = this.#hasAlwaysTrueTerm
    return copy
  }

  #innermost(): Conditions {
    return this.#open === undefined ? this : this.#open.group.#innermost()
  }
}
