import { NothingToSet } from '../errors.js'
import { callSiteFor, type ExecuteOptions, execute } from '../execution/execute.js'
import type { Session } from '../session.js'
import type { Dialect } from '../sql/dialect.js'
import type { Bound, Fragment } from '../sql/fragment.js'
import type { SqlWriter } from '../sql/sql-writer.js'
import type { Syntax } from '../sql/syntax.js'
import { currentTransaction } from '../transactions/ambient.js'
import { transact } from '../transactions/transact.js'
import type { Assignments } from './assignments.js'
import { fieldsOf } from './entries.js'

// Far below the drivers' limits, so that one prepared statement serves every chunk. SQLite has no round trips to save.
const CHUNK_PARAMETERS: Record<Dialect, number> = { sqlite: 1000, postgres: 8000, mysql: 8000 }
// Well under MySQL's max_allowed_packet, even at three bytes a character.
const CHUNK_LENGTH = 1_000_000

/** Inserts all rows or none, in order. `shared` goes into every row that does not set the same column. */
export async function insertList(
  session: Session,
  table: string,
  rows: readonly object[],
  shared: Assignments | undefined,
  options: ExecuteOptions | undefined,
): Promise<number> {
  const { context } = session
  const chunks = buildChunks(context.syntax, table, rows, shared)
  if (chunks.length <= 1) return chunks[0] === undefined ? 0 : (await execute(session, chunks[0], options)).count
  const withSite = { ...options, site: callSiteFor(session) }
  return await transact(context, currentTransaction(session), undefined, async (transaction) => {
    let count = 0
    for (const chunk of chunks) count += (await execute({ context, transaction }, chunk, withSite)).count
    return count
  })
}

// A row that leaves a column out starts a new statement, as SQLite has no DEFAULT inside VALUES.
function buildChunks(
  syntax: Syntax,
  table: string,
  rows: readonly object[],
  shared: Assignments | undefined,
): Fragment[] {
  const chunks: SqlWriter[] = []
  const most = CHUNK_PARAMETERS[syntax.dialect]
  let names: string[] = []
  let extras: Fragment[] = []
  let chunk: SqlWriter | undefined
  let length = 0
  for (const row of rows) {
    const entries = fieldsOf(row, isDefined)
    const isSameShape = entries.length === names.length && entries.every(([name], index) => name === names[index])
    if (chunk === undefined || !isSameShape || chunk.params.length + names.length > most || length > CHUNK_LENGTH) {
      names = entries.map(([name]) => name)
      const columns = names.map((name) => syntax.names.field(name))
      const others = [...(shared ?? [])].filter(([column]) => !columns.includes(column))
      if (columns.length + others.length === 0) throw new NothingToSet('A row of insertList()')
      extras = others.map(([, { value }]) => value)
      chunk = syntax.writer(
        `INSERT INTO ${table} (${[...columns, ...others.map(([column]) => column)].join(', ')}) VALUES (`,
      )
      chunks.push(chunk)
      length = 0
    } else chunk.text += ', ('
    length += writeRow(chunk, entries, extras)
  }
  return chunks
}

/** Gives the length of the row's text and bytes. */
function writeRow(chunk: SqlWriter, entries: [string, unknown][], extras: Fragment[]): number {
  const start = chunk.params.length
  let separator = ''
  for (const [, value] of entries) {
    chunk.text += separator
    chunk.value(value)
    separator = ', '
  }
  for (const extra of extras) {
    chunk.text += separator
    chunk.fragment(extra)
    separator = ', '
  }
  chunk.text += ')'
  let length = 0
  for (let at = start; at < chunk.params.length; at++) length += lengthOf(chunk.params[at] as Bound)
  return length
}

function lengthOf(value: Bound): number {
  return typeof value === 'string' || value instanceof Uint8Array ? value.length : 0
}

function isDefined(_name: string, value: unknown): boolean {
  return value !== undefined
}
