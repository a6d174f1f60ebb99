import { expect, it, onTestFinished } from 'vitest'
import { startCuttableProxy } from '../../../test/support/cuttable-proxy.js'
import { describeEachDatabase } from '../../../test/support/databases.js'
import type { Db } from '../src/index.js'
import { coded, deferred, failureOf, isMariaDb, namesIn, openDb, useShop } from './shop.js'

describeEachDatabase('faults', (database) => {
  const shop = useShop(database)
  const hold = async (db: Db) => {
    const [held, release] = [deferred(), deferred()]
    const done = db.tran(() => {
      held.resolve()
      return release.promise.then(() => db.table('user').insert({ name: 'Di' }))
    })
    await held.promise
    return () => {
      release.resolve()
      return done
    }
  }

  it('times out, or refuses at once, when the pool is exhausted, and recovers', async () => {
    const db = openDb(database.url, { poolSize: 1, acquireTimeout: 50, maxWaiting: 1 })
    const release = await hold(db)
    const results = await Promise.allSettled([namesIn(db), namesIn(db)])
    expect(results).toMatchObject([{ reason: coded('POOL_TIMEOUT') }, { reason: coded('POOL_QUEUE_FULL') }])
    await release()
    expect(await namesIn(db)).toContain('Di')
  })

  it('lets work under way finish when it closes, and takes no more', async () => {
    const db = openDb(database.url)
    const release = await hold(db)
    const closing = db.close()
    await expect(namesIn(db)).rejects.toMatchObject(coded('CLOSED'))
    await Promise.all([release(), closing])
    expect(await namesIn(shop.db)).toContain('Di')
  })

  it('closes in the end even if a stream was abandoned', async () => {
    const db = openDb(database.url, { acquireTimeout: 50, streamBatchSize: 1 })
    const rows = db.table('user').stream()
    await rows.next()
    await expect(db.close()).resolves.toBeUndefined()
  })

  if (database.dialect === 'sqlite') return

  // With one connection, one that leaked would starve the query that checks for recovery.
  async function throughProxy() {
    const proxy = await startCuttableProxy(database.url)
    onTestFinished(() => proxy.close())
    const db = openDb(proxy.url, { poolSize: 1, streamBatchSize: 10, connectTimeout: 30_000 })
    const expectRecovery = async () => {
      proxy.restore()
      await expect.poll(() => namesIn(db).catch((error) => error.code)).toEqual(['Ann', 'Bob', 'Cy'])
      await db.close()
      await expect.poll(proxy.openConnections).toBe(0)
    }
    return { proxy, db, expectRecovery }
  }

  it('outlives the loss of an idle connection, and says when it cannot connect', async () => {
    const { proxy, db, expectRecovery } = await throughProxy()
    await db.ready()
    proxy.cut()
    await expect.poll(() => namesIn(db).catch((error) => error.code)).toBe('PGL_WEED_CONNECT_FAILED')
    await expectRecovery()
  })

  it('fails clearly when cut in mid-query', async () => {
    const { proxy, db, expectRecovery } = await throughProxy()
    const remove = db.onExecuteStm(() => setImmediate(proxy.cut))
    const sleeping = db.sql(database.dialect === 'postgres' ? 'SELECT pg_sleep(2)' : 'SELECT SLEEP(2)').getValue()
    await expect(sleeping).rejects.toMatchObject(coded('CONNECTION_LOST'))
    remove()
    await expectRecovery()
  })

  it('rejects a transaction that is cut before its commit', async () => {
    const { proxy, db, expectRecovery } = await throughProxy()
    const work = () => db.table('user').insert({ name: 'Di' }).then(proxy.cut)
    await expect(db.tran(work)).rejects.toMatchObject(coded('CONNECTION_LOST'))
    await expectRecovery()
  })

  it('keeps the original error when the rollback fails too, and reports that', async () => {
    const { proxy, db, expectRecovery } = await throughProxy()
    const reported = []
    db.onException((error) => reported.push(error.sql))
    const original = new Error('original')
    const work = async () => {
      await db.table('user').insert({ name: 'Di' })
      proxy.cut()
      throw original
    }
    await expect(db.tran(() => db.tran(work))).rejects.toBe(original)
    expect(reported).toContain('ROLLBACK')
    await expectRecovery()
  })

  it('does not go on without its transaction on a new connection', async () => {
    const { proxy, db, expectRecovery } = await throughProxy()
    const work = async () => {
      proxy.cut()
      proxy.restore()
      await failureOf(() => namesIn(db))
      await db.table('user').insert({ name: 'Di' })
    }
    await expect(db.tran(work)).rejects.toMatchObject({ ...coded('TRAN_ABORTED'), cause: coded('CONNECTION_LOST') })
    await expectRecovery()
  })

  it.each([false, true])('fails clearly when cut in mid-stream (in a transaction: %s)', async (inTransaction) => {
    const { proxy, db, expectRecovery } = await throughProxy()
    const many =
      database.dialect === 'postgres'
        ? 'generate_series(1, 500000)'
        : [...'abcdefghijkl'].map((alias) => `book ${alias}`).join()
    const readAll = async () => {
      for await (const _row of db.sql(`SELECT REPEAT('x', 500) FROM ${many}`).stream()) proxy.cut()
    }
    await expect(inTransaction ? db.tran(readAll) : readAll()).rejects.toMatchObject(coded('CONNECTION_LOST'))
    await expectRecovery()
  })

  it('recovers when the server ends the session', async () => {
    const db = openDb(database.url, { poolSize: 1 })
    const end =
      database.dialect === 'postgres' ? 'SELECT pg_terminate_backend(pg_backend_pid())' : 'KILL CONNECTION_ID()'
    // MySQL reports only that the statement was interrupted.
    const isTold = database.dialect === 'postgres' || (await isMariaDb(db))
    await expect(db.exec(end)).rejects.toMatchObject(coded(isTold ? 'CONNECTION_LOST' : 'QUERY_FAILED'))
    expect(await namesIn(db)).toHaveLength(3)
  })
})
