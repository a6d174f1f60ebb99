import { beforeEach, expect, it } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { type Db, TranQueue } from '../src/index.js'
import { coded, failureOf, namesIn, openDb, useShop } from './shop.js'

describeEachDatabase('TranQueue', (database) => {
  const shop = useShop(database)
  let bank: Db
  let audit: Db
  const openLedger = async (name: string) => {
    const db = openDb('sqlite::memory:', { name })
    await db.exec(
      'CREATE TABLE entry (id INTEGER PRIMARY KEY, after INT REFERENCES entry DEFERRABLE INITIALLY DEFERRED)',
    )
    return db
  }
  beforeEach(async () => {
    bank = await openLedger('bank')
    audit = await openLedger('audit')
  })
  const addUser = (queue: TranQueue) =>
    shop.db
      .tran()
      .join(queue)
      .execute(() => shop.db.table('user').insert({ name: 'Di' }))
  const addEntry = (db: Db, queue: TranQueue, after = null) =>
    db
      .tran()
      .join(queue)
      .execute((tran) => tran.table('entry').insert({ after }))
  const counts = async () => [
    (await namesIn(shop.db)).length - 3,
    await bank.table('entry').count(),
    await audit.table('entry').count(),
  ]

  it('commits every database on complete, in join order', async () => {
    const queue = new TranQueue()
    const committed = []
    for (const db of [bank, shop.db])
      await db
        .tran()
        .join(queue)
        .execute(() => db.afterCommit(() => committed.push(db.name)))
    await Promise.all([addUser(queue), addUser(queue), addEntry(bank, queue)])
    expect(await namesIn(openDb(database.url))).toHaveLength(3)
    await queue.complete()
    expect([await counts(), committed]).toEqual([
      [2, 1, 0],
      ['bank', 'default'],
    ])
    await expect(addUser(queue)).rejects.toMatchObject(coded('TRAN_FINISHED'))
  })

  it('rolls all back when any work fails', async () => {
    const queue = new TranQueue()
    await addUser(queue)
    const error = await failureOf(() =>
      audit
        .tran()
        .join(queue)
        .execute(async () => {
          await addEntry(audit, queue)
          await bank
            .tran()
            .join(queue)
            .execute(() => bank.table('nowhere').count())
        }),
    )
    expect([error.code, await counts()]).toEqual(['PGL_WEED_QUERY_FAILED', [0, 0, 0]])
    await expect(queue.complete()).rejects.toMatchObject({ ...coded('TRAN_ABORTED'), cause: error })
  })

  it('rolls back from inside a savepoint of one of its own transactions', async () => {
    const queue = new TranQueue()
    const failInBank = () =>
      bank
        .tran()
        .join(queue)
        .execute(() => bank.table('nowhere').count())
    const work = () => addUser(queue).then(() => shop.db.tran(() => shop.db.tran(failInBank)))
    await expect(shop.db.tran().join(queue).execute(work)).rejects.toMatchObject(coded('QUERY_FAILED'))
    expect(await counts()).toEqual([0, 0, 0])
  })

  it('reports which had committed when a commit fails midway', async () => {
    const queue = new TranQueue()
    await addUser(queue)
    await addEntry(bank, queue, 99)
    await addEntry(audit, queue)
    await expect(queue.complete()).rejects.toMatchObject({
      ...coded('TRAN_PARTLY_COMMITTED'),
      committed: ['default'],
      failed: 'bank',
      rolledBack: ['audit'],
      cause: coded('FOREIGN_KEY_VIOLATION'),
    })
    expect(await counts()).toEqual([1, 0, 0])
  })

  it('commits none when a later one is known to be lost', async () => {
    const queue = new TranQueue()
    await addUser(queue)
    await bank
      .tran()
      .join(queue)
      .execute(() => failureOf(() => bank.exec('INSERT OR ROLLBACK INTO entry (id) VALUES (1), (1)')))
    await expect(queue.complete()).rejects.toMatchObject(coded('TRAN_ABORTED'))
    expect(await counts()).toEqual([0, 0, 0])
  })

  it('completes or rolls back around a function', async () => {
    await new TranQueue().execute((queue) => addUser(queue))
    const failing = new TranQueue().execute((queue) => addUser(queue).then(() => Promise.reject(new Error('between'))))
    await expect(failing).rejects.toThrow('between')
    expect(await counts()).toEqual([1, 0, 0])
  })

  it('gives up the connections of a queue that is never completed', async () => {
    const queue = new TranQueue({ timeout: 20 })
    await addEntry(bank, queue)
    expect(await bank.table('entry').count()).toBe(0)
    await expect(queue.complete()).rejects.toMatchObject({ cause: coded('TRAN_TIMEOUT') })
  })
})
