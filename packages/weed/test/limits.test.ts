import { expect, it, onTestFinished } from 'vitest'
import { forkScript, nextMessage, stopProcess } from '../../../test/support/processes.js'
import { LocalCache } from '../src/index.js'
import { openDb, recordStatements } from './shop.js'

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
