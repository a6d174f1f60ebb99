import { expect, it, onTestFinished } from 'vitest'
import { BROKERS } from '../../packages/stomp/test/support/brokers.js'
import { usePrefix } from '../../packages/stomp/test/support/engines.js'
import { byLogin, startServer } from '../../packages/stomp/test/support/server.js'
import { startCuttableProxy } from '../support/cuttable-proxy.js'
import { describeWithService } from '../support/services.js'

const DESTINATIONS = { topic: '/topic/a', queue: '/queue/a', user: '/user/ann/queue/a' }
const UNAVAILABLE = 'PGL_STOMP_BROKER_UNAVAILABLE'
const MAX_REQUESTS = 50_000

for (const engine of ['redis', 'rabbitmq'] as const) {
  describeWithService(engine, `two nodes that lose ${engine}`, (url) => {
    async function startNodes() {
      const prefix = usePrefix(url)
      const proxy = await startCuttableProxy(url)
      onTestFinished(() => proxy.close())
      const start = () =>
        startServer({ broker: BROKERS[engine](proxy.url, prefix), authenticate: byLogin }, (app) =>
          app.post('/:kind/:n', ({ params }) =>
            app.stomp.sendTo(DESTINATIONS[params.kind], params.n).then(() => 'sent'),
          ),
        )
      const nodes = [await start(), await start()]
      const become = (connected) =>
        expect.poll(() => nodes.map(({ app }) => app.stomp.stats().brokerConnected)).toEqual([connected, connected])
      return { nodes, proxy, become }
    }

    it('answer 503 under load, recover each time, keep order and leak no connection', {
      timeout: 180_000,
    }, async () => {
      const { nodes, proxy, become } = await startNodes()
      const received = { topic: [], queue: [], user: [] }
      const accepted = { topic: [], queue: [], user: [] }
      const subscriber = await nodes[1].connect({ login: 'ann' })
      subscriber.onMessage = ({ headers, body }) => {
        received[headers.subscription].push(Number(body))
        if (headers.ack) subscriber.send('ACK', { id: headers.ack })
      }
      await subscriber.subscribe('/topic/a', { id: 'topic' })
      await subscriber.subscribe('/user/queue/a', { id: 'user' })
      await subscriber.subscribe('/queue/a', { id: 'queue', ack: 'client-individual', 'prefetch-count': 10 })

      const refusals = []
      let isOver = false
      const load = Object.keys(DESTINATIONS).map(async (kind) => {
        for (let n = 0; n < MAX_REQUESTS && !isOver; n++) {
          const response = await nodes[0].app.inject({ method: 'POST', url: `/${kind}/${n}` })
          if (response.statusCode === 200) accepted[kind].push(n)
          else refusals.push(`${kind} ${response.statusCode} ${response.json().code}`)
          await new Promise((resolve) => setTimeout(resolve, 2))
        }
      })
      onTestFinished(() => {
        isOver = true
      })
      async function flows() {
        const marks = Object.entries(received).map(([kind, numbers]) => ({ kind, mark: numbers.length + 20 }))
        await expect.poll(() => marks.filter(({ kind, mark }) => received[kind].length < mark)).toEqual([])
      }

      await flows()
      const connections = proxy.openConnections()
      for (let outage = 0; outage < 3; outage++) {
        proxy.cut()
        await become(false)
        const seen = refusals.length
        await expect.poll(() => new Set(refusals.slice(seen)).size).toBeGreaterThanOrEqual(3)
        proxy.restore()
        await become(true)
        await flows()
      }
      isOver = true
      await Promise.all(load)

      expect(new Set(refusals)).toEqual(new Set(Object.keys(DESTINATIONS).map((kind) => `${kind} 503 ${UNAVAILABLE}`)))
      await expect.poll(() => accepted.queue.filter((n) => !received.queue.includes(n))).toEqual([])
      for (const numbers of [received.topic, received.user]) {
        expect(numbers).toEqual([...new Set(numbers)].sort((a, b) => a - b))
      }
      await expect.poll(proxy.openConnections).toBe(connections)
      await Promise.all(nodes.map(({ app }) => app.close()))
      await expect.poll(proxy.openConnections).toBe(0)
    })

    it('refuse the COMMIT of an open transaction, and deliver again what it acknowledged', async () => {
      const { nodes, proxy, become } = await startNodes()
      const worker = await nodes[0].connect()
      await worker.subscribe('/queue/a', { ack: 'client-individual' })
      await worker.publish('/queue/a', 'job')
      await worker.request('BEGIN', { transaction: 't' })
      await worker.request('ACK', { id: (await worker.next()).headers.ack, transaction: 't' })

      proxy.cut()
      await become(false)
      worker.send('COMMIT', { transaction: 't', receipt: 'commit' })
      expect((await worker.refusal(UNAVAILABLE)).headers['receipt-id']).toBe('commit')

      proxy.restore()
      await become(true)
      const heir = await nodes[1].connect()
      await heir.subscribe('/queue/a')
      expect(await heir.next()).toMatchObject({ body: 'job', headers: { redelivered: 'true' } })
    })
  })
}
