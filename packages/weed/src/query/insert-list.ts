import { NothingToSet } from '../errors.js'
import { callSiteFor, type ExecuteOptions, execute } from '../execution/execute.js'
import type { Row } from '../results/rows.js'
import type { Session } from '../session.js'
import type { Dialect } from '../sql/dialect.js'
import { type Bound, type Fragment, plain } from '../sql/fragment.js'
import type { SqlWriter } from '../sql/sql-writer.js'
import type { Syntax } from '../sql/syntax.js'
import { currentTransaction } from '../transactions/ambient.js'
import { transact } from '../transactions/transact.js'
import type { Assignments } from './assignments.js'
import { recordOf } from './entries.js'

// Far below the drivers' limits, so that one prepared statement serves every chunk. SQLite has no round trips to save.
const CHUNK_PARAMETERS: Record<Dialect, number> = { sqlite: 1000, postgres: 8000, mysql: 8000 }
// Well under MySQL's max_allowed_packet, even at three bytes a character.
const CHUNK_LENGTH = 1_000_000
const DEFAULT = plain('DEFAULT')

/** Rows that one column list serves. */
interface Run {
  names: Set<string>
  rows: Row[]
}

interface ListColumn {
  quoted: string
  /** The rows' property, unless only `set` names the column. */
  name: string | undefined
  /** For a row without a value. */
  fallback: Fragment
}

/** Inserts all rows or none, in order. `shared` goes into every row that does not set the same column. */
export async function insertList(
  session: Session,
  table: string,
  rows: readonly object[],
  shared: Assignments | undefined,
  options: ExecuteOptions | undefined,
): Promise<number> {
  const { context } = session
  const { syntax } = context
  const chunks = splitIntoRuns(rows, syntax.dialect, shared !== undefined).flatMap((run) =>
    writeChunks(syntax, table, columnsOf(run, shared, syntax), run.rows),
  )
  if (chunks.length <= 1) return chunks[0] === undefined ? 0 : (await execute(session, chunks[0], options)).count
  const withSite = { ...options, site: callSiteFor(session) }
  return await transact(context, currentTransaction(session), undefined, async (transaction) => {
    let count = 0
    for (const chunk of chunks) count += (await execute({ context, transaction }, chunk, withSite)).count
    return count
  })
}

// SQLite has no DEFAULT inside VALUES, so there a row with other columns starts a new statement.
function splitIntoRuns(rows: readonly object[], dialect: Dialect, mayBeEmpty: boolean): Run[] {
  const runs: Run[] = []
  let run: Run | undefined
  for (const source of rows) {
    const row = recordOf(source)
    const names = Object.keys(row).filter((name) => isData(row[name]))
    if (names.length === 0 && !mayBeEmpty) throw new NothingToSet('A row of insertList()')
    if (run === undefined || (dialect === 'sqlite' && !isSameSet(run.names, names))) {
      run = { names: new Set(names), rows: [] }
      runs.push(run)
    } else if (dialect !== 'sqlite') for (const name of names) run.names.add(name)
    run.rows.push(row)
  }
  return runs
}

function columnsOf({ names }: Run, shared: Assignments | undefined, syntax: Syntax): ListColumn[] {
  const columns = [...names].map((name): ListColumn => {
    const quoted = syntax.names.field(name)
    return { quoted, name, fallback: shared?.get(quoted)?.value ?? DEFAULT }
  })
  for (const [quoted, { value }] of shared ?? []) {
    if (!columns.some((column) => column.quoted === quoted)) columns.push({ quoted, name: undefined, fallback: value })
  }
  return columns
}

function writeChunks(syntax: Syntax, table: string, columns: ListColumn[], rows: Row[]): Fragment[] {
  const head = `INSERT INTO ${table} (${columns.map(({ quoted }) => quoted).join(', ')}) VALUES (`
  const most = CHUNK_PARAMETERS[syntax.dialect] - columns.length
  const chunks: SqlWriter[] = []
  let chunk: SqlWriter | undefined
  let length = 0
  for (const row of rows) {
    if (chunk === undefined || chunk.params.length > most || length + chunk.text.length > CHUNK_LENGTH) {
      chunk = syntax.writer(head)
      chunks.push(chunk)
      length = 0
    } else chunk.text += ', ('
    const start = chunk.params.length
    writeRow(chunk, columns, row)
    for (let at = start; at < chunk.params.length; at++) length += lengthOf(chunk.params[at] as Bound)
  }
  return chunks
}

function writeRow(chunk: SqlWriter, columns: ListColumn[], row: Row): void {
  for (let index = 0; index < columns.length; index++) {
    const { name, fallback } = columns[index] as ListColumn
    const value = name !== undefined && Object.hasOwn(row, name) ? row[name] : undefined
    if (index > 0) chunk.text += ', '
    if (isData(value)) chunk.value(value)
    else chunk.fragment(fallback)
  }
  chunk.text += ')'
}

function isSameSet(set: Set<string>, names: string[]): boolean {
  return set.size === names.length && names.every((name) => set.has(name))
}

function isData(value: unknown): boolean {
  return value !== undefined && typeof value !== 'function'
}

function lengthOf(value: Bound): number {
  return typeof value === 'string' || value instanceof Uint8Array ? value.length : 0
}
