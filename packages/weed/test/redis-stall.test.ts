import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'
import { Redis } from 'ioredis'
import { expect, it, onTestFinished } from 'vitest'
import { describeWithService } from '../../../test/support/services.js'
import { RedisCache, type RedisCacheOptions } from '../src/index.js'
import { usePrefix } from './redis-keys.js'
import { openDb, recordStatements } from './shop.js'

/** A relay whose present links can fall silent without closing, as after a firewall has forgotten them. */
async function startRelay(serviceUrl: string) {
  const url = new URL(serviceUrl)
  const target = { host: url.hostname, port: Number(url.port) }
  const sockets: Socket[] = []
  const server = createServer((client) => {
    const upstream = connect(target)
    for (const socket of [client, upstream]) sockets.push(socket.on('error', () => {}))
    client.pipe(upstream).pipe(client)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy()
    server.close()
  })
  url.host = `127.0.0.1:${(server.address() as AddressInfo).port}`
  return { url: url.href, silence: () => sockets.map((socket) => socket.unpipe()) }
}

describeWithService('redis', 'a Redis that stops answering', (url) => {
  const keys = usePrefix(url)

  async function setUp(options: RedisCacheOptions) {
    const cache = new RedisCache({ prefix: keys.prefix, timeout: 200, ...options })
    onTestFinished(() => cache.close())
    const db = openDb('sqlite::memory:')
    await db.exec('CREATE TABLE t (n INT); INSERT INTO t VALUES (1)')
    const sent = recordStatements(db)
    const read = () => db.table('t').caching(cache).cacheTag('t').getValue()
    const untilCached = (n: number) =>
      expect.poll(async () => sent.splice(0) && [await read(), sent.length]).toEqual([n, 0])
    await untilCached(1)
    return { cache, db, read, untilCached }
  }

  it('is sent nothing more until it has caught up, and then gets the clears it missed', async () => {
    const client = new Redis(url)
    onTestFinished(() => client.disconnect())
    const { cache, db, read, untilCached } = await setUp({ client })
    const blocked = client.blpop(`${keys.prefix}:gate`, 0)
    await read()
    const waiting = client.commandQueue.length
    await db.exec('UPDATE t SET n = 2')
    await cache.clear('t')
    for (let count = 0; count < 50; count++) expect(await read()).toBe(2)
    expect(client.commandQueue.length).toBe(waiting)
    await keys.redis.lpush(`${keys.prefix}:gate`, 'open')
    await blocked
    await untilCached(2)
  })

  it('is connected to anew when the link has died in silence', async () => {
    const relay = await startRelay(url)
    const { read, untilCached } = await setUp({ url: relay.url })
    relay.silence()
    expect(await read()).toBe(1)
    await untilCached(1)
  })
})
