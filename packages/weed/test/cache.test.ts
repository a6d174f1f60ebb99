import { Type } from '@sinclair/typebox'
import { Redis } from 'ioredis'
import { afterEach, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest'
import { describeEachDatabase, type TestDatabase } from '../../../test/support/databases.js'
import { describeWithService } from '../../../test/support/services.js'
import { type Cache, EmptyCache, LocalCache, RedisCache, SecondCache } from '../src/index.js'
import { usePrefix } from './redis-keys.js'
import { coded, deferred, failureOf, openDb, recordStatements, TYPES, useShop } from './shop.js'

function cacheContract(database: TestDatabase, shop: ReturnType<typeof useShop>, create: () => Cache | Promise<Cache>) {
  let cache: Cache
  beforeEach(async () => {
    cache = await create()
  })
  afterEach(() => cache.close())
  const ann = (db = shop.db) => db.table('user').whereEq('id', 1).select('id, name').caching(cache)
  const nameOfAnn = async () => (await ann().cacheTag('users').getMap()).name
  const rename = (name: string) => shop.db.table('user').set('name', name).whereEq('id', 1).update()

  it('answers from the cache until one of the tags is cleared', async () => {
    const read = () => ann().cacheTag('users').cacheTag('user:1').getArray('name')
    await read()
    await rename('Anna')
    await cache.clear('books')
    expect([await read(), await ann().usingCache(false).getArray('name')]).toEqual([['Ann'], ['Anna']])
    await cache.clear('user:1')
    expect(await read()).toEqual(['Anna'])
  })

  it('gives on a hit what it gave on the miss, in every shape', async () => {
    class Sample {
      at = new Date(0)
      big = 0n
    }
    const sample = shop.db.table('sample').caching(cache)
    const none = sample.clone().where('1 = 0')
    const readAll = async () => [
      await sample.getMapList(),
      await sample.getItem(Sample),
      await sample.getList(Type.Object({ big: Type.String(), data: Type.Unknown() })),
      await sample.getVariate(),
      (await sample.getDataList()).toMapList(),
      (await sample.getDataItem()).toMap(),
      await sample.page(1, 1),
      [await sample.getValue(), await sample.getArray('bytes'), await sample.count(), await sample.exists()],
      [await none.getMap(), await none.getValue(1), await none.getValue(2)],
    ]
    const missed = await readAll()
    const sent = recordStatements(shop.db)
    expect(await readAll()).toStrictEqual(missed)
    expect([sent, missed[0], missed.at(-1)]).toEqual([[], [SAMPLE], [undefined, 1, 2]])
  })

  it('keys by database, values, their types and tags', async () => {
    const echo = (value: unknown, db = shop.db) =>
      db.sql('SELECT COUNT(*) FROM book WHERE user_id = ?', value).caching(cache)
    const sent = recordStatements(shop.db)
    for (const value of [1, '1', 1n, 2, 1]) await echo(value).getValue()
    await echo(1).cacheTag('books').getValue()
    expect(sent).toHaveLength(5)
    const other = openDb('sqlite::memory:')
    await other.exec('CREATE TABLE book (user_id INT)')
    expect(await echo(1, other).getValue()).toBe(0)
    await ann().getMap()
    await rename('Anna')
    expect(await ann(openDb(database.url)).getMap()).toMatchObject({ name: 'Ann' })
  })

  it('runs one query for concurrent misses, and gives each caller its own copy', async () => {
    const sent = recordStatements(shop.db)
    const rows = await Promise.all(Array.from({ length: 20 }, () => ann().getMap()))
    expect([sent.length, new Set(rows).size]).toEqual([1, 20])
    for (const row of [...rows, await ann().getMap()]) row.name = 'Changed'
    expect(await ann().getMap()).toEqual({ id: 1, name: 'Ann' })
  })

  it('does not keep a failure', async () => {
    const remove = shop.db.onExecuteBef(() => false)
    await expect(nameOfAnn()).rejects.toMatchObject(coded('VETOED'))
    remove()
    expect(await nameOfAnn()).toBe('Ann')
  })

  it('lets the result decide its lifetime and tags', async () => {
    const User = Type.Object({ id: Type.Integer(), name: Type.String() })
    const read = () =>
      ann().getItem(User, (control, user) =>
        control.usingCache(user.name === 'Anna' && 600).cacheTag(`user:${user.id}`),
      )
    for (const [name, expected] of [
      ['Ann', 'Ann'],
      ['Anna', 'Anna'],
      ['Annie', 'Anna'],
    ]) {
      await rename(name)
      expect((await read()).name).toBe(expected)
    }
    await cache.clear('user:1')
    expect((await read()).name).toBe('Annie')
  })

  it('forgets a result when its time is up', async () => {
    await ann().usingCache(0.05).getMap()
    await rename('Anna')
    await expect.poll(() => ann().usingCache(0.05).getMap()).toMatchObject({ name: 'Anna' })
  })

  it.each(['clear', 'update'] as const)('stores no result that a %s overtook', async (method) => {
    let overtaking: Promise<void>
    // The callback runs between the database's answer and the store.
    await ann().getMap((control) => {
      control.cacheTag('late')
      overtaking = cache[method]('late', (row) => row)
    })
    await overtaking
    await rename('Anna')
    expect(await ann().getMap()).toMatchObject({ name: 'Anna' })
  })

  it('does not share a query begun before a clear with a caller who came after it', async () => {
    const [begun, proceed] = [deferred(), deferred()]
    const remove = shop.db.onExecuteBef(() => {
      remove()
      begun.resolve()
      return proceed.promise
    })
    const early = nameOfAnn()
    await begun.promise
    await cache.clear('users')
    expect(await nameOfAnn()).toBe('Ann')
    proceed.resolve()
    await early
  })

  it('updates what is stored under a tag', async () => {
    await nameOfAnn()
    await cache.update<{ name: string }>('users', (row) => ({ ...row, name: `${row.name} ✓` }))
    expect(await nameOfAnn()).toBe('Ann ✓')
    const broken = cache.update('users', () => {
      throw new Error('bug')
    })
    await expect(broken).rejects.toMatchObject(coded('CALLBACK_FAILED'))
    expect(await nameOfAnn()).toBe('Ann')
  })

  it('is neither read nor filled in a transaction, whose clears wait for the commit', async () => {
    await nameOfAnn()
    await shop.db.table('user').set('name', 'Anna').whereEq('id', 1).update()
    await failureOf(() =>
      shop.db.tran(async () => {
        await rename('Undone')
        expect([await nameOfAnn(), await ann().getArray('name')]).toEqual(['Undone', ['Undone']])
        await cache.clear('users')
        await cache.update('users', () => undefined)
        throw new Error('undo')
      }),
    ).then((error) => expect(error.message).toBe('undo'))
    expect([await nameOfAnn(), await ann().getArray('name')]).toEqual(['Ann', ['Anna']])
    await shop.db.tran(async () => {
      await rename('Annie')
      await cache.clear('users')
      expect(await shop.db.tranNot(nameOfAnn)).toBe('Ann')
    })
    expect(await nameOfAnn()).toBe('Annie')
  })
}

const SAMPLE = {
  at: new Date('2026-01-02T03:04:05.678Z'),
  big: 2n ** 60n + 1n,
  bytes: Buffer.from([0, 255]),
  data: { $: 'date', v: ['😀', null] },
}

describeEachDatabase('caching', (database) => {
  const shop = useShop(database)
  beforeAll(async () => {
    const { time, bytes, json } = TYPES[database.dialect]
    await shop.db.exec(`CREATE TABLE sample (at ${time}, big BIGINT, bytes ${bytes}, data ${json})`)
    await shop.db.table('sample').insert(SAMPLE)
  })

  describe('LocalCache', () => cacheContract(database, shop, () => new LocalCache()))

  describeWithService('redis', 'RedisCache', (url) => {
    const keys = usePrefix(url)
    cacheContract(database, shop, () => new RedisCache({ url, prefix: keys.prefix, timeout: 30_000 }))
  })

  describeWithService('redis', 'SecondCache', (url) => {
    const keys = usePrefix(url)
    cacheContract(database, shop, async () => {
      const client = new Redis(url)
      onTestFinished(() => client.disconnect())
      const cache = new SecondCache(new LocalCache(), new RedisCache({ client, prefix: keys.prefix, timeout: 30_000 }))
      await keys.untilListening(1)
      return cache
    })
  })
})

describe('the caches in one process', () => {
  const countQueries = async (cache: Cache, values: unknown[]) => {
    const db = openDb('sqlite::memory:', { caches: { main: cache } })
    const sent = recordStatements(db)
    for (const value of values) await db.sql('SELECT ?', value).caching('main').cacheTag('all').getValue()
    return sent.length
  }

  it('LocalCache drops the least recently used', async () => {
    expect(await countQueries(new LocalCache({ maxEntries: 2 }), [1, 2, 1, 3, 1, 2])).toBe(4)
    const large = 'x'.repeat(1000)
    expect(await countQueries(new LocalCache({ maxBytes: 1000 }), [1, large, large, 1])).toBe(3)
  })

  it('LocalCache stores nothing from before more clears than it remembers', async () => {
    const cache = new LocalCache()
    const db = openDb('sqlite::memory:')
    const sent = recordStatements(db)
    const query = db.sql('SELECT 1').caching(cache).cacheTag('0')
    await query.getMap(() => {
      for (let tag = 0; tag <= 10_000; tag++) cache.clear(String(tag))
    })
    await query.getMap()
    expect(sent).toHaveLength(2)
  })

  it('EmptyCache keeps nothing', async () => {
    expect(await countQueries(new EmptyCache(), [1, 1])).toBe(2)
  })

  it('refuses what it cannot honour', async () => {
    const query = () => openDb('sqlite::memory:').sql('SELECT 1')
    expect(await failureOf(() => query().caching('nowhere'))).toMatchObject(coded('UNKNOWN_CACHE'))
    expect(await failureOf(() => query().usingCache(5).getValue())).toMatchObject(coded('UNKNOWN_CACHE'))
    expect(await failureOf(() => query().usingCache(-1))).toMatchObject(coded('BAD_VALUE'))
    expect(await failureOf(() => new LocalCache().clear(undefined))).toMatchObject(coded('BAD_VALUE'))
    expect(await failureOf(() => new LocalCache({ max: 1 }))).toMatchObject(coded('UNKNOWN_OPTION'))
    expect(await failureOf(() => new RedisCache({}))).toMatchObject(coded('BAD_OPTION'))
  })
})
