import { once } from 'node:events'
import { createServer } from 'node:net'
import { expect, it, onTestFinished } from 'vitest'
import { startCuttableProxy } from '../../../test/support/cuttable-proxy.js'
import { describeWithDatabase } from '../../../test/support/databases.js'
import { forkScript, nextMessage, stopProcess } from '../../../test/support/processes.js'
import { describeWithService } from '../../../test/support/services.js'
import { type Cache, LocalCache, RedisCache, SecondCache } from '../src/index.js'
import { usePrefix } from './redis-keys.js'
import { openDb, useShop } from './shop.js'

describeWithDatabase('sqlite', 'caches on Redis', (database) => {
  const shop = useShop(database)
  const read = (cache: Cache, db = shop.db) =>
    db.table('user').orderBy('id').caching(cache).usingCache(600).cacheTag('users').getArray('name')
  const rename = (name: string) => shop.db.table('user').set('name', name).whereEq('id', 1).update()

  describeWithService('redis', 'with a server', (url) => {
    const keys = usePrefix(url)
    const openRedis = (options = {}) => {
      const cache = new RedisCache({ url, prefix: keys.prefix, timeout: 30_000, ...options })
      onTestFinished(() => cache.close())
      return cache
    }
    const openProxy = async () => {
      const proxy = await startCuttableProxy(url)
      onTestFinished(() => proxy.close())
      return proxy
    }
    const startPeer = async (levels: number, redisUrl = url) => {
      const env = { REDIS_URL: redisUrl, PREFIX: keys.prefix, DATABASE_URL: database.url, LEVELS: String(levels) }
      const child = forkScript(new URL('processes/cache-peer.ts', import.meta.url), { env })
      onTestFinished(() => stopProcess(child))
      await nextMessage(child)
      return (command: string) => {
        child.send(command)
        return nextMessage<{ names: string[]; queries: number }>(child)
      }
    }
    const dropEntries = async () => {
      for (const key of await keys.all()) if (key.includes(':entry:')) await keys.redis.del(key)
    }

    it('shares results and clears between two processes', async () => {
      const [cache, peer] = [openRedis(), await startPeer(1)]
      await read(cache)
      await rename('Anna')
      expect(await peer('read')).toEqual({ names: ['Ann', 'Bob', 'Cy'], queries: 0 })
      await peer('clear')
      expect(await read(cache)).toContain('Anna')
    })

    it('stores no result that another process’s clear overtook', async () => {
      const [cache, peer, db] = [openRedis(), await startPeer(1), openDb(database.url)]
      const remove = db.onExecuteBef(() => peer('clear'))
      await read(cache, db)
      remove()
      expect(await peer('read')).toMatchObject({ queries: 1 })
    })

    it('clears and updates the local level of another process', async () => {
      const cache = new SecondCache(new LocalCache(), openRedis())
      onTestFinished(() => cache.close())
      const peer = await startPeer(2)
      await keys.untilListening(2)
      await peer('read')
      await peer('read')
      await cache.update<string[]>('users', (names) => [...names, 'Di'])
      await expect.poll(() => peer('read')).toEqual({ names: ['Ann', 'Bob', 'Cy', 'Di'], queries: 1 })

      await rename('Anna')
      await dropEntries()
      expect(await peer('read')).toEqual({ names: ['Ann', 'Bob', 'Cy', 'Di'], queries: 1 })
      await cache.clear('users')
      await expect.poll(() => peer('read')).toEqual({ names: ['Anna', 'Bob', 'Cy'], queries: 2 })
    })

    it('distrusts its local level once it may have missed a clear', async () => {
      const proxy = await openProxy()
      const peer = await startPeer(2, proxy.url)
      await keys.untilListening(1)
      await peer('read')
      await peer('read')
      proxy.cut()
      await keys.untilListening(0)
      await rename('Anna')
      await openRedis().clear('users')
      expect((await peer('read')).names).toContain('Anna')
      proxy.restore()
      await keys.untilListening(1)
      await read(openRedis())
      // Two reads in a row without a query: the cache is in use again.
      await expect.poll(async () => (await peer('read')).queries - (await peer('read')).queries).toBe(0)
      expect((await peer('read')).names).toContain('Anna')
    })

    it('falls back to the database while Redis is away, reports it, and delivers its clears afterwards', async () => {
      const proxy = await openProxy()
      const warnings = []
      const db = openDb(database.url, { logger: { info() {}, warn: ({ err }) => warnings.push(err.code) } })
      const reported = []
      db.onException((error) => reported.push(error.code))
      const cache = openRedis({ url: proxy.url })
      await read(cache, db)
      proxy.cut()
      await rename('Anna')
      await cache.clear('users')
      expect(await read(cache, db)).toContain('Anna')
      expect(reported).toEqual(['PGL_WEED_CACHE_FAILED', 'PGL_WEED_CACHE_FAILED'])
      expect(warnings).toEqual(reported)
      const elsewhere = openRedis()
      expect(await read(elsewhere)).toContain('Ann')
      proxy.restore()
      await expect.poll(() => read(elsewhere)).toContain('Anna')
    })

    it('stores the documented format under a versioned prefix, with an end to each entry', async () => {
      const cache = openRedis()
      await shop.db.sql("SELECT 9007199254740993 AS n, x'00ff' AS b").caching(cache).cacheTag('a').getMap()
      const [clock, entry, tag] = await keys.all()
      expect([clock, tag]).toEqual([`${keys.prefix}:v1:clock`, `${keys.prefix}:v1:tag:a`])
      expect(await keys.redis.hgetall(entry)).toEqual({
        value: '{"n":{"$":"bigint","v":"9007199254740993"},"b":{"$":"bytes","v":"AP8="}}',
        tags: '["a"]',
      })
      for (const key of [entry, tag]) expect(await keys.redis.ttl(key)).toBeGreaterThan(0)
    })

    it('does not trust an entry whose tag Redis has evicted, nor one that is damaged', async () => {
      const cache = openRedis()
      await read(cache)
      await rename('Anna')
      await keys.redis.del(`${keys.prefix}:v1:tag:users`)
      expect(await read(cache)).toContain('Anna')
      await keys.redis.hset(
        (await keys.all()).find((key) => key.includes(':entry:')),
        'value',
        '["cut',
      )
      expect(await read(cache)).toContain('Anna')
    })
  })

  it('gives up on a server that does not answer', async () => {
    const silent = createServer((socket) => socket.resume().on('error', () => {}))
    await once(silent.listen(0, '127.0.0.1'), 'listening')
    const cache = new RedisCache({ url: `redis://127.0.0.1:${silent.address().port}`, timeout: 50 })
    onTestFinished(() => cache.close().then(() => void silent.close()))
    expect(await read(cache)).toEqual(['Ann', 'Bob', 'Cy'])
  })
})
