import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createDb, type DbOptions } from '@pergola/weed'
import { onTestFinished } from 'vitest'

export const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url))

const KEYS = { sqlite: 'INTEGER PRIMARY KEY', postgres: 'SERIAL PRIMARY KEY', mysql: 'INT AUTO_INCREMENT PRIMARY KEY' }

/** The table that the fixtures are written for. */
export async function createMembers(db) {
  await db.exec('DROP TABLE IF EXISTS members')
  await db.exec(`CREATE TABLE members (user_id ${KEYS[db.dialect]}, name VARCHAR(100) NOT NULL,
    mobile VARCHAR(100) UNIQUE, sex INT, active BOOLEAN, balance DECIMAL(10, 2), born DATE, seen TIMESTAMP NULL)`)
}

/** A folder with these files, removed after the test. */
export function folderWith(files: Record<string, string | Uint8Array>) {
  const folder = mkdtempSync(join(tmpdir(), 'pergola-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

export function open(options: DbOptions) {
  const db = createDb({ url: 'sqlite::memory:', ...options })
  onTestFinished(() => db.close())
  return db
}

export const mapperXml = (blocks: string, namespace = 't') => `<mapper namespace="${namespace}">${blocks}</mapper>`

/** A database whose mapper `t` holds these blocks. */
export function openWith(blocks: string, options: DbOptions = {}) {
  return open({ mappers: folderWith({ 't.xml': mapperXml(blocks) }), ...options })
}

/** Gives the SQL and values of one statement for any arguments. */
export function renderer(body: string, options: DbOptions = {}) {
  const db = openWith(`<sql id="s">${body}</sql>`, options)
  return (args: object = {}) => db.call('@t.s', args).toSql()
}

export function thrownBy(work: () => unknown) {
  try {
    work()
  } catch (error) {
    return error
  }
  throw new Error('Nothing was thrown')
}

/** The text of each statement sent from now on. */
export function recordStatements(db) {
  const sent: string[] = []
  onTestFinished(db.onExecuteStm(({ text }) => sent.push(text)))
  return sent
}
