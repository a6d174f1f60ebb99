import type { Bound } from '../../sql/fragment.js'
import type { Plan } from '../../sql/plan.js'
import { createStatementCache } from '../statement-cache.js'

interface KeptStatement {
  readonly text: string
  /** How each value has been sent, where one other than NULL has. */
  readonly wireTypes: (string | undefined)[]
}

const NUMBER_OR_TIME = /^\s*[-+.]*\d[\W\d_eTZ]*$/i

/**
 * Decides which of one connection's statements stay prepared. mysql2 holds them, and would hold nearly as many as the
 * whole server allows.
 *
 * MySQL, unlike MariaDB, converts values to the types that a statement has from earlier runs. After one run of
 * `code = ?` with a number, it would store '007' as '7', and find 'abc' equal to 'xyz'.
 */
export class KeptStatements {
  readonly #statements
  readonly #remembersTypes: boolean

  constructor(size: number, remembersTypes: boolean, unprepare: (text: string) => void) {
    this.#statements = createStatementCache<KeptStatement>(size, ({ text }) => unprepare(text))
    this.#remembersTypes = remembersTypes
  }

  /** Call it before each run: it closes a statement that would change these values. Says whether the statement stays. */
  admit(plan: Plan, params: readonly Bound[], values: readonly unknown[]): boolean {
    if (this.#statements === undefined || !plan.isReusable) return false
    const { text } = plan
    const kept = this.#statements.get(text)
    if (kept !== undefined) {
      if (!this.#remembersTypes) return true
      if (noteWireTypes(kept, values) && (plan.isSelect || !params.some(mayBeConverted))) return true
    }
    this.#statements.set(text, { text, wireTypes: this.#remembersTypes ? values.map(wireTypeOf) : [] })
    return true
  }
}

/** Gives false if a value has another type than before. */
function noteWireTypes({ wireTypes }: KeptStatement, values: readonly unknown[]): boolean {
  return values.every((value, index) => {
    const type = wireTypeOf(value)
    wireTypes[index] ??= type
    return type === undefined || type === wireTypes[index]
  })
}

function wireTypeOf(value: unknown): string | undefined {
  if (value === null) return undefined
  return value instanceof Uint8Array ? 'bytes' : typeof value
}

// MySQL converts before it notices a schema change, so a column that has just become text would get its old type's spelling.
function mayBeConverted(param: Bound): boolean {
  return typeof param === 'string' && NUMBER_OR_TIME.test(param)
}
