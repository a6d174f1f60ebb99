import type { Connection, DriverError, Outcome } from '../../drivers/driver.js'
import { hasCode } from '../../errors.js'
import { execute } from '../../execution/execute.js'
import type { Session } from '../../session.js'
import { type Fragment, SLOT, wrap } from '../../sql/fragment.js'
import type { Plan } from '../../sql/plan.js'

export interface Refusal {
  /** The database's own words. */
  message: string
  isUnknownName: boolean
}

// PostgreSQL's and MySQL's codes for a table, column or schema that is not there.
const UNKNOWN_NAME = /^(?:42P01|42703|3F000|ER_NO_SUCH_TABLE|ER_BAD_FIELD_ERROR|ER_BAD_TABLE_ERROR|ER_BAD_DB_ERROR)$/

/** Has the database compile one statement, and never run it. */
export async function prepare(session: Session, sql: Fragment): Promise<Refusal | undefined> {
  const { syntax } = session.context
  const perform = async (connection: Connection, { text }: Plan): Promise<Outcome> => {
    if (syntax.dialect === 'postgres') await connection.runScript(`PREPARE weed_check AS ${text}`)
    else {
      await connection.run(syntax.plan(`SET @weed_check = ${SLOT}`), [text])
      await connection.runScript('PREPARE weed_check FROM @weed_check')
    }
    return await connection.runScript('DEALLOCATE PREPARE weed_check')
  }
  try {
    if (syntax.dialect === 'sqlite') await execute(session, wrap('EXPLAIN ', sql), { isInternal: true })
    else await execute(session, sql, { isInternal: true, perform })
    return undefined
  } catch (error) {
    if (!hasCode(error, 'PGL_WEED_QUERY_FAILED') && !hasCode(error, 'PGL_WEED_NO_UNIQUE_KEY')) throw error
    const { message, code = '' } = (error as Error).cause as DriverError
    return {
      message,
      isUnknownName: UNKNOWN_NAME.test(code) || /^no such (?:table|column)|has no column/.test(message),
    }
  }
}
