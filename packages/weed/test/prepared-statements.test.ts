import { expect, it } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import type { Db } from '../src/index.js'
import { openDb, useShop } from './shop.js'

describeEachDatabase('prepared statements', (database) => {
  const shop = useShop(database)

  it.each([false, true])(
    'survive another connection’s schema changes (in a transaction: %s)',
    async (inTransaction) => {
      const db = openDb(database.url, { poolSize: 1 })
      const query = () => db.table('changing').whereEq('a', 1).getMap()
      const read = async () => (inTransaction ? db.tran(query) : query())
      await shop.db.exec(
        'DROP TABLE IF EXISTS changing; CREATE TABLE changing (a INT); INSERT INTO changing VALUES (1)',
      )
      expect([await query(), await read()]).toEqual([{ a: 1 }, { a: 1 }])
      await shop.db.exec('ALTER TABLE changing ADD b INT DEFAULT 2')
      expect(await read()).toEqual({ a: 1, b: 2 })
      await shop.db.exec('ALTER TABLE changing RENAME COLUMN b TO c')
      expect(await read()).toEqual({ a: 1, c: 2 })
      await shop.db.exec("DROP TABLE changing; CREATE TABLE changing (a TEXT); INSERT INTO changing VALUES ('1')")
      expect(await read()).toEqual({ a: '1' })
    },
  )

  if (database.dialect === 'sqlite') return

  /** How many statements the one connection has prepared, besides this question. */
  async function countPrepared(db: Db) {
    if (database.dialect === 'postgres') {
      return db.sql("SELECT COUNT(*) FROM pg_prepared_statements WHERE statement LIKE 'SELECT $1%'").getCount()
    }
    const status = await db.sql("SHOW SESSION STATUS LIKE 'Com\\_stmt\\_%'").getDataList()
    const counts = status.toMap<string, string>(0, 1)
    return Number(counts.get('Com_stmt_prepare')) - Number(counts.get('Com_stmt_close')) - 1
  }

  it.each([
    [{}, 12],
    [{ statementCacheSize: 5 }, database.dialect === 'postgres' ? 4 : 5],
    [{ prepare: false }, 0],
  ])('with %j, %i stay on the server', async (options, expected) => {
    const db = openDb(database.url, { poolSize: 1, ...options })
    for (let n = 0; n < 36; n++) expect(await db.sql(`SELECT ? + ${n % 12}`, n).getValue(0)).toBe(n + (n % 12))
    expect(await countPrepared(db)).toBe(expected)
  })
})
