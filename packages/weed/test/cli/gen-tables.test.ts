import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { FormatRegistry } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import { expect, it } from 'vitest'
import { describeEachDatabase, describeWithDatabase } from '../../../../test/support/databases.js'
import { folderWith, open } from '../mappers/support.js'
import { expectToCompile, outputFolder, weed } from './support.js'

FormatRegistry.Set('date', (text) => /^\d{4}-\d\d-\d\d$/.test(text))

const ODD = `it's */ "odd"\\`
// A column's type, a value to store, and the TypeScript type of what comes back.
const SHARED = [
  ['INTEGER', 1, 'number'],
  ['BIGINT', 5, 'number | bigint'],
  ['DOUBLE PRECISION', 1.5, 'number'],
  ['DECIMAL(10, 2)', '1.50', 'string'],
  ['VARCHAR(10)', 'a', 'string'],
  ['DATE', '2024-01-02', 'string'],
  ['TIME', '03:04:05', 'string'],
  ['TIMESTAMP', new Date(1e12), 'Date'],
  ['JSON', { a: 1 }, 'unknown'],
]
const OWN = {
  sqlite: [
    ['BOOLEAN', true, 'number'],
    ['BLOB', Buffer.from('a'), 'Uint8Array'],
    ['', 1, 'unknown'],
  ],
  postgres: [
    ['BOOLEAN', true, 'boolean'],
    ['BYTEA', Buffer.from('a'), 'Uint8Array'],
    ['mood', "it's", `'ok' | "it's"`],
    ['mood[]', '{ok}', 'string'],
    ['BIGINT[]', '{1}', '(number | bigint)[]'],
    ['positive', 1, 'number'],
    ['INTERVAL', '1 day', 'string'],
  ],
  mysql: [
    ['BOOLEAN', true, 'number'],
    ['BLOB', Buffer.from('a'), 'Uint8Array'],
    ["ENUM('ok', 'it''s')", "it's", `'ok' | "it's"`],
    ['BIT(1)', 1, 'Uint8Array'],
    ['YEAR', 2024, 'number'],
    ['LONGTEXT', '{}', 'string'],
  ],
}

describeEachDatabase('weed gen --url', (database) => {
  const { dialect } = database
  const quoted = (name: string) => (dialect === 'mysql' ? `\`${name}\`` : `"${name.replaceAll('"', '""')}"`)

  it('writes types and schemas that fit what the database gives', { timeout: 300_000 }, async () => {
    const db = open({ url: database.url })
    const out = outputFolder()
    expect((await weed('gen', '--url', database.url, '--out', out)).errors).toContain('PGL_WEED_NO_TABLES')
    if (dialect === 'postgres') {
      await db.exec(`CREATE TYPE mood AS ENUM ('ok', 'it''s'); CREATE DOMAIN positive AS INT CHECK (VALUE > 0)`)
    }
    const columns = [...SHARED, ...OWN[dialect]]
    await db.exec(`CREATE TABLE all_types (${columns.map(([type], at) => `c${at} ${type} NOT NULL`).join(', ')})`)
    await db.exec(`CREATE TABLE ${quoted('2 type')} (id INTEGER PRIMARY KEY, ${quoted(ODD)} TEXT, __proto__ INT)`)
    await db.exec('CREATE VIEW dates AS SELECT c5 FROM all_types')
    await db
      .sql(
        'INSERT INTO all_types VALUES (?...)',
        columns.map(([, value]) => value),
      )
      .execute()

    expect(await weed('gen', '--url', database.url, '--out', out)).toMatchObject({ status: 0 })
    const row = await db.table('all_types').getMap()
    const asSource = (value) =>
      value instanceof Date ? 'new Date()' : Buffer.isBuffer(value) ? 'new Uint8Array()' : JSON.stringify(value)
    const program = `
      import { createDb } from '@pergola/weed'
      import type { Tables } from './tables.js'
      const read: Tables['all_types'] = { ${Object.entries(row).map(([key, value]) => `${key}: ${asSource(value)}`)} }
      typeOf(read).is<{ ${columns.map(([, , type], at) => `c${at}: ${type}`)} }>(true)
      declare const odd: Tables['2 type']
      typeOf(odd).is<{ id: number; ${JSON.stringify(ODD)}: string | null; __proto__: number | null }>(true)
      const db = createDb<Tables>({ url: '' })
      db.table('dates').whereEq('c5', '2024-01-02')
      // @ts-expect-error an unknown table
      db.table('absent')
      // @ts-expect-error an unknown column
      db.table('all_types').whereEq('absent', 1)`
    await expectToCompile(out, program)

    const schemas = await import(join(out, 'tables.ts'))
    const entity = await db.table('all_types').getItem(schemas.AllTypesSchema)
    expect([...Value.Errors(schemas.AllTypesSchema, entity)]).toEqual([])
    expect(entity).toMatchObject({ c8: { a: 1 }, c9: true })
    expect(Object.keys(schemas._2TypeSchema.properties)).toEqual(['id', ODD, '__proto__'])
  })

  it('follows --camel-case, and is stale after a change to the schema', async () => {
    const db = open({ url: database.url })
    await db.exec('CREATE TABLE order_items (order_id INT NOT NULL)')
    const out = folderWith({})
    const gen = (...more: string[]) => weed('gen', '--url', database.url, '--out', out, '--camel-case', ...more)
    await gen()
    const text = readFileSync(join(out, 'tables.ts'), 'utf8')
    expect(text).toContain('order_items: OrderItemsRow\n')
    expect(text).toContain('export interface OrderItemsRow {\n  orderId: number\n}')
    expect(text).not.toMatch(/pergola_test|pergola-/)
    expect((await gen('--check')).status).toBe(0)
    await db.exec('ALTER TABLE order_items ADD note TEXT')
    expect((await gen('--check')).status).toBe(1)
  })
})

describeWithDatabase('postgres', 'weed gen --url', (database) => {
  it('reads the schema it is given, with its comments', async () => {
    await open({ url: database.url }).exec(`CREATE SCHEMA sales; CREATE TABLE sales.deal (id INT NOT NULL);
      CREATE TABLE other (id INT); COMMENT ON COLUMN sales.deal.id IS 'ends */ here'`)
    const out = folderWith({})
    await weed('gen', '--url', database.url, '--out', out, '--schema', 'sales')
    const text = readFileSync(join(out, 'tables.ts'), 'utf8')
    expect(text).toContain('export interface Tables {\n  deal: DealRow\n}')
    expect(text).toContain('  /** ends *\\/ here */\n  id: number\n')
  })

  it('says why it cannot connect, without the password', async () => {
    const url = Object.assign(new URL(database.url), { password: 'hunter2', pathname: '/pergola_absent' })
    const { status, errors } = await weed('gen', '--url', url.href, '--out', folderWith({}))
    expect([status, errors]).toEqual([1, expect.stringMatching(/^weed: Cannot connect.*: .*CONNECT_FAILED\]$/)])
    expect(errors).not.toContain('hunter2')
  })
})

it('makes no SQLite file at a mistyped path', async () => {
  const file = join(folderWith({}), 'absent.db')
  expect((await weed('gen', '--url', `sqlite:${file}`, '--out', folderWith({}))).errors).toContain('CONNECT_FAILED')
  expect(existsSync(file)).toBe(false)
})
