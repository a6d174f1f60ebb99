import { expect, it, onTestFinished } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { forkScript, nextMessage, stopProcess } from '../../../test/support/processes.js'
import { LocalCache } from '../src/index.js'
import { coded, openDb, recordStatements } from './shop.js'

it('runs ever new statements, names and cached results in a heap of 160 MB', { timeout: 300_000 }, async () => {
  const script = new URL('processes/many-distinct-queries.ts', import.meta.url)
  const child = forkScript(script, { execArgv: ['--max-old-space-size=160'] })
  onTestFinished(() => stopProcess(child))
  expect(await nextMessage(child)).toBe(2000 * 120_000)
})

it('gives a result larger than the whole cache without keeping it, or dropping others for it', async () => {
  const [db, cache] = [openDb('sqlite::memory:'), new LocalCache({ maxBytes: 10_000 })]
  const sent = recordStatements(db)
  const read = async (length: number) =>
    (await db.sql('SELECT ?', 'x'.repeat(length)).caching(cache).getValue('')).length
  for (const length of [10, 20_000, 20_000, 10]) expect(await read(length)).toBe(length)
  expect(sent).toHaveLength(3)
})

describeEachDatabase('insertList of rows that each name another column', (database) => {
  it('grows with the rows and not with their square, and is still all or none', async () => {
    const db = openDb(database.url)
    const rowsOf = (length: number) => Array.from({ length }, (_, index) => ({ [`c${index}`]: index }))
    const columns = rowsOf(200).map((row) => `${Object.keys(row)} INT`)
    await db.exec(`CREATE TABLE wide (${columns})`)
    await expect(db.table('wide').insertList(rowsOf(30_000))).rejects.toMatchObject(coded('QUERY_FAILED'))
    expect(await db.table('wide').insertList(rowsOf(200))).toBe(200)
    const stored = await db.table('wide').getMapList()
    const given = stored.map((row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)))
    expect(given).toEqual(rowsOf(200))
  })
})
