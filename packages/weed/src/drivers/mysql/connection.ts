import { StreamOpen, TranUnsupported } from '../../errors.js'
import type { Bound } from '../../sql/fragment.js'
import type { Plan } from '../../sql/plan.js'
import type { Cursor, DriverError, Isolation, Outcome, ResultSet, TransactionState } from '../driver.js'
import type { HandOver, PooledConnection } from '../pooled-driver.js'
import { MysqlCursor } from './cursor.js'
import { KeptStatements } from './kept-statements.js'
import type { MysqlClient, MysqlField, MysqlHeader } from './protocol.js'
import { withReadOptions } from './read-options.js'
import { type IntegerWrapper, readBigInteger, toMysqlValues, toResultSet } from './values.js'

interface MysqlOutcome extends Outcome {
  /** The server's status flags, which rows do not come with. */
  status?: number
}

const ER_UNSUPPORTED_PS = 1295
const ER_QUERY_INTERRUPTED = 1317
const SERVER_STATUS_IN_TRANS = 1
// Server shutdown, a packet too large, connection killed, idle timeout.
const ENDS_CONNECTION = [1053, 1153, 1927, 4031]

export function isLost({ fatal, errno = 0 }: DriverError): boolean {
  return fatal === true || ENDS_CONNECTION.includes(errno)
}

export class MysqlConnection implements PooledConnection {
  readonly #client: MysqlClient
  readonly #handOver: HandOver
  readonly #asInteger: IntegerWrapper | undefined
  readonly #kept: KeptStatements
  #cursor: MysqlCursor | undefined
  #isBroken = false
  #inTransaction = false

  constructor(
    client: MysqlClient,
    asInteger: IntegerWrapper | undefined,
    statementCacheSize: number,
    handOver: HandOver,
  ) {
    this.#handOver = handOver
    this.#client = client
    this.#asInteger = asInteger
    this.#kept = new KeptStatements(client, statementCacheSize, (sql) => this.#unprepare(sql))
    // An error that nobody hears ends the process.
    client.on('error', () => {
      this.#isBroken = true
    })
  }

  run(plan: Plan, params: readonly Bound[]): Promise<Outcome> {
    const { text } = plan
    if (this.#cursor?.isDone === false) return Promise.reject(new StreamOpen())
    const values = toMysqlValues(plan, params, this.#asInteger)
    const isKept = this.#kept.admit(plan, params, values)
    const sent = this.#send('execute', text, values)
    if (isKept) return sent
    return sent
      .catch((error: DriverError) => {
        if (error.errno !== ER_UNSUPPORTED_PS || params.length > 0) throw error
        return this.runScript(text)
      })
      .finally(() => this.#kept.close(text))
      .then((outcome) => {
        // A procedure can commit. What follows it must not then run as if a rollback could still undo it.
        const hasEnded =
          this.#inTransaction && outcome.status !== undefined && !(outcome.status & SERVER_STATUS_IN_TRANS)
        if (hasEnded) throw new TranUnsupported('the statement has ended the transaction by itself')
        return outcome
      })
  }

  runScript(text: string): Promise<MysqlOutcome> {
    return this.#send('query', text, undefined)
  }

  async openCursor(plan: Plan, params: readonly Bound[], batchSize: number): Promise<Cursor> {
    const { text } = plan
    if (this.#cursor?.isDone === false) throw new StreamOpen()
    // On a dead connection mysql2 tells only a callback, and a cursor has none.
    if (this.#isBroken) await this.runScript('DO 0')
    const values = toMysqlValues(plan, params, this.#asInteger)
    const isKept = this.#kept.admit(plan, params, values)
    const start = () => this.#client.execute(withReadOptions(text, this.#client.config), values)
    const abandon = () => {
      this.#isBroken = true
    }
    const cursor = new MysqlCursor(this.#client, start, batchSize, this.#inTransaction ? undefined : abandon)
    this.#cursor = cursor
    return {
      read: () => cursor.read(),
      close: async () => {
        await cursor.close()
        if (this.#cursor === cursor) this.#cursor = undefined
        if (!isKept) this.#kept.close(text)
      },
    }
  }

  async begin(isolation: Isolation | undefined): Promise<void> {
    this.#inTransaction = true
    if (isolation !== undefined) await this.runScript(`SET TRANSACTION ISOLATION LEVEL ${isolation}`)
    await this.runScript('START TRANSACTION')
  }

  async commit(): Promise<void> {
    await this.runScript('COMMIT')
    this.#inTransaction = false
  }

  async rollback(): Promise<void> {
    await this.runScript('ROLLBACK')
    this.#inTransaction = false
  }

  // A deadlock rolls everything back, and later statements would then commit one by one.
  async stateAfterFailure(): Promise<TransactionState> {
    if (this.#cursor?.isDone === false) return 'open'
    const { status = 0 } = await this.runScript('DO 0').catch(() => ({ status: 0 }))
    return status & SERVER_STATUS_IN_TRANS ? 'open' : 'gone'
  }

  get isReusable(): boolean {
    return !this.#isBroken && !this.#inTransaction
  }

  giveBack(destroy: boolean): void {
    if (!destroy && this.isReusable) {
      this.#client.release()
      return
    }
    this.#isBroken = true
    this.#client.destroy()
    // mysql2 only half-closes, which a paused socket would never finish.
    this.#client.stream?.destroy()
  }

  #unprepare(sql: string): void {
    if (!this.#isBroken) this.#client.unprepare(withReadOptions(sql, this.#client.config))
  }

  #send(method: 'query' | 'execute', sql: string, values: unknown[] | undefined): Promise<MysqlOutcome> {
    return new Promise((resolve, reject) => {
      if (this.#cursor?.isDone === false) throw new StreamOpen()
      this.#client[method](withReadOptions(sql, this.#client.config), values, (error, result, fields) => {
        if (!error) return this.#handOver(resolve, toOutcome(result, fields))
        // MySQL says the same when it is about to close the connection. A transaction asks in `stateAfterFailure`.
        const mayBeKilled = (error as DriverError).errno === ER_QUERY_INTERRUPTED && !this.#inTransaction
        if (mayBeKilled || isLost(error)) this.#isBroken = true
        reject(error)
      })
    })
  }
}

/** mysql2 gives a header, rows, or for a procedure or script a list of either. */
function toOutcome(result: unknown, fields: unknown): MysqlOutcome {
  if (!Array.isArray(result)) {
    const { affectedRows, insertId, serverStatus } = result as MysqlHeader
    return { columns: [], rows: [], count: affectedRows, insertId: readBigInteger(insertId), status: serverStatus }
  }
  const first = (fields as unknown[] | undefined)?.[0]
  if (first !== undefined && !Array.isArray(first)) {
    const { columns, rows } = toResultSet(fields as MysqlField[], result)
    return { columns, rows, count: rows.length }
  }
  const sets: ResultSet[] = []
  let count = 0
  let status: number | undefined
  for (const [index, part] of result.entries()) {
    if (Array.isArray(part)) sets.push(toResultSet((fields as MysqlField[][])[index] ?? [], part))
    else {
      count += (part as MysqlHeader).affectedRows
      status = (part as MysqlHeader).serverStatus
    }
  }
  return { columns: sets[0]?.columns ?? [], rows: sets[0]?.rows ?? [], count, later: sets.slice(1), status }
}
