import { hasCode } from '../errors.js'
import type { Session } from '../session.js'
import { plain } from '../sql/fragment.js'
import { scanSql } from '../sql/scanner.js'
import { readCatalog } from './catalog.js'

export interface TableKeys {
  /** The primary key, if it is one column. */
  primary: string | undefined
  /** The column that the database numbers by itself. Not looked for on SQLite, where it is the primary key. */
  serial: string | undefined
  /** Whether INSERT takes RETURNING. MySQL's does not; MariaDB's does from 10.5. */
  hasReturning: boolean
  /** The columns of each unique index, in lower case. MySQL only: the others check an upsert's key themselves. */
  unique: string[][]
}

const LOADERS = { sqlite: loadSqlite, postgres: loadPostgres, mysql: loadMysql }

/** `table` is a name as SQL writes it. Gives `undefined` for a table that does not exist. */
export function tableKeys(session: Session, table: string): TableKeys | Promise<TableKeys | undefined> {
  const { catalog, syntax } = session.context
  return catalog.lookUp(`table ${table}`, () => LOADERS[syntax.dialect](session, table))
}

async function loadSqlite(session: Session, table: string): Promise<TableKeys | undefined> {
  const mask = scanSql(table, 'sqlite').map(({ kind, text }) => (kind === 'code' ? text : ' '.repeat(text.length)))
  const nameStart = mask.join('').lastIndexOf('.') + 1
  const pragma = `PRAGMA ${table.slice(0, nameStart)}table_info(${table.slice(nameStart)})`
  const columns = await readCatalog(session, plain(pragma))
  if (columns.length === 0) return undefined
  return { primary: onlyName(columns.filter(({ pk }) => pk)), serial: undefined, hasReturning: true, unique: [] }
}

async function loadPostgres(session: Session, table: string): Promise<TableKeys | undefined> {
  const sql = `
    SELECT a.attname AS name, a.attnum = ANY (k.conkey) AS is_primary,
      a.attidentity <> '' OR pg_get_expr(d.adbin, d.adrelid) LIKE 'nextval(%' AS is_serial
    FROM pg_attribute a
    LEFT JOIN pg_constraint k ON k.conrelid = a.attrelid AND k.contype = 'p'
    LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
    WHERE a.attrelid = to_regclass(?) AND a.attnum > 0 AND NOT a.attisdropped`
  const columns = await readCatalog(session, session.context.syntax.bind(sql, [table]))
  if (columns.length === 0) return undefined
  const primary = onlyName(columns.filter((column) => column.is_primary))
  const serials = columns.filter((column) => column.is_serial)
  const serial = serials.some(({ name }) => name === primary) ? primary : onlyName(serials)
  return { primary, serial, hasReturning: true, unique: [] }
}

// SHOW, unlike information_schema, also knows temporary tables.
async function loadMysql(session: Session, table: string): Promise<TableKeys | undefined> {
  const columns = await readCatalog(session, plain(`SHOW COLUMNS FROM ${table}`)).catch((error: unknown) => {
    if (!hasCode(error, 'PGL_WEED_QUERY_FAILED')) throw error
  })
  if (columns === undefined) return undefined
  const indexes = new Map<unknown, string[]>()
  for (const part of await readCatalog(session, plain(`SHOW INDEX FROM ${table}`))) {
    if (Number(part.non_unique) !== 0) continue
    indexes.set(part.key_name, [...(indexes.get(part.key_name) ?? []), String(part.column_name)])
  }
  const primaryColumns = indexes.get('PRIMARY')
  const [server] = await readCatalog(session, plain('SELECT VERSION() AS version'))
  return {
    primary: primaryColumns?.length === 1 ? primaryColumns[0] : undefined,
    serial: columns.find(({ extra }) => /auto_increment/i.test(String(extra)))?.field as string | undefined,
    hasReturning: /^(?!10\.[0-4]\.)\d\d+\..*MariaDB/.test(String(server?.version)),
    unique: [...indexes.values()].map((names) => names.map((name) => name.toLowerCase())),
  }
}

function onlyName(columns: Record<string, unknown>[]): string | undefined {
  return columns.length === 1 ? String(columns[0]?.name) : undefined
}
