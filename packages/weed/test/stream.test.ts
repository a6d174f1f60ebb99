import { Readable } from 'node:stream'
import { Type } from '@sinclair/typebox'
import { beforeAll, expect, it } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { forkScript, nextMessage } from '../../../test/support/processes.js'
import { coded, failureOf, openDb, useShop } from './shop.js'

describeEachDatabase('stream()', (database) => {
  const shop = useShop(database)
  const NUMBERS = Array.from({ length: 1000 }, (_, n) => n)
  beforeAll(async () => {
    await shop.db.exec('CREATE TABLE numbers (n INT PRIMARY KEY)')
    await shop.db.table('numbers').insertList(NUMBERS.map((n) => ({ n })))
  })
  const open = () => openDb(database.url, { poolSize: 1, streamBatchSize: 7 })
  const numbers = (db) => db.table('numbers').whereGte('n', 0).orderBy('n')

  it('gives every row in order, as a map or an entity, and frees its connection', async () => {
    const db = open()
    expect(await Readable.from(numbers(db).stream()).toArray()).toEqual(NUMBERS.map((n) => ({ n })))
    const asText = numbers(db)
      .limit(7)
      .stream(Type.Object({ n: Type.String() }))
    expect((await Readable.from(asText).toArray()).at(-1)).toEqual({ n: '6' })
    expect(await Readable.from(numbers(db).andLt('n', 0).stream()).toArray()).toEqual([])
  })

  it('frees its connection when the reader leaves or the query fails', async () => {
    const db = open()
    for await (const _row of numbers(db).stream()) break
    expect(await failureOf(() => db.table('nowhere').stream().next())).toMatchObject(coded('QUERY_FAILED'))
    await db.table('book').whereEq('book_id', 1).delete()
    expect(await shop.db.table('book').count()).toBe(2)
  })

  it('lets the reader run queries of its own', async () => {
    const db = openDb(database.url, { streamBatchSize: 1 })
    for await (const { title } of db.table('book').stream())
      await db.tran(() => db.table('user').insert({ name: title }))
    expect(await db.table('user').count()).toBe(6)
  })

  it('belongs to its transaction, and ends with it', async () => {
    const db = open()
    const unfinished = await db.tran(async () => {
      await db.table('book').all().delete()
      expect(await Readable.from(db.table('book').stream()).toArray()).toEqual([])
      for await (const _row of numbers(db).stream()) break
      const rows = numbers(db).stream()
      await rows.next()
      const meanwhile = await db
        .table('user')
        .count()
        .catch((error) => error.code)
      expect(meanwhile).toBe(database.dialect === 'mysql' ? 'PGL_WEED_STREAM_OPEN' : 3)
      return rows
    })
    await expect(Readable.from(unfinished).toArray()).rejects.toMatchObject(coded('TRAN_FINISHED'))
    expect(await db.table('book').count()).toBe(0)
  })

  it('reads 200 MB of rows under a 64 MB heap', async () => {
    const env = { DATABASE_URL: database.url }
    const child = forkScript(new URL('processes/stream-reader.ts', import.meta.url), {
      env,
      execArgv: ['--max-old-space-size=64'],
    })
    const { characters, mostBuffered } = await nextMessage<{ characters: number; mostBuffered: number }>(child)
    expect(characters).toBe(200_000_000)
    expect(mostBuffered).toBeLessThan(150_000_000)
  })
})
