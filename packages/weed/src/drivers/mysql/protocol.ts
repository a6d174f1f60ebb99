/** The parts of mysql2 that we use. */

export interface MysqlField {
  name: string
  columnType: number
}

export interface MysqlHeader {
  affectedRows: number
  insertId: number | string
  serverStatus: number
}

export type MysqlCallback = (error: Error | null, result: unknown, fields: unknown) => void

export interface MysqlCommand {
  on(event: 'fields', listener: (fields: MysqlField[] | undefined) => void): this
  on(event: 'result', listener: (row: unknown) => void): this
  on(event: 'error', listener: (error: Error) => void): this
  on(event: 'end', listener: () => void): this
}

export interface MysqlClient {
  query(options: object, done: MysqlCallback): unknown
  execute(options: object, done?: MysqlCallback): MysqlCommand
  unprepare(options: object): unknown
  on(event: 'error', listener: (error: Error) => void): unknown
  off(event: 'error', listener: (error: Error) => void): unknown
  pause(): void
  resume(): void
  release(): void
  destroy(): void
  stream?: { destroy(): void }
}

/** Per statement, so that they also hold on the application's own pool. */
export function statementOptions(sql: string, values?: unknown[]): object {
  return {
    sql,
    values,
    rowsAsArray: true,
    nestTables: false,
    namedPlaceholders: false,
    typeCast: true,
    supportBigNumbers: true,
    bigNumberStrings: false,
    decimalNumbers: false,
    dateStrings: DAYS_AS_TEXT,
    timezone: 'Z',
  }
}

const DAYS_AS_TEXT = ['DATE']
