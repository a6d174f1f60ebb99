import { once } from 'node:events'
import { createServer } from 'node:net'
import { Type } from '@sinclair/typebox'
import { expect, it, onTestFinished } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { coded, failureOf, openDb, useShop } from './shop.js'

describeEachDatabase('what Weed assumes of the driver', (database) => {
  const { dialect } = database
  const shop = useShop(database)

  it('binds as many values as the limit says, and refuses one more', async () => {
    const most = dialect === 'sqlite' ? 32_766 : 65_535
    const countIn = (length: number) => shop.db.table('user').whereIn('id', Array(length).keys()).count()
    expect(await countIn(most)).toBe(3)
    await expect(countIn(most + 1)).rejects.toMatchObject(coded('TOO_MANY_PARAMETERS'))
  })

  it('takes a bound LIMIT and OFFSET', async () => {
    expect(await shop.db.sql('SELECT title FROM book ORDER BY title LIMIT ? OFFSET ?', 1, 2n).getArray()).toEqual([
      'Bees',
    ])
  })

  it('refuses to read a megabyte of digits and a letter as a number', async () => {
    const query = shop.db.sql('SELECT ? AS n', `${'1'.repeat(1_000_000)}x`)
    await expect(query.getItem(Type.Object({ n: Type.Number() }))).rejects.toMatchObject(coded('CONVERSION_FAILED'))
  })

  if (dialect === 'sqlite') return

  it('gives up on a server that accepts and never answers', async () => {
    const silent = createServer((socket) => socket.resume().on('error', () => {}))
    await once(silent.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void silent.close())
    const db = openDb(`${dialect}://user@127.0.0.1:${silent.address().port}/shop`, { connectTimeout: 50 })
    await expect(db.ready()).rejects.toMatchObject(coded('CONNECT_FAILED'))
  })

  it('calls a row that is locked under NOWAIT a conflict', async () => {
    const lock = () => shop.db.table('user').whereEq('id', 1).append('FOR UPDATE NOWAIT').getMap()
    const failure = await failureOf(() => shop.db.tran(() => lock().then(() => shop.db.tranNew(lock))))
    expect(failure).toMatchObject(coded('CONFLICT'))
  })

  if (dialect === 'mysql') return

  it('reads times whatever DateStyle the server has', async () => {
    const db = openDb(database.url, { driverOptions: { options: '-c DateStyle=German' } })
    expect(await db.sql("SELECT TIMESTAMP '2026-01-02 03:04:05' AS at, DATE '2026-01-02' AS day").getMap()).toEqual({
      at: new Date('2026-01-02T03:04:05Z'),
      day: '2026-01-02',
    })
  })
})
