import type { Context } from './context.js'
import type { CallSite } from './execution/call-site.js'
import type { Transaction } from './transactions/transaction.js'

/** Where a statement runs: on a database, in the ambient transaction unless it is tied to one. */
export interface Session {
  readonly context: Context
  readonly transaction?: Transaction
  /** Where the work began, if it had to wait before it could make its query. */
  readonly site?: CallSite
}

/** The key under which a `Db` or a query keeps its session. */
export const kSession: unique symbol = Symbol('pergola.weed.session')
