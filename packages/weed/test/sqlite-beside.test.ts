import { expect, it } from 'vitest'
import { describeWithDatabase } from '../../../test/support/databases.js'
import { coded, namesIn, openDb, useShop } from './shop.js'

describeWithDatabase('sqlite', 'tranNot inside a transaction', (database) => {
  const shop = useShop(database)

  it('reads what is committed, and refuses to write or stream', async () => {
    const { db } = shop
    await db.tran(async () => {
      await db.table('user').insert({ name: 'Di' })
      expect(await db.tranNot(() => namesIn(db))).toEqual(['Ann', 'Bob', 'Cy'])
      const refused = [
        () => db.table('user').insert({ name: 'Ed' }),
        () => db.exec('DELETE FROM book; DELETE FROM user'),
        () => db.table('user').stream().next(),
        () => db.tran(() => {}),
      ]
      for (const work of refused) await expect(db.tranNot(work)).rejects.toMatchObject(coded('TRAN_UNSUPPORTED'))
    })
    expect(await db.tran(() => db.tranNot(() => namesIn(db)))).toEqual(['Ann', 'Bob', 'Cy', 'Di'])
  })

  it('refuses at once when the transaction has locked a file without WAL', async () => {
    const db = openDb(`${database.url}.journal`, { acquireTimeout: 600_000 })
    const count = () => db.tranNot(() => db.table('big').count())
    await db.exec('PRAGMA cache_size = 1; CREATE TABLE big (data BLOB)')
    await db.tran(async () => {
      expect(await count()).toBe(0)
      await db.table('big').insert({ data: Buffer.alloc(1_000_000) })
      await expect(count()).rejects.toMatchObject({
        ...coded('TRAN_UNSUPPORTED'),
        message: expect.stringContaining('WAL'),
      })
    })
    expect(await count()).toBe(1)
  })

  it('refuses in memory, where no second connection sees the data', async () => {
    const db = openDb('sqlite::memory:')
    const read = () => db.tranNot(() => db.sql('SELECT 1').getValue())
    await expect(db.tran(read)).rejects.toMatchObject(coded('TRAN_UNSUPPORTED'))
  })
})
