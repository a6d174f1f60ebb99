import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest'
import type { Dialect, TestDatabase } from '../../../test/support/databases.js'
import { createDb, type Db, type DbOptions } from '../src/index.js'

export const TYPES = {
  sqlite: { id: 'INTEGER PRIMARY KEY', time: 'DATETIME', bytes: 'BLOB', json: 'JSON', text: 'TEXT' },
  postgres: { id: 'SERIAL PRIMARY KEY', time: 'TIMESTAMP(3)', bytes: 'BYTEA', json: 'JSONB', text: 'TEXT' },
  mysql: { id: 'INT AUTO_INCREMENT PRIMARY KEY', time: 'DATETIME(3)', bytes: 'BLOB', json: 'JSON', text: 'LONGTEXT' },
}

/** Turns SQL written with double quotes and `?` into the dialect's. */
export function inDialect(dialect: Dialect, sql: string) {
  let count = 0
  if (dialect === 'postgres') return sql.replaceAll('?', () => `$${++count}`)
  return dialect === 'mysql' ? sql.replaceAll('"', '`') : sql
}

export const quiet = { info() {}, warn() {} }

/** A database that is closed when the test ends. */
export function openDb(url: string, options: DbOptions = {}) {
  const db = createDb({ url, logger: quiet, ...options })
  onTestFinished(() => db.close())
  return db
}

export async function isMariaDb(db: Db) {
  return db.dialect === 'mysql' && /MariaDB/.test(await db.sql('SELECT VERSION()').getValue(''))
}

export function coded(what: string) {
  return { code: `PGL_WEED_${what}` }
}

/** The error that `work` throws or rejects with. */
export async function failureOf(work: () => unknown) {
  try {
    await work()
  } catch (error) {
    return error
  }
  throw new Error('It did not fail')
}

/** The texts of the statements that `db` sends until the test ends. */
export function recordStatements(db: Db) {
  const texts: string[] = []
  onTestFinished(db.onExecuteStm(({ text }) => texts.push(text)))
  return texts
}

/** Before each test: Ann, Bob and Cy in "user", and three books. Table and column names include reserved words. */
export function useShop(database: TestDatabase) {
  const shop = { db: undefined as Db }
  const { id, text } = TYPES[database.dialect]
  const quoted = (sql: string) => (database.dialect === 'mysql' ? sql.replaceAll('"', '`') : sql)
  beforeAll(async () => {
    shop.db = createDb({ url: database.url, logger: quiet })
    if (database.dialect === 'sqlite') await shop.db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF')
    await shop.db.exec(
      quoted(`
        CREATE TABLE "user" (id ${id}, name VARCHAR(100) NOT NULL, mobile VARCHAR(20) UNIQUE, email VARCHAR(50) UNIQUE,
          age INT CHECK (age >= 0), "order" INT, "count" INT NOT NULL DEFAULT 0, note ${text});
        CREATE TABLE book (book_id ${id}, user_id INT NOT NULL, title VARCHAR(100),
          FOREIGN KEY (user_id) REFERENCES "user" (id))`),
    )
    // The rows below bring their own ids.
    if (database.dialect === 'postgres')
      await shop.db.exec("SELECT setval('user_id_seq', 9), setval('book_book_id_seq', 9)")
  })
  beforeEach(async () => {
    const { db } = shop
    await db.table('book').all().delete()
    await db.table('user').all().delete()
    await db.table('user').insertList([
      { id: 1, name: 'Ann', mobile: '111', email: 'ann@example.com', age: 30, order: 3 },
      { id: 2, name: 'Bob', mobile: '222', email: 'bob@example.com', age: 40, order: 2 },
      { id: 3, name: 'Cy', mobile: '333', email: null, age: null, order: 1 },
    ])
    await db.table('book').insertList([
      { book_id: 1, user_id: 1, title: 'Ants' },
      { book_id: 2, user_id: 1, title: 'Apes' },
      { book_id: 3, user_id: 2, title: 'Bees' },
    ])
  })
  afterAll(() => shop.db.close())
  return shop
}

export function namesIn(db: Db) {
  return db.table('user').orderBy('id').getArray('name')
}

export function deferred() {
  let resolve: () => void
  const promise = new Promise<void>((done) => {
    resolve = done
  })
  return { promise, resolve }
}
