import { Readable } from 'node:stream'
import weed, { type DbOptions, LocalCache, RedisCache, SecondCache } from '@pergola/weed'
import Fastify from 'fastify'
import { expect, it, onTestFinished } from 'vitest'
import { usePrefix } from '../../packages/weed/test/redis-keys.js'
import { startCuttableProxy } from '../support/cuttable-proxy.js'
import { describeEachDatabase, describeWithDatabase } from '../support/databases.js'
import { describeWithService } from '../support/services.js'
import { audit, expectWholePool, openAccounts, quiet, transfer } from './database-bank.js'

const POOL_SIZE = 4
const CLIENTS = 12

/** A bank over HTTP. `during` is called in the middle of each transfer, and for each row of an export. */
async function startBank(options: DbOptions, during = (_where: 'transfer' | 'export'): unknown => undefined) {
  const app = Fastify({ forceCloseConnections: true })
  onTestFinished(() => app.close())
  await app.register(weed, { poolSize: POOL_SIZE, connectTimeout: 30_000, ...options })
  const { db } = app
  await openAccounts(db)
  async function* exportLines() {
    // A million rows: far more than the sockets can buffer.
    for await (const row of db.sql('SELECT a.id, b.balance FROM account a, account b, account c').stream()) {
      during('export')
      yield `${JSON.stringify(row).padEnd(200)}\n`
    }
  }
  app.get('/count', () => db.table('journal').count())
  app.get('/cached', () => db.table('journal').caching('cache').usingCache(600).cacheTag('journal').count())
  app.get('/export', (_request, reply) => reply.send(Readable.from(exportLines())))
  app.get<{ Params: { id: string } }>('/transfer/:id', async ({ params }) => {
    await transfer(db, Number(params.id), () => during('transfer'))
    return Number(params.id)
  })
  const address = await app.listen({ host: '127.0.0.1', port: 0 })
  /** The answer, or the code of the error. */
  const ask = async (path: string) => {
    const response = await fetch(address + path)
    const body = await response.json()
    return response.status === 500 ? body.code : body
  }
  return { app, db, address, ask }
}

/** Keeps every client busy until it is stopped. */
function startLoad(request: (serial: number) => Promise<void>) {
  let isRunning = true
  let serial = 0
  const clients = Array.from({ length: CLIENTS }, async () => {
    while (isRunning) await request(++serial)
  })
  const stop = async () => {
    isRunning = false
    await Promise.all(clients)
  }
  onTestFinished(stop)
  return stop
}

async function openProxy(url: string) {
  const proxy = await startCuttableProxy(url)
  onTestFinished(() => proxy.close())
  return proxy
}

async function untilGrown(list: unknown[], by: number) {
  const target = list.length + by
  await expect.poll(() => list.length).toBeGreaterThanOrEqual(target)
}

describeEachDatabase('a bank over HTTP', (database) => {
  it('gets its connections back from clients that leave in mid-export', async () => {
    const { db, address } = await startBank({ url: database.url })
    for (let round = 0; round < 2 * POOL_SIZE; round++) {
      const reader = (await fetch(`${address}/export`)).body.getReader()
      await reader.read()
      await reader.cancel()
    }
    await expectWholePool(db, POOL_SIZE)
  })

  it('answers with a coded error while the pool is exhausted, and then as before', async () => {
    let release: () => void
    const hold = () => new Promise<void>((resolve) => (release = resolve))
    const { ask } = await startBank({ url: database.url, poolSize: 1, acquireTimeout: 100 }, hold)
    const holder = ask('/transfer/1')
    await expect.poll(() => release).toBeDefined()
    const refused = await Promise.all(Array.from({ length: 20 }, () => ask('/count')))
    expect(new Set(refused)).toEqual(new Set(['PGL_WEED_POOL_TIMEOUT']))
    release()
    expect([await holder, await ask('/count')]).toEqual([1, 1])
  })

  if (database.dialect === 'sqlite') return

  it('fails clearly, loses nothing and recovers when the database goes away under load', async () => {
    const proxy = await openProxy(database.url)
    let cutIn: string | undefined
    const { app, db, address, ask } = await startBank({ url: proxy.url }, (where) => {
      if (where !== cutIn) return
      cutIn = undefined
      proxy.cut()
    })
    const acknowledged: number[] = []
    const failures: string[] = []
    const stopLoad = startLoad(async (serial) => {
      const isTransfer = serial % 3 !== 0
      const answer = await ask(isTransfer ? `/transfer/${serial}` : '/count')
      if (typeof answer !== 'number') failures.push(answer)
      else if (isTransfer) acknowledged.push(answer)
    })

    for (const moment of ['any', 'transfer', 'export', 'any', 'transfer']) {
      await untilGrown(acknowledged, 30)
      if (moment === 'any') proxy.cut()
      else if (moment === 'transfer') cutIn = moment
      else {
        const { body } = await fetch(`${address}/export`)
        cutIn = moment
        // A shortened export must not pass for a whole one.
        await expect(body.pipeTo(new WritableStream())).rejects.toThrow('terminated')
      }
      await untilGrown(failures, 30)
      proxy.restore()
    }
    await untilGrown(acknowledged, 30)
    await stopLoad()

    expect(new Set(failures)).toEqual(new Set(['PGL_WEED_CONNECTION_LOST', 'PGL_WEED_CONNECT_FAILED']))
    const committed = new Set(await audit(db))
    expect(acknowledged.filter((id) => !committed.has(id))).toEqual([])
    await expectWholePool(db, POOL_SIZE)
    await app.close()
    await expect.poll(proxy.openConnections).toBe(0)
  })
})

describeWithDatabase('sqlite', 'a bank with a cache', (database) => {
  describeWithService('redis', 'on Redis', (url) => {
    const keys = usePrefix(url)

    it.each([1, 2])(
      'answers every request, never with stale data, as Redis comes and goes (%i levels)',
      async (levels) => {
        const proxy = await openProxy(url)
        const redis = new RedisCache({ url: proxy.url, prefix: keys.prefix, timeout: 30_000 })
        const cache = levels === 1 ? redis : new SecondCache(new LocalCache(), redis)
        onTestFinished(() => cache.close())
        const { db, ask } = await startBank({ url: database.url, caches: { cache }, logger: quiet })
        const reported: string[] = []
        db.onException(({ code }) => reported.push(code))
        let statements = 0
        db.onExecuteStm(() => statements++)

        const written: number[] = []
        const wrong: unknown[] = []
        const stopLoad = startLoad(async (serial) => {
          if (serial % 10 === 0) {
            await ask(`/transfer/${serial}`)
            await cache.clear('journal')
            written.push(serial)
          }
          const least = written.length
          const answer = await ask('/cached')
          if (!(answer >= least)) wrong.push({ answer, least })
        })
        for (let round = 0; round < 3; round++) {
          await untilGrown(written, 10)
          proxy.cut()
          await untilGrown(written, 10)
          proxy.restore()
          await expect.poll(proxy.openConnections).toBe(levels)
        }
        await stopLoad()

        expect(wrong).toEqual([])
        expect(new Set(reported)).toEqual(new Set(['PGL_WEED_CACHE_FAILED']))
        const statementsOfRead = async () => {
          statements = 0
          return [await ask('/cached'), statements]
        }
        await expect.poll(statementsOfRead).toEqual([written.length, 0])
        await cache.close()
        await expect.poll(proxy.openConnections).toBe(0)
      },
    )
  })
})
