import type { Row } from '../results/rows.js'
import type { Session } from '../session.js'
import type { Fragment } from '../sql/fragment.js'
import { Statement } from './statement.js'

/** What `db.sql()` gives: finished SQL with its values bound. */
export class SqlQuery<Result = Row> extends Statement<Result> {
  readonly #sql: Fragment

  /** @internal */
  constructor(session: Session, sql: Fragment) {
    super(session)
    this.#sql = sql
  }

  /** @internal */
  protected buildSql(): Fragment {
    return this.#sql
  }
}
