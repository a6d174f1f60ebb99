import { setImmediate as tick } from 'node:timers/promises'
import { expect, it, onTestFinished } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { coded, deferred, failureOf, namesIn, openDb, useShop } from './shop.js'

const THREE = ['Ann', 'Bob', 'Cy']

describeEachDatabase('transactions', (database) => {
  const shop = useShop(database)
  const add = (name: string) => shop.db.table('user').set('name', name).insert()
  const duplicate = () => shop.db.table('user').insert({ name: 'Twin', mobile: '111' })
  const added = async () => (await namesIn(shop.db)).slice(THREE.length)
  const addAndFail = (name: string) => async () => {
    await add(name)
    throw new Error('undo')
  }

  it('commits, and gives the result', async () => {
    expect(await shop.db.tran(async () => [await add('Di'), shop.db.inTransaction])).toEqual([expect.any(Number), true])
    expect(await namesIn(openDb(database.url))).toEqual([...THREE, 'Di'])
    expect(shop.db.inTransaction).toBe(false)
  })

  it('rolls back every entrance, and throws the same error', async () => {
    const { db } = shop
    const error = new Error('undo')
    const work = async () => {
      await Promise.all([add('Di'), db.exec('DELETE FROM book WHERE book_id = ?', 1)])
      await db.sql('DELETE FROM book WHERE book_id = 2').execute()
      await db.call('DELETE FROM book WHERE book_id = @id', { id: 3 }).execute()
      await db.table('user').insertList([{ name: 'Ed' }, { name: 'Flo', age: 1 }])
      expect([await db.table('book').count(), await added()]).toEqual([0, expect.arrayContaining(['Di', 'Ed', 'Flo'])])
      throw error
    }
    await expect(db.tran(work)).rejects.toBe(error)
    expect([await db.table('book').count(), await added()]).toEqual([3, []])
  })

  it('keeps concurrent callers out', async () => {
    const [inside, proceed] = [deferred(), deferred()]
    const failing = shop.db.tran(async () => {
      await add('Undone')
      inside.resolve()
      await proceed.promise
      throw new Error('undo')
    })
    await inside.promise
    const others = Promise.all([namesIn(shop.db), add('Plain'), shop.db.tran(() => add('Own'))])
    await tick()
    proceed.resolve()
    await expect(failing).rejects.toThrow('undo')
    expect((await others)[0]).not.toContain('Undone')
    expect((await added()).sort()).toEqual(['Own', 'Plain'])
  })

  it('keeps the total through concurrent transfers that fail midway', async () => {
    const move = (id: number, amount: number) =>
      shop.db.table('user').setInc('count', amount).whereEq('id', id).update()
    const transfer = (_: unknown, n: number) =>
      shop.db.tran(async () => {
        await move(1, -n)
        if (n % 3 === 0) throw new Error('undo')
        await move(2, n)
      })
    await Promise.allSettled(Array.from({ length: 60 }, transfer))
    expect(await shop.db.table('user').orderBy('id').getArray('count')).toEqual([-1200, 1200, 0])
  })

  it('nests with savepoints, also side by side', async () => {
    const { db } = shop
    await db.tran(async (outer) => {
      await add('Outer')
      await expect(db.tran(duplicate)).rejects.toMatchObject(coded('UNIQUE_VIOLATION'))
      await Promise.allSettled([
        db.tran(addAndFail('Undone')),
        add('Beside'),
        db.tran(() => db.tran(() => add('Deep'))),
      ])
      await db.tran(() => outer.table('user').insert({ name: 'By handle' }))
    })
    expect(await added()).toEqual(['Outer', 'Beside', 'Deep', 'By handle'])
    await failureOf(() => db.tran(() => db.tran(() => add('Inner')).then(addAndFail('Undone'))))
    expect(await added()).toHaveLength(4)
  })

  it('resolves only if the database committed', async () => {
    const swallowing = shop.db.tran(async () => {
      await add('Di')
      await duplicate().catch(() => {})
    })
    if (database.dialect === 'postgres') {
      await expect(swallowing).rejects.toMatchObject({ ...coded('TRAN_ABORTED'), cause: coded('UNIQUE_VIOLATION') })
    } else await swallowing
    expect(await added()).toEqual(database.dialect === 'postgres' ? [] : ['Di'])
  })

  it('lets nothing started inside persist after a rollback', async () => {
    const later = deferred()
    let stragglers: Promise<PromiseSettledResult<unknown>[]>
    await failureOf(() =>
      shop.db.tran(() => {
        const late = [later.promise.then(() => add('Late')), later.promise.then(() => shop.db.tran(() => add('New')))]
        stragglers = Promise.allSettled([...late, add('Not awaited'), add('Queued'), shop.db.tran(() => add('Nested'))])
        throw new Error('undo')
      }),
    )
    later.resolve()
    expect((await stragglers).slice(0, 2)).toMatchObject([
      { reason: coded('TRAN_FINISHED') },
      { reason: coded('TRAN_FINISHED') },
    ])
    expect(await added()).toEqual([])
  })

  it('rolls back without waiting for a savepoint that is still open', async () => {
    const [inside, proceed] = [deferred(), deferred()]
    let nested: Promise<unknown>
    await failureOf(() =>
      shop.db.tran(async () => {
        nested = shop.db.tran(() =>
          add('Nested')
            .then(inside.resolve)
            .then(() => proceed.promise),
        )
        await inside.promise
        throw new Error('undo')
      }),
    )
    await add('After')
    proceed.resolve()
    await expect(nested).rejects.toMatchObject(coded('TRAN_FINISHED'))
    expect(await added()).toEqual(['After'])
  })

  it('throws for a query through a finished transaction', async () => {
    const handle = await shop.db.tran((tran) => tran)
    await expect(handle.table('user').count()).rejects.toMatchObject(coded('TRAN_FINISHED'))
    expect(() => handle.afterCommit(() => {})).toThrow(expect.objectContaining(coded('TRAN_FINISHED')))
  })

  it('runs afterCommit once all has committed, outside the transaction', async () => {
    const { db } = shop
    const events = []
    onTestFinished(db.onException((error) => events.push(error.code)))
    await db.tran(async () => {
      db.afterCommit(() => Promise.reject(new Error('mail is down')))
      await db.tran(() => db.afterCommit(async () => events.push([db.inTransaction, await added()])))
      await failureOf(() => db.tran(() => db.afterCommit(() => events.push('undone')).then(addAndFail('Undone'))))
      await add('Di')
      events.push('end')
    })
    await failureOf(() => db.tran(() => db.afterCommit(() => events.push('undone')).then(addAndFail('Undone'))))
    await db.afterCommit(() => events.push('at once'))
    expect(events).toEqual(['end', 'PGL_WEED_CALLBACK_FAILED', [false, ['Di']], 'at once'])
  })

  it('leaves BEGIN and COMMIT to tran(), or to a whole script', async () => {
    const db = openDb(database.url, { poolSize: 1 })
    await expect(db.exec('BEGIN')).rejects.toMatchObject(coded('BAD_SQL'))
    await expect(db.tran(() => db.exec('SELECT 1; COMMIT'))).rejects.toMatchObject(coded('BAD_SQL'))
    await expect(db.exec('BEGIN; DELETE FROM book; DELETE FROM nowhere; COMMIT')).rejects.toMatchObject(
      coded('QUERY_FAILED'),
    )
    await db.exec('BEGIN; DELETE FROM book WHERE book_id = 1; COMMIT;')
    expect(await shop.db.table('book').count()).toBe(2)
  })

  it('checks its options', async () => {
    const { db } = shop
    expect(await failureOf(() => db.tran(() => 1, { isolation: 'x; DROP' }))).toMatchObject(coded('BAD_OPTION'))
    expect(await failureOf(() => db.tran(() => 1, { level: 1 }))).toMatchObject(coded('UNKNOWN_OPTION'))
    expect(await db.tran(() => db.table('user').count(), { isolation: 'serializable' })).toBe(3)
  })

  if (database.dialect === 'sqlite') {
    it('refuses work beside the one connection’s transaction, and does not hang', async () => {
      await shop.db.tran(async () => {
        await expect(shop.db.tranNew(() => add('x'))).rejects.toMatchObject(coded('TRAN_UNSUPPORTED'))
        await expect(shop.db.tranNot(() => add('x'))).rejects.toMatchObject(coded('TRAN_UNSUPPORTED'))
      })
      await shop.db.tranNew(() => add('New'))
      await shop.db.tranNot(() => add('Not'))
      expect(await added()).toEqual(['New', 'Not'])
    })

    it('notices when SQLite itself has rolled back', async () => {
      const work = async () => {
        await shop.db.exec("INSERT OR ROLLBACK INTO user (id, name) VALUES (1, 'Twin')").catch(() => {})
        await add('Would commit alone')
      }
      await expect(shop.db.tran(work)).rejects.toMatchObject(coded('TRAN_ABORTED'))
      expect(await added()).toEqual([])
    })

    it('waits for another connection’s lock without blocking the event loop', async () => {
      let waiting: Promise<unknown>
      const other = openDb(database.url)
      await shop.db.tran(async () => {
        await add('First')
        waiting = other.table('user').insert({ name: 'Second' })
        await tick()
      })
      await waiting
      expect(await added()).toEqual(['First', 'Second'])
    })
  } else {
    it('steps out with tranNew and tranNot', async () => {
      await failureOf(() =>
        shop.db.tran(async () => {
          await shop.db.tranNew(() => add('New'))
          await shop.db.tranNot(() => add('Not'))
          await addAndFail('Undone')()
        }),
      )
      expect(await added()).toEqual(['New', 'Not'])
    })

    it.each([
      ['read committed', 1],
      ['repeatable read', 0],
    ] as const)('isolates at %s', async (isolation, seen) => {
      const count = () => shop.db.table('user').count()
      const work = async () => {
        const before = await count()
        await shop.db.tranNot(() => add('Meanwhile'))
        await expect(shop.db.tran(count, { isolation: 'serializable' })).rejects.toMatchObject(
          coded('TRAN_UNSUPPORTED'),
        )
        return (await count()) - before
      }
      expect(await shop.db.tran(work, { isolation })).toBe(seen)
    })

    it('commits nothing of a deadlock’s victim, even if it carries on', async () => {
      const locked = [deferred(), deferred()]
      const touch = (id: number) => shop.db.table('user').setInc('count', 1).whereEq('id', id).update()
      const codes = []
      const cross = (me: number) =>
        shop.db.tran(async () => {
          await touch(me + 1)
          locked[me].resolve()
          await locked[1 - me].promise
          await touch(2 - me).catch((error) => codes.push(error.code))
          await add('Survivor')
        })
      const results = await Promise.allSettled([cross(0), cross(1)])
      expect(codes).toEqual(['PGL_WEED_CONFLICT'])
      expect(results.flatMap((result) => result.reason?.code ?? [])).toEqual(['PGL_WEED_TRAN_ABORTED'])
      expect(await added()).toEqual(['Survivor'])
    })
  }

  if (database.dialect === 'mysql') {
    it('stops after a procedure that has committed', async () => {
      await shop.db.exec('CREATE PROCEDURE commits() COMMIT')
      const work = () => failureOf(() => shop.db.call('commits').execute()).then(() => add('Would commit alone'))
      await expect(shop.db.tran(work)).rejects.toMatchObject({
        ...coded('TRAN_ABORTED'),
        cause: coded('TRAN_UNSUPPORTED'),
      })
      expect(await added()).toEqual([])
    })

    it('refuses a statement before which MySQL would commit', async () => {
      const work = () => add('Di').then(() => shop.db.exec('/* new */ CREATE TABLE made (n INT)'))
      await expect(shop.db.tran(work)).rejects.toMatchObject(coded('TRAN_UNSUPPORTED'))
      expect(await added()).toEqual([])
    })
  } else {
    it('rejects when the commit itself fails', async () => {
      await shop.db.exec('CREATE TABLE late (id INT REFERENCES book DEFERRABLE INITIALLY DEFERRED)')
      const work = () => add('Di').then(() => shop.db.table('late').insert({ id: 99 }))
      await expect(shop.db.tran(work)).rejects.toMatchObject({ ...coded('FOREIGN_KEY_VIOLATION'), sql: 'COMMIT' })
      expect(await added()).toEqual([])
    })
  }
})
