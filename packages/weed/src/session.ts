import type { Context } from './context.js'
import type { Transaction } from './transactions/transaction.js'

/** Where a statement runs: on a database, in the ambient transaction unless it is tied to one. */
export interface Session {
  readonly context: Context
  readonly transaction?: Transaction
}

/** The key under which a `Db` or a query keeps its session. */
export const kSession: unique symbol = Symbol('pergola.weed.session')
