import { once } from 'node:events'
import { connect as connectTcp, createServer } from 'node:net'
import { inspect } from 'node:util'
import stomp from '@pergola/stomp'
import { expect, it, onTestFinished } from 'vitest'
import { startCuttableProxy } from '../../../test/support/cuttable-proxy.js'
import { stopProcess } from '../../../test/support/processes.js'
import { describeWithService } from '../../../test/support/services.js'
import { BROKERS } from './support/brokers.js'
import { startNodeProcess, usePrefix } from './support/engines.js'
import { connect } from './support/raw-client.js'
import { createApp, numbers, startServer } from './support/server.js'

const UNAVAILABLE = { code: 'PGL_STOMP_BROKER_UNAVAILABLE' }

for (const engine of ['redis', 'rabbitmq'] as const) {
  describeWithService(engine, `the ${engine} broker under faults`, (url) => {
    async function startBehindProxy(options = {}) {
      const prefix = usePrefix(url)
      const proxy = await startCuttableProxy(url)
      onTestFinished(() => proxy.close())
      const node = await startServer({ broker: BROKERS[engine](proxy.url, prefix), ...options })
      const becomes = (connected) => expect.poll(() => node.app.stomp.stats().brokerConnected).toBe(connected)
      return { ...node, proxy, becomes }
    }

    it('refuses sends while the engine is away, and then resubscribes', async () => {
      const { app, connect, proxy, becomes, logs } = await startBehindProxy()
      const [subscriber, sender] = [await connect(), await connect()]
      await subscriber.subscribe('/topic/a')
      await subscriber.subscribe('/queue/a')

      proxy.cut()
      await becomes(false)
      await expect(app.stomp.sendTo('/topic/a', 'x')).rejects.toMatchObject(UNAVAILABLE)
      await expect(app.stomp.sendTo('/queue/a', 'x')).rejects.toMatchObject(UNAVAILABLE)
      await expect(app.stomp.sendToUser('ann', '/queue/a', 'x')).rejects.toMatchObject(UNAVAILABLE)
      sender.send('SEND', { destination: '/topic/a' }, 'x')
      expect((await sender.refusal(UNAVAILABLE.code)).body).toBe('The message broker is unavailable')

      proxy.restore()
      await becomes(true)
      await app.stomp.sendTo('/topic/a', 'topic')
      await app.stomp.sendTo('/queue/a', 'queue')
      expect(await subscriber.bodies(2)).toEqual(['topic', 'queue'])
      expect(logs.filter(({ msg }) => msg.startsWith('STOMP broker')).map(({ msg }) => msg.split(' ')[2])).toEqual([
        'lost',
        'is',
      ])

      await app.close()
      await expect.poll(proxy.openConnections).toBe(0)
    })

    it('delivers every accepted queue message when the engine is cut under load', async () => {
      const { app, connect, proxy, becomes } = await startBehindProxy({ limits: { maxDeliveries: 100 } })
      const worker = await connect()
      const [accepted, received, refusals] = [[], new Set(), new Set()]
      worker.onMessage = ({ body, headers }) => {
        received.add(body)
        worker.send('ACK', { id: headers.ack })
      }
      await worker.subscribe('/queue/a', { ack: 'client-individual', 'prefetch-count': 20 })
      const send = (body) =>
        app.stomp.sendTo('/queue/a', body).then(
          () => accepted.push(body),
          (error) => refusals.add(error.code),
        )
      for (const round of numbers(3)) {
        await Promise.all(numbers(100).map((n) => send(`${round}-before-${n}`)))
        const inFlight = numbers(100).map((n) => send(`${round}-during-${n}`))
        proxy.cut()
        await Promise.all([...inFlight, becomes(false)])
        proxy.restore()
        await becomes(true)
      }
      expect([...refusals]).toEqual([UNAVAILABLE.code])
      expect(accepted.length).toBeGreaterThanOrEqual(300)
      await expect.poll(() => accepted.filter((body) => !received.has(body))).toEqual([])
    })

    it('replaces connections that go silent without closing', async () => {
      const [prefix, engineUrl, clients] = [usePrefix(url), new URL(url), []]
      const proxy = createServer((client) => {
        const upstream = connectTcp(Number(engineUrl.port), engineUrl.hostname).on('error', () => {})
        client.on('error', () => {}).on('close', () => upstream.destroy())
        client.pipe(upstream).pipe(client)
        clients.push(client)
      }).listen(0, '127.0.0.1')
      onTestFinished(() => void proxy.close())
      await once(proxy, 'listening')
      const address = Object.assign(new URL(url), { host: `127.0.0.1:${proxy.address().port}` })
      const { app, connect } = await startServer({ broker: BROKERS[engine](address.href, prefix, { timeout: 2000 }) })
      const subscriber = await connect()
      await subscriber.subscribe('/topic/a')

      for (const client of clients) client.unpipe().resume()
      await expect(app.stomp.sendTo('/topic/a', 'lost')).rejects.toMatchObject(UNAVAILABLE)
      await expect.poll(() => app.stomp.sendTo('/topic/a', 'back').then(() => 'sent', String)).toBe('sent')
      expect(await subscriber.bodies(1)).toEqual(['back'])
    })

    it('closes while the engine is away', async () => {
      const { app, connect, proxy, becomes } = await startBehindProxy()
      const client = await connect()
      await client.subscribe('/queue/a', { ack: 'client' })
      await client.publish('/queue/a')
      await client.next()
      proxy.cut()
      await becomes(false)
      await app.close()
      expect((await client.closed).code).toBe(1001)
    })

    it('fails at boot on a wrong password, and shows it nowhere', async () => {
      const wrong = Object.assign(new URL(url), { username: 'pergola_test_nobody', password: 'hunter2' })
      const { app, logs } = createApp()
      app.register(stomp, { broker: BROKERS[engine](wrong.href, 'unused') })
      const error = await app.ready().catch((error) => error)
      expect(error.code).toBe('PGL_STOMP_BROKER_CONNECT_FAILED')
      expect(error.message).toMatch(/WRONGPASS|Access refused/)
      expect(inspect([error, logs], { depth: null })).not.toContain('hunter2')
    })

    it('fails at boot on an engine that never answers', async () => {
      const silent = createServer((socket) => socket.resume().on('error', () => {})).listen(0, '127.0.0.1')
      onTestFinished(() => void silent.close())
      await once(silent, 'listening')
      const address = Object.assign(new URL(url), { host: `127.0.0.1:${silent.address().port}` })
      const { app } = createApp()
      app.register(stomp, { broker: BROKERS[engine](address.href, 'unused', { timeout: 100 }) })
      await expect(app.ready()).rejects.toMatchObject({ code: 'PGL_STOMP_BROKER_CONNECT_FAILED' })
    })

    it('has another process deliver what a killed one held', async () => {
      const env = { ENGINE: engine, ENGINE_URL: url, PREFIX: usePrefix(url) }
      const [doomed, survivor] = await Promise.all([startNodeProcess(env), startNodeProcess(env)])
      const [holder, heir] = [await connect(doomed.url), await connect(survivor.url)]
      await holder.subscribe('/queue/jobs/a', { ack: 'client-individual' })
      for (const n of numbers(5)) await heir.publish('/queue/jobs/a', n)
      await holder.request('ACK', { id: (await holder.next()).headers.ack })
      expect(await holder.bodies(4)).toEqual(['1', '2', '3', '4'])
      await heir.subscribe('/queue/jobs/a', { ack: 'client-individual' })

      await stopProcess(doomed.child)
      for (const body of ['1', '2', '3', '4']) {
        expect(await heir.next()).toMatchObject({ body, headers: { redelivered: 'true' } })
      }

      await stopProcess(survivor.child, 'SIGTERM')
      expect([survivor.child.exitCode, (await heir.closed).code]).toEqual([0, 1001])
    })
  })
}
