import { readCatalog } from '../../catalog/catalog.js'
import type { Session } from '../../session.js'
import type { Dialect } from '../../sql/dialect.js'
import { NoTables } from '../errors.js'

export interface Column {
  name: string
  /** As the database names it. For a PostgreSQL array, that of its items. */
  type: string
  isArray: boolean
  isNullable: boolean
  /** The labels of a PostgreSQL enum. */
  labels: string[] | undefined
  comment: string | undefined
}

export interface Table {
  name: string
  comment: string | undefined
  columns: Column[]
}

// A lone INTEGER key is the row id, which is never null although it is not declared so. hidden = 1 is a virtual table's.
const SQLITE = `
  SELECT t.name AS table_name, c.name, c.type,
    NOT c."notnull" AND NOT (c.pk > 0 AND (t.wr OR upper(c.type) = 'INTEGER'
      AND (SELECT count(*) FROM pragma_table_info(t.name, t.schema) WHERE pk > 0) = 1)) AS is_nullable
  FROM pragma_table_list t, pragma_table_xinfo(t.name, t.schema) c
  WHERE t.schema = coalesce(?, 'main') AND t.type <> 'shadow' AND substr(t.name, 1, 7) <> 'sqlite_' AND c.hidden <> 1
  ORDER BY t.name, c.cid`

// A domain arrives as the type that it is built on.
const POSTGRES = `
  WITH RECURSIVE bases AS (
    SELECT oid, oid AS base, false AS not_null FROM pg_type WHERE typtype <> 'd'
    UNION ALL
    SELECT d.oid, b.base, b.not_null OR d.typnotnull FROM pg_type d JOIN bases b ON b.oid = d.typbasetype
  )
  SELECT t.relname AS table_name, obj_description(t.oid, 'pg_class') AS table_comment,
    a.attname AS name, col_description(t.oid, a.attnum) AS comment, NOT (a.attnotnull OR b.not_null) AS is_nullable,
    coalesce(item.typname, y.typname) AS type, item.oid IS NOT NULL AS is_array,
    (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = y.oid) AS labels
  FROM pg_class t
  JOIN pg_namespace n ON n.oid = t.relnamespace
  JOIN pg_attribute a ON a.attrelid = t.oid AND a.attnum > 0 AND NOT a.attisdropped
  JOIN bases b ON b.oid = a.atttypid
  JOIN pg_type y ON y.oid = b.base
  LEFT JOIN pg_type item ON item.oid = y.typelem AND y.typcategory = 'A'
  WHERE t.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT t.relispartition
    AND coalesce(n.nspname = ?, n.nspname = ANY (current_schemas(false)) AND pg_table_is_visible(t.oid))
  ORDER BY t.relname, a.attnum`

// A view's comment is always "VIEW".
const MYSQL = `
  SELECT c.table_name AS table_name, IF(t.table_type = 'VIEW', '', t.table_comment) AS table_comment,
    c.column_name AS name, c.column_type AS type, c.is_nullable = 'YES' AS is_nullable, c.column_comment AS comment
  FROM information_schema.columns c
  JOIN information_schema.tables t ON t.table_schema = c.table_schema
    AND CAST(t.table_name AS BINARY) = CAST(c.table_name AS BINARY)
  WHERE c.table_schema = coalesce(?, DATABASE())
  ORDER BY c.table_name, c.ordinal_position`

const QUERIES: Record<Dialect, string> = { sqlite: SQLITE, postgres: POSTGRES, mysql: MYSQL }

/** The tables and views of the schema, or those that a name without one reaches. */
export async function readTables(session: Session): Promise<Table[]> {
  const { syntax } = session.context
  const tables = new Map<string, Table>()
  const textOf = (value: unknown) => (value ? String(value) : undefined)
  for (const row of await readCatalog(session, syntax.bind(QUERIES[syntax.dialect], [syntax.names.schema ?? null]))) {
    const name = String(row.table_name)
    const table = tables.get(name) ?? { name, comment: textOf(row.table_comment), columns: [] }
    tables.set(name, table)
    table.columns.push({
      name: String(row.name),
      type: String(row.type),
      isArray: Boolean(row.is_array),
      isNullable: Boolean(row.is_nullable),
      labels: (row.labels as string[] | null) ?? undefined,
      comment: textOf(row.comment),
    })
  }
  if (tables.size === 0) throw new NoTables()
  if (syntax.dialect === 'mysql') await markJsonColumns(session, tables)
  return [...tables.values()]
}

/** MariaDB's JSON is LONGTEXT with a check, and the driver parses it like MySQL's. */
async function markJsonColumns(session: Session, tables: ReadonlyMap<string, Table>): Promise<void> {
  const { syntax } = session.context
  const [server] = await readCatalog(session, syntax.bind('SELECT VERSION() AS version', []))
  if (!String(server?.version).includes('MariaDB')) return
  const sql = `SELECT table_name AS table_name, check_clause AS clause FROM information_schema.check_constraints
    WHERE constraint_schema = coalesce(?, DATABASE())`
  for (const row of await readCatalog(session, syntax.bind(sql, [syntax.names.schema ?? null]))) {
    const name = /^json_valid\(`(.*)`\)$/s.exec(String(row.clause))?.[1]?.replaceAll('``', '`')
    const column = tables.get(String(row.table_name))?.columns.find((each) => each.name === name)
    if (column !== undefined) column.type = 'json'
  }
}
