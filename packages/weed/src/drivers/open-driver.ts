import { fileURLToPath } from 'node:url'
import { BadOption } from '../errors.js'
import type { Driver, DriverSettings } from './driver.js'
import { MysqlDriver, type MysqlPool } from './mysql/driver.js'
import { type PgPool, PostgresDriver } from './postgres/driver.js'
import { parseServerUrl } from './server-identity.js'
import { SqliteDriver } from './sqlite/driver.js'
import type { SqliteHandle } from './sqlite/engine.js'

export function openUrl(given: string, settings: DriverSettings): Driver {
  const [, scheme = '', rest = ''] = /^(?:jdbc:)?(\w+):(.*)$/is.exec(given.trim()) ?? []
  switch (scheme.toLowerCase()) {
    case 'sqlite':
      return new SqliteDriver(sqliteFile(rest), settings)
    case 'postgres':
    case 'postgresql':
      return new PostgresDriver(checked(`postgres:${rest}`), settings)
    case 'mysql':
    case 'mariadb':
      return new MysqlDriver(checked(`mysql:${rest}`), settings)
    default:
      throw new BadOption('url', 'must start with sqlite:, postgres:// or mysql://')
  }
}

export function adoptPool(pool: object, settings: DriverSettings): Driver {
  if ('getConnection' in pool) {
    // mysql2/promise wraps the pool that takes callbacks.
    const inner = ('pool' in pool ? pool.pool : pool) as object
    if ('config' in inner) return new MysqlDriver(inner as MysqlPool, settings)
  }
  if ('connect' in pool && 'idleCount' in pool) return new PostgresDriver(pool as unknown as PgPool, settings)
  if ('prepare' in pool && 'exec' in pool) return new SqliteDriver(pool as SqliteHandle, settings)
  throw new BadOption('pool', 'must be a pool of pg or mysql2, or a database of better-sqlite3 or node:sqlite')
}

function checked(url: string): string {
  parseServerUrl(url)
  return url
}

function sqliteFile(rest: string): string {
  const file = rest.startsWith('///') ? fileURLToPath(`file:${rest}`) : rest.replace(/^\/\//, '')
  // SQLite would open a nameless temporary database, and lose it at exit.
  if (file === '') throw new BadOption('url', 'names no file. Use sqlite:FILE or sqlite::memory:')
  return file
}
