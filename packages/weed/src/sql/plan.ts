import type { CallSite } from '../execution/call-site.js'
import type { Dialect } from './dialect.js'
import { SLOT } from './fragment.js'
import { MAX_REMEMBERED_LENGTH } from './memo.js'
import { isWordCharacter, maskSql } from './scanner.js'

/** A finished statement's text, and what drivers need to know of it. */
export interface Plan {
  /** With the driver's own placeholders. */
  readonly text: string
  /** A query or change of rows, short enough to keep prepared. */
  readonly isReusable: boolean
  readonly isSelect: boolean
  /** On MySQL: every value is only stored or compared, so none takes part in a sum, a function or a limit. */
  readonly hasOnlyBareValues: boolean
  /** Where a read was first run. The executor keeps it up to date. */
  earlierSite: CallSite | undefined
  /** Creates, alters or drops something. */
  readonly changesSchema: boolean
  /** MySQL would commit the open transaction before running it. */
  readonly commitsImplicitly: boolean
  /** Begins or ends a transaction. */
  readonly controlsTransaction: boolean
  /** Has more than one statement, or a body with semicolons. */
  readonly isCompound: boolean
}

const ROW_STATEMENT = /^[\s(]*(?:SELECT|INSERT|UPDATE|DELETE|WITH|VALUES|REPLACE|MERGE)\b/i
const BARE_VALUES =
  /\bVALUES\s*\([\s(),\0]*\)(?=\s*(?:$|\w))|[=<>]\s*\0(?=\s*(?:$|[,)]|(?:AND|OR|WHERE|GROUP|ORDER|LIMIT|FOR)\b))/gi
const SCHEMA_CHANGE = /(?:^|;)\s*(?:CREATE|ALTER|DROP|RENAME)\b/i
const TRANSACTION_CONTROL =
  /^\s*(?:END|ABORT)\b|(?:^|;)\s*(?:BEGIN(?!\s+NOT\b)|START\s+TRANSACTION|COMMIT|ROLLBACK(?!\s+(?:\w+\s+)?TO\b))\b/i
const IMPLICIT_COMMIT =
  /(?:^|;)\s*(?:(?:CREATE|DROP)\b(?!\s+(?:OR\s+REPLACE\s+)?TEMPORARY\b)|(?:ALTER|RENAME|TRUNCATE|LOCK|GRANT|REVOKE|OPTIMIZE|REPAIR|FLUSH|START)\b)/i

export function planStatement(slotted: string, dialect: Dialect): Plan {
  const [head = '', ...parts] = slotted.split(SLOT)
  const pieces = [head]
  let previous = head
  for (const [index, part] of parts.entries()) {
    // `LIMIT?` must not become the name `LIMIT$1`, nor `?1` the placeholder `$11`.
    if (isWordCharacter(previous.at(-1))) pieces.push(' ')
    pieces.push(dialect === 'postgres' ? `$${index + 1}` : '?', isWordCharacter(part[0]) ? ` ${part}` : part)
    previous = part
  }
  const mask = maskSql(slotted, dialect)
  return {
    text: pieces.join(''),
    isReusable: slotted.length <= MAX_REMEMBERED_LENGTH && ROW_STATEMENT.test(mask),
    isSelect: /^[\s(]*SELECT\b/i.test(mask),
    hasOnlyBareValues: dialect === 'mysql' && !mask.replace(BARE_VALUES, '').includes(SLOT),
    earlierSite: undefined,
    changesSchema: SCHEMA_CHANGE.test(mask),
    commitsImplicitly: dialect === 'mysql' && IMPLICIT_COMMIT.test(mask),
    controlsTransaction: TRANSACTION_CONTROL.test(mask),
    isCompound: /;\s*[^\s;]/.test(mask),
  }
}
