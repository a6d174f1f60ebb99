import type { Bound } from '../../sql/fragment.js'
import type { Plan } from '../../sql/plan.js'
import { createStatementCache } from '../statement-cache.js'
import type { MysqlClient } from './protocol.js'

/** How each of a statement's values has been sent, where one other than NULL has. */
type WireTypes = (string | undefined)[]

// Every `Db` on an application's pool runs a connection's one statement for the same text.
const wireTypesByClient = new WeakMap<MysqlClient, Map<string, WireTypes>>()

const NUMBER_OR_TIME = /^\s*[-+.]*\d[\W\d_eTZ]*$/i

/**
 * Decides which of one connection's statements stay prepared. mysql2 holds them, and would hold nearly as many as the
 * whole server allows.
 *
 * MySQL, unlike MariaDB, converts values to the types that a statement has from earlier runs. After one run of
 * `code = ?` with a number, it would store '007' as '7', and find 'abc' equal to 'xyz'.
 */
export class KeptStatements {
  readonly #texts
  readonly #wireTypes: Map<string, WireTypes> | undefined
  readonly #unprepare: (text: string) => void

  constructor(client: MysqlClient, size: number, unprepare: (text: string) => void) {
    this.#texts = createStatementCache<string>(size, (text) => this.close(text))
    this.#unprepare = unprepare
    if (client._isMariaDB === true) return
    this.#wireTypes = wireTypesByClient.get(client) ?? new Map()
    wireTypesByClient.set(client, this.#wireTypes)
  }

  /** Call it before each run: it closes a statement that would change these values. Says whether the statement stays. */
  admit(plan: Plan, params: readonly Bound[], values: readonly unknown[]): boolean {
    const { text } = plan
    const earlier = this.#wireTypes?.get(text)
    const fits =
      earlier !== undefined && noteWireTypes(earlier, values) && (plan.isSelect || !params.some(mayBeConverted))
    if (earlier !== undefined && !fits) this.close(text)
    if (this.#texts === undefined || !plan.isReusable) return false
    if (this.#texts.get(text) === undefined) this.#texts.set(text, text)
    if (!fits) this.#wireTypes?.set(text, values.map(wireTypeOf))
    return true
  }

  close(text: string): void {
    this.#wireTypes?.delete(text)
    this.#unprepare(text)
  }
}

/** Gives false if a value has another type than before. */
function noteWireTypes(wireTypes: WireTypes, values: readonly unknown[]): boolean {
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
