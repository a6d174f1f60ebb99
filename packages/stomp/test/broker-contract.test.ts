import { describe, expect, it } from 'vitest'
import { describeWithService } from '../../../test/support/services.js'
import { BROKERS } from './support/brokers.js'
import { usePrefix } from './support/engines.js'
import { byLogin, numbers, startServer } from './support/server.js'

/** What every broker must do. `start` gives two nodes, which for the in-memory broker are one. */
function contract(start, { boundsQueues = true } = {}) {
  const MANUAL = { ack: 'client-individual' }
  const ack = (client, message) => client.request('ACK', { id: message.headers.ack })
  const nack = (client, message, headers = {}) => client.request('NACK', { id: message.headers.ack, ...headers })
  /** Proves that a queue holds nothing else: a marker sent now is the first thing that a new consumer gets. */
  async function expectEmpty(node, queue) {
    await node.app.stomp.sendTo(queue, 'marker')
    const client = await node.connect()
    await client.subscribe(queue)
    expect((await client.next()).body).toBe('marker')
  }

  it("delivers a publisher's messages to every subscriber, in order across topics", async () => {
    const [a, b] = await start()
    const [publisher, exact, wildcard] = [await a.connect(), await a.connect(), await b.connect()]
    for (const name of ['even/x', 'odd.x']) await exact.subscribe(`/topic/${name}`)
    await wildcard.subscribe('/topic/**')
    for (const n of numbers(200)) publisher.send('SEND', { destination: `/topic/${n % 2 ? 'odd.x' : 'even/x'}` }, n)
    expect(await exact.bodies(200)).toEqual(numbers(200))
    expect(await wildcard.bodies(200)).toEqual(numbers(200))
  })

  it('has delivered on its own node when a send resolves', async () => {
    const [a] = await start()
    const client = await a.connect()
    await client.subscribe('/topic/a')
    await Promise.all(numbers(50).map((n) => a.app.stomp.sendTo('/topic/a', n)))
    expect(a.app.stomp.stats().messagesDelivered).toBe(50)
    expect(await client.bodies(50)).toEqual(numbers(50))
  })

  it.each(['/topic/a', '/queue/a'])('carries any bytes and headers through %s', async (destination) => {
    const [a, b] = await start()
    const client = await b.connect()
    await client.subscribe(destination)
    const bytes = Buffer.from([0, 255, 10, 10, 0])
    // RabbitMQ would act on the last four.
    const headers = {
      'a:b': ' é\r\n\\ ',
      ['__proto__']: 'x',
      expiration: 'x',
      'user-id': 'x',
      'reply-to': '/x',
      CC: 'x',
    }
    await a.app.stomp.sendTo(destination, bytes, { headers })
    const message = await client.next()
    expect(message).toMatchObject({ bytes, binary: true })
    expect(message.lines.filter((line) => !/^(subscription|message-id|content-length):/.test(line))).toEqual([
      `destination:${destination}`,
      'content-type:application/octet-stream',
      'a\\cb: é\\r\\n\\\\ ',
      '__proto__:x',
      'expiration:x',
      'user-id:x',
      'reply-to:/x',
      'CC:x',
    ])
  })

  it.each(['topic', 'queue'])('keeps apart %s names that an engine might confuse', async (kind) => {
    const [a, b] = await start()
    const long = 'x'.repeat(300)
    const names = ['a/b', 'a.b', 'a%2Fb', 'a%252Fb', '/a/b', 'a/b/', '#', 'amq.x', 'é ${x}%', `${long}1`, `${long}2`]
    const destinations = [...names, 'pergola.v1.private'].map((name) => `/${kind}/${name}`)
    const client = await b.connect()
    for (const destination of destinations) await client.subscribe(destination)
    for (const destination of destinations) await a.app.stomp.sendTo(destination, destination)
    for (const destination of destinations) {
      const { headers } = await client.take(({ body }) => body === destination)
      expect(headers).toMatchObject({ destination, subscription: destination })
    }
  })

  it('reaches every session of a user, and nobody else', async () => {
    const [a, b] = await start()
    const own = [await a.connect({ login: 'ann' }), await b.connect({ login: 'ann' })]
    const others = [await b.connect({ login: 'bob' }), await b.connect()]
    for (const client of [...own, ...others]) await client.subscribe('/user/queue/x')
    for (const client of others) {
      for (const spy of ['/user/**', '/user/ann/queue/x', '/topic/**', '/app/**', '/queue/x'])
        await client.subscribe(spy)
    }
    await a.app.stomp.sendToUser('ann', '/queue/x', 'one')
    await a.app.stomp.sendToUser('ann', '/user/queue/x', 'two')
    await a.app.stomp.sendTo('/user/ann/queue/x', 'three')
    await a.app.stomp.sendToUser('ann', '/topic/x', 'not subscribed')
    await a.app.stomp.sendToUser('bob\n\0', '/queue/x', 'no such user')
    await a.app.stomp.sendTo('/topic/end', 'end')
    for (const client of own) expect(await client.bodies(3)).toEqual(['one', 'two', 'three'])
    for (const client of others) expect(await client.bodies(1)).toEqual(['end'])
  })

  it('reaches one session by its id', async () => {
    const [a, b] = await start()
    const [one, other] = [await b.connect({ login: 'ann' }), await b.connect({ login: 'ann' })]
    for (const client of [one, other]) await client.subscribe('/user/queue/x')
    await a.app.stomp.sendToSession(one.connected.headers.session, '/queue/x', 'one')
    await a.app.stomp.sendToUser('ann', '/queue/x', 'both')
    expect([await one.bodies(2), await other.bodies(1)]).toEqual([['one', 'both'], ['both']])
  })

  it('holds queue messages until there is a subscriber', async () => {
    const [a, b] = await start()
    await Promise.all(numbers(150).map((n) => a.app.stomp.sendTo('/queue/a', n)))
    const client = await b.connect()
    await client.subscribe('/queue/a')
    expect(await client.bodies(150)).toEqual(numbers(150))
    await client.request('DISCONNECT')
    await expectEmpty(a, '/queue/a')
  })

  it('serves the subscribers of a queue in turn', async () => {
    const [a, b] = await start()
    const clients = [await b.connect(), await b.connect(), await b.connect()]
    for (const client of clients) await client.subscribe('/queue/a')
    for (const n of numbers(6)) await a.app.stomp.sendTo('/queue/a', n)
    const shares = await Promise.all(clients.map(async (client) => (await client.bodies(2)).join()))
    expect(shares.sort()).toEqual(['0,3', '1,4', '2,5'])
  })

  it('sends no more than prefetch-count, and leaves the rest to others', async () => {
    const [a, b] = await start()
    for (const n of numbers(4)) await a.app.stomp.sendTo('/queue/a', n)
    const [slow, other] = [await a.connect(), await b.connect()]
    await slow.subscribe('/queue/a', { ...MANUAL, 'prefetch-count': 2 })
    const held = [await slow.next(), await slow.next()]
    await other.subscribe('/queue/a', { ...MANUAL, 'prefetch-count': 1 })
    expect(await other.bodies(1)).toEqual(['2'])
    await ack(slow, held[1])
    expect(await slow.bodies(1)).toEqual(['3'])
  })

  it.each([
    ['client', ['2']],
    ['client-individual', ['0', '2']],
  ])('redelivers at a disconnect what %s mode left unacknowledged', async (mode, expected) => {
    const [a, b] = await start()
    const [first, second] = [await a.connect(), await b.connect()]
    await first.subscribe('/queue/a', { ack: mode })
    for (const n of numbers(3)) await a.app.stomp.sendTo('/queue/a', n)
    const messages = [await first.next(), await first.next(), await first.next()]
    await ack(first, messages[1])
    await second.subscribe('/queue/a')
    first.socket.terminate()
    for (const body of expected) {
      const headers = { redelivered: 'true', 'delivery-count': '2', 'message-id': messages[body].headers['message-id'] }
      expect(await second.next()).toMatchObject({ body, headers })
    }
  })

  it('gives messages back at UNSUBSCRIBE, in their order', async () => {
    const [a] = await start()
    const client = await a.connect()
    await client.subscribe('/queue/a', { ...MANUAL, 'prefetch-count': 3 })
    for (const n of numbers(5)) await a.app.stomp.sendTo('/queue/a', n)
    await client.bodies(3)
    await client.request('UNSUBSCRIBE', { id: '/queue/a' })
    await client.subscribe('/queue/a')
    const bodies = await client.bodies(5)
    expect([bodies.filter((n) => n < 3), bodies.filter((n) => n >= 3)].flat()).toEqual(numbers(5))
  })

  it('redelivers after NACK up to the limit, and then to the dead-letter queue', async () => {
    const [a, b] = await start({ limits: { maxDeliveries: 3 } })
    const [worker, operator] = [await a.connect(), await b.connect()]
    await worker.subscribe('/queue/a', MANUAL)
    await worker.publish('/queue/a', 'poison', { colour: 'red' })
    for (const count of [undefined, '2', '3']) {
      const message = await worker.next()
      expect(message.headers['delivery-count']).toBe(count)
      await nack(worker, message)
    }
    await worker.request('DISCONNECT')
    await operator.subscribe('/queue/a.dlq', MANUAL)
    // It is not passed on again from there.
    for (const _ of numbers(5)) {
      const message = await operator.next()
      expect(message).toMatchObject({ body: 'poison', headers: { colour: 'red', 'original-destination': '/queue/a' } })
      await nack(operator, message)
    }
    await expectEmpty(b, '/queue/a')
  })

  it('dead-letters a message that keeps crashing its consumer, or is refused with requeue:false', async () => {
    const [a] = await start({ limits: { maxDeliveries: 2 }, deadLetterQueue: '/queue/dead' })
    const operator = await a.connect()
    await operator.subscribe('/queue/dead')
    await a.app.stomp.sendTo('/queue/a', 'crashes')
    for (const _ of numbers(2)) {
      const worker = await a.connect()
      await worker.subscribe('/queue/a', MANUAL)
      await worker.next()
      worker.socket.terminate()
    }
    expect(await operator.bodies(1)).toEqual(['crashes'])
    await operator.subscribe('/queue/b', MANUAL)
    await operator.publish('/queue/b', 'refused')
    await nack(operator, await operator.next(), { requeue: false })
    expect(await operator.next()).toMatchObject({ body: 'refused', headers: { destination: '/queue/dead' } })
  })

  it('loses no message across consumer crashes', async () => {
    const total = 2000
    const nodes = await start({ limits: { maxDeliveries: 1000 } })
    await Promise.all(numbers(total).map((n) => nodes[0].app.stomp.sendTo('/queue/a', n)))
    const done = new Set()
    for (let round = 0; done.size < total; round++) {
      const worker = await nodes[round % 2].connect()
      worker.send('SUBSCRIBE', { id: 'a', destination: '/queue/a', ...MANUAL, 'prefetch-count': 50 })
      for (let left = 170; left > 0 && done.size < total; left--) {
        const { body, headers } = await worker.next()
        done.add(body)
        worker.send('ACK', { id: headers.ack })
      }
      worker.socket.terminate()
    }
    expect([...done].sort()).toEqual(numbers(total).sort())
  })

  it('feeds a backlog larger than maxOutboundBytes to a consumer without dropping it', async () => {
    const [a] = await start({ limits: { maxOutboundBytes: 200_000 } })
    await Promise.all(numbers(200).map((n) => a.app.stomp.sendTo('/queue/a', n.padEnd(60_000))))
    const client = await a.connect()
    await client.subscribe('/queue/a')
    expect((await client.bodies(200)).map((body) => body.trim())).toEqual(numbers(200))
  })

  it('refuses a queue message once it has closed', async () => {
    const [{ app }] = await start()
    await app.close()
    await expect(app.stomp.sendTo('/queue/a', 'late')).rejects.toMatchObject({ code: 'PGL_STOMP_BROKER_UNAVAILABLE' })
  })

  if (!boundsQueues) return

  it('refuses the sender while a queue is full', async () => {
    const [a, b] = await start({ limits: { maxQueueLength: 2, maxQueues: 1 } })
    for (const n of numbers(2)) await a.app.stomp.sendTo('/queue/a', n)
    await expect(b.app.stomp.sendTo('/queue/a', 'x')).rejects.toThrow('/queue/a is full (limits.maxQueueLength)')
    await expect(b.app.stomp.sendTo('/queue/b', 'x')).rejects.toThrow('limits.maxQueues')
    const sender = await a.connect()
    sender.send('SEND', { destination: '/queue/a', receipt: 'r' }, 'x')
    expect((await sender.refusal('PGL_STOMP_QUEUE_FULL')).headers['receipt-id']).toBe('r')

    const consumer = await b.connect()
    await consumer.subscribe('/queue/a', MANUAL)
    // The dead-letter queue cannot take it, so it stays.
    await nack(consumer, await consumer.next(), { requeue: false })
    const messages = [await consumer.next(), await consumer.next()]
    expect(messages.map(({ body }) => body).sort()).toEqual(['0', '1'])
    for (const message of messages) await ack(consumer, message)
    await expect(b.app.stomp.sendTo('/queue/b', 'x')).resolves.toBeUndefined()
  })
}

describe('the in-memory broker', () => {
  contract(async (options) => {
    const node = await startServer({ authenticate: byLogin, ...options })
    return [node, node]
  })
})

for (const engine of ['redis', 'rabbitmq'] as const) {
  describeWithService(engine, `the ${engine} broker`, (url) => {
    const start = async (options) => {
      const shared = { authenticate: byLogin, broker: BROKERS[engine](url, usePrefix(url)), ...options }
      return [await startServer(shared), await startServer(shared)]
    }
    contract(start, { boundsQueues: engine === 'redis' })
  })
}
