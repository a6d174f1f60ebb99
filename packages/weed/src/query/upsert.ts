import { type TableKeys, tableKeys } from '../catalog/table-keys.js'
import { BadQuery, NoUniqueKey } from '../errors.js'
import { captureCallSite } from '../execution/call-site.js'
import type { ExecuteOptions } from '../execution/execute.js'
import type { Session } from '../session.js'
import { concat, extend, type Fragment, NO_FRAGMENT, plain, wrap } from '../sql/fragment.js'
import type { Syntax } from '../sql/syntax.js'
import { type Assignment, type Assignments, boundValueOf, insertSql, setListSql } from './assignments.js'
import { insertForKey } from './insert.js'

/** Inserts, or updates the row that has the same `keyColumns`, in one statement. Gives that row's key. */
export async function upsert(
  session: Session,
  table: string,
  assignments: Assignments,
  keyColumns: readonly string[],
  options: ExecuteOptions | undefined,
): Promise<unknown> {
  const { catalog, syntax } = session.context
  const matched: Assignments = new Map()
  for (const column of keyColumns.map((name) => syntax.names.field(name))) {
    const assignment = assignments.get(column)
    // NULL equals nothing, so each run would add a row.
    if (assignment === undefined || assignment.value.params[0] === null) {
      throw new BadQuery('an upsert needs a value other than null for each column it matches by')
    }
    matched.set(column, assignment)
  }
  if (matched.size === 0) throw new BadQuery('an upsert needs the columns to match by')
  const changes = [...assignments].filter(([column]) => !matched.has(column))
  const insert = insertSql(syntax, table, assignments)

  const site = session.site ?? (syntax.dialect === 'mysql' ? captureCallSite() : undefined)
  // An index that another process has just added is not in our catalog yet.
  if (syntax.dialect === 'mysql' && !hasUniqueKey(await tableKeys(session, table), matched)) catalog.clear()
  const build = (keys: TableKeys | undefined) =>
    concat(
      insert,
      ' ',
      syntax.dialect === 'mysql'
        ? onDuplicateKey(syntax, keys, matched, changes)
        : onConflict(syntax, table, matched, changes),
    )
  return await insertForKey(
    session,
    { table, build, givenValue: (name) => boundValueOf(assignments, name) },
    { ...options, site },
  )
}

function onConflict(syntax: Syntax, table: string, matched: Assignments, changes: [string, Assignment][]): Fragment {
  const columns = [...matched.keys()]
  const fromExcluded = changes.map(([column, change]): [string, Assignment] => [
    column,
    { ...change, value: plain(`excluded.${column}`) },
  ])
  // DO NOTHING would return no key.
  const list =
    changes.length === 0
      ? plain(`${columns[0]} = excluded.${columns[0]}`)
      : setListSql(syntax, fromExcluded, `${table}.`)
  return wrap(`ON CONFLICT (${columns.join(', ')}) DO UPDATE SET `, list)
}

// Values are bound again, because MySQL 8 deprecates VALUES() and MariaDB lacks the row alias that replaces it.
function onDuplicateKey(
  syntax: Syntax,
  keys: TableKeys | undefined,
  matched: Assignments,
  changes: [string, Assignment][],
): Fragment {
  if (keys !== undefined && !hasUniqueKey(keys, matched)) throw new NoUniqueKey()
  let isSameKey = NO_FRAGMENT
  for (const [column, { value }] of matched) isSameKey = extend(isSameKey, ' AND ', wrap(`${column} <=> `, value))
  // MySQL comes here for a clash on any unique key, and would overwrite that other row. Adding to the largest integer
  // is an error in every SQL mode, which the driver reports as the unique violation that it is.
  const [first] = matched.keys()
  let list = wrap(`${first} = IF(~0 + (NOT (`, isSameKey, `)), ${first}, ${first})`)
  if (changes.length > 0) list = concat(list, ', ', setListSql(syntax, changes))
  const serial = keys?.serial === undefined ? undefined : syntax.names.exactField(keys.serial)
  return wrap('ON DUPLICATE KEY UPDATE ', list, serial === undefined ? '' : `, ${serial} = LAST_INSERT_ID(${serial})`)
}

function hasUniqueKey(keys: TableKeys | undefined, matched: Assignments): boolean {
  const names = [...matched.values()].map(({ name }) => name.toLowerCase())
  return (
    keys?.unique.some((index) => index.length === names.length && index.every((name) => names.includes(name))) ?? false
  )
}
