import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import mysql from 'mysql2/promise'
import pg from 'pg'
import { afterAll, beforeAll, describe } from 'vitest'
import { describeWithService, uniqueName } from './services.js'

export type Dialect = 'sqlite' | 'postgres' | 'mysql'

export interface TestDatabase {
  dialect: Dialect
  /** Set once the suite's first `beforeAll` has run. */
  url: string
}

/** Runs a suite in an empty database of its own, which is dropped afterwards. */
export function describeWithDatabase(dialect: Dialect, title: string, suite: (database: TestDatabase) => void) {
  const define = (serverUrl: string) => {
    const database = { dialect, url: '' }
    let drop = async () => {}
    beforeAll(async () => {
      const created = await (dialect === 'sqlite' ? createSqliteFile() : createOnServer(dialect, serverUrl))
      database.url = created.url
      drop = created.drop
    })
    afterAll(() => drop())
    suite(database)
  }
  if (dialect === 'sqlite') describe(`${title} (sqlite)`, () => define(''))
  else describeWithService(dialect, `${title} (${dialect})`, define)
}

/** Runs a suite on SQLite, PostgreSQL and MySQL. */
export function describeEachDatabase(title: string, suite: (database: TestDatabase) => void) {
  for (const dialect of ['sqlite', 'postgres', 'mysql'] as const) describeWithDatabase(dialect, title, suite)
}

async function createSqliteFile() {
  const folder = await mkdtemp(join(tmpdir(), 'pergola-'))
  return { url: `sqlite:${join(folder, 'test.db')}`, drop: () => rm(folder, { recursive: true, force: true }) }
}

async function createOnServer(dialect: 'postgres' | 'mysql', serverUrl: string) {
  const name = uniqueName()
  const run = dialect === 'postgres' ? runOnPostgres : runOnMysql
  // The server's default encoding may not hold all of Unicode.
  const encoding = dialect === 'postgres' ? "ENCODING 'UTF8' TEMPLATE template0" : 'CHARACTER SET utf8mb4'
  await run(serverUrl, `CREATE DATABASE ${name} ${encoding}`)
  const url = new URL(serverUrl)
  url.pathname = `/${name}`
  const force = dialect === 'postgres' ? ' WITH (FORCE)' : ''
  return { url: url.href, drop: () => run(serverUrl, `DROP DATABASE ${name}${force}`) }
}

async function runOnPostgres(url: string, statement: string) {
  const client = new pg.Client(url)
  await client.connect()
  await client.query(statement).finally(() => client.end())
}

async function runOnMysql(url: string, statement: string) {
  const connection = await mysql.createConnection(url)
  await connection.query(statement).finally(() => connection.end())
}
