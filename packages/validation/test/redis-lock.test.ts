import { once } from 'node:events'
import { createServer } from 'node:net'
import { Redis } from 'ioredis'
import { expect, it, onTestFinished } from 'vitest'
import { startCuttableProxy } from '../../../test/support/cuttable-proxy.js'
import { forkScript, nextMessage, stopProcess } from '../../../test/support/processes.js'
import { describeWithService, uniqueName } from '../../../test/support/services.js'
import { NoRepeatSubmit, redisLock } from '../src/index.js'
import { createApp, post } from './support.js'

async function createPayApp(lock) {
  const app = await createApp({ lock })
  app.post('/pay', { preHandler: NoRepeatSubmit({ seconds: 60 }) }, (request, reply) =>
    reply.code(request.headers['x-fail'] ? 500 : 200).send(),
  )
  return { app, pay: async (order = 1, headers = {}) => (await post(app, '/pay', { order }, { headers })).statusCode }
}

describeWithService('redis', 'redisLock', (url) => {
  function connect() {
    const [client, prefix] = [new Redis(url), uniqueName()]
    onTestFinished(async () => {
      for (const key of await client.keys(`${prefix}*`)) await client.del(key)
      await client.quit()
    })
    return { client, prefix }
  }

  it('lets exactly one of 50 identical concurrent requests over two processes pass', async () => {
    const { prefix } = connect()
    const start = () => {
      const child = forkScript(new URL('fixtures/pay-server.ts', import.meta.url), {
        env: { LOCK_URL: url, LOCK_PREFIX: prefix },
      })
      onTestFinished(() => stopProcess(child))
      return nextMessage<string>(child)
    }
    const servers = await Promise.all([start(), start()])
    const pay = async (_: unknown, index: number) =>
      (await fetch(`${servers[index % 2]}/pay`, { method: 'POST', body: 'order 1' })).status
    expect((await Promise.all(Array.from({ length: 50 }, pay))).sort()).toEqual([200, ...Array(49).fill(409)])
  })

  it("keeps a hashed, versioned, expiring key through the application's client, and releases it on failure", async () => {
    const { client, prefix } = connect()
    const { app, pay } = await createPayApp(redisLock({ client, prefix, timeout: 30_000 }))
    expect([await pay(1, { 'x-fail': '1' }), await pay(), await pay()]).toEqual([500, 200, 409])
    await app.close()
    const keys = await client.keys(`${prefix}*`)
    expect(keys).toEqual([expect.stringMatching(/:v1:submit:[\w-]{43}$/)])
    expect(await client.pttl(keys[0])).toBeGreaterThan(0)
  })

  it('is released only by the owner', async () => {
    const lock = redisLock({ ...connect(), timeout: 30_000 })
    await lock.acquire('k', 'first', 60_000)
    await lock.release('k', 'second')
    expect(await lock.acquire('k', 'third', 60_000)).toBeGreaterThan(0)
  })

  it('answers 503 while Redis is away, recovers, and closes its connection', async () => {
    const proxy = await startCuttableProxy(url)
    onTestFinished(() => proxy.close())
    const { app, pay } = await createPayApp(redisLock({ url: proxy.url, prefix: connect().prefix, timeout: 30_000 }))
    expect(await pay(1)).toBe(200)
    proxy.cut()
    expect((await post(app, '/pay', { order: 2 })).json()).toMatchObject({
      statusCode: 503,
      code: 'PGL_VALIDATION_LOCK_UNAVAILABLE',
    })
    proxy.restore()
    await expect.poll(() => pay(2)).toBe(200)
    expect(await pay(1)).toBe(409)
    await app.close()
    await expect.poll(proxy.openConnections).toBe(0)
  })
})

it('answers 503 when the server accepts the connection and says nothing', async () => {
  const silent = createServer((socket) => socket.resume())
  await once(silent.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void silent.close())
  const { pay } = await createPayApp(redisLock({ url: `redis://127.0.0.1:${silent.address().port}`, timeout: 50 }))
  expect(await pay()).toBe(503)
})
