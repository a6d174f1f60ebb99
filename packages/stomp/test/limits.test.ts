import stomp, { redisBroker, relayBroker } from '@pergola/stomp'
import { describe, expect, it } from 'vitest'
import { frame } from './support/raw-client.js'
import { createApp, gate, numbers, startServer } from './support/server.js'

const send = (headers = {}, body = '') => frame('SEND', { destination: '/topic/a', ...headers }, body)
const times = (count, make) => numbers(count).map(make).join('')
const BEGIN = frame('BEGIN', { transaction: 't' })

describe('limits', () => {
  // Each input is `extra` past its default limit.
  it.each([
    ['maxFrameBytes', (extra) => send({}, 'x'.repeat(2 ** 20 - send().length + extra))],
    ['maxHeaderBytes', (extra) => send({ a: 'x'.repeat(2 ** 14 - send({ a: '' }).length + 1 + extra) })],
    ['maxHeaders', (extra) => send(Object.fromEntries(numbers(63 + extra).map((n) => [`h${n}`, n])))],
    ['maxDestinationLength', (extra) => send({ destination: '/topic/'.padEnd(1024 + extra, 'x') })],
    ['maxWildcards', (extra) => frame('SUBSCRIBE', { id: 'a', destination: `/topic${'/*'.repeat(8 + extra)}` })],
    ['maxSubscriptions', (extra) => times(256 + extra, (id) => frame('SUBSCRIBE', { id, destination: '/topic/b' }))],
    ['maxTransactions', (extra) => times(16 + extra, (transaction) => frame('BEGIN', { transaction }))],
    ['maxTransactionFrames', (extra) => BEGIN + send({ transaction: 't' }).repeat(1000 + extra)],
    ['maxTransactionBytes', (extra) => BEGIN + send({ transaction: 't' }, 'x'.repeat(500_000)).repeat(8 + extra)],
  ])('hold at the default of %s', async (name, input) => {
    const { connect } = await startServer()
    const [within, past] = [await connect(), await connect()]
    past.socket.send(input(1))
    expect((await past.refusal('PGL_STOMP_LIMIT_EXCEEDED')).body).toContain(`limits.${name})`)
    within.socket.send(input(0))
    expect(await within.drain()).toEqual([])
  })

  it.each([
    ['by its content-length', 'SEND\ncontent-length:99999999999999999999\n\n'],
    ['that never ends', `SEND\n\n${'x'.repeat(200)}`],
  ])('refuse a frame %s without waiting for the rest', async (_how, text) => {
    const client = await (await startServer({ limits: { maxFrameBytes: 100 } })).connect()
    client.socket.send(text)
    await client.refusal('PGL_STOMP_LIMIT_EXCEEDED')
  })

  it('refuse a WebSocket message larger than a frame and the pending bytes together', async () => {
    const client = await (await startServer({ limits: { maxFrameBytes: 100, maxPendingBytes: 100 } })).connect()
    client.socket.send('\n'.repeat(201))
    expect((await client.closed).code).toBe(1009)
  })

  it.each([{ maxPendingFrames: 4 }, { maxPendingBytes: 200_000 }])(
    'stop reading at %j, and lose nothing',
    async (limits) => {
      const [slow, seen] = [gate(), []]
      const { app, connect } = await startServer({ limits }, (app) =>
        app.stomp.message('/app/a', ({ headers }) => slow.opened.then(() => void seen.push(headers.n))),
      )
      const client = await connect()
      for (const n of numbers(100)) client.send('SEND', { destination: '/app/a', n }, 'x'.repeat(50_000))
      const stream = app.stomp.sessions()[0].request.raw.socket
      await expect.poll(() => stream.isPaused() && stream.bytesRead > 200_000).toBe(true)
      expect(stream.bytesRead).toBeLessThan(1_000_000)
      slow.open()
      await client.drain()
      expect(seen).toEqual(numbers(100))
    },
  )

  it('close a stalled reader, while the others go on', async () => {
    const reasons = []
    const options = { limits: { maxOutboundBytes: 500_000 }, onDisconnect: ({ reason }) => reasons.push(reason) }
    const { app, connect } = await startServer(options)
    const [stalled, reader] = [await connect(), await connect()]
    for (const client of [stalled, reader]) await client.subscribe('/topic/a')
    stalled.socket.pause()
    for (let count = 0; count < 1000 && reasons.length === 0; count++) {
      await app.stomp.sendTo('/topic/a', 'x'.repeat(200_000))
      await reader.next()
    }
    await app.stomp.sendTo('/topic/a', 'still here')
    expect([reasons, await reader.bodies(1)]).toEqual([['stalled'], ['still here']])
  })

  it('bound the bytes in the queues in memory', async () => {
    const { app, connect } = await startServer({ limits: { maxQueuedBytes: 2000 } })
    const body = 'x'.repeat(1000)
    await app.stomp.sendTo('/queue/a', body)
    await expect(app.stomp.sendTo('/queue/b', body)).rejects.toThrow('limits.maxQueuedBytes')
    await (await connect()).subscribe('/queue/a')
    await expect(app.stomp.sendTo('/queue/b', body)).resolves.toBeUndefined()
  })

  it.each([undefined, 0, 50])('cap the prefetch-count %s', async (count) => {
    const client = await (await startServer({ limits: { maxPrefetch: 2 } })).connect()
    await client.subscribe('/queue/a', { ack: 'client', 'prefetch-count': count })
    for (const n of numbers(3)) await client.publish('/queue/a', n)
    expect(await client.drainBodies()).toEqual(['0', '1'])
  })
})

describe('options', () => {
  it.each([
    [{ paht: '/ws' }, 'UNKNOWN_OPTION', '"paht"'],
    [{ limits: { maxFrames: 1 } }, 'UNKNOWN_OPTION', '"maxFrames"'],
    [{ limits: { maxHeaders: Number.POSITIVE_INFINITY } }, 'BAD_OPTION', 'limits.maxHeaders'],
    [{ heartbeat: [10_000, 10_000] }, 'BAD_OPTION', 'outgoing, incoming, grace'],
    [{ path: 'ws' }, 'BAD_OPTION', 'path'],
    [{ authorize: true }, 'BAD_OPTION', 'authorize'],
    [{ appPrefix: '/topic' }, 'BAD_OPTION', 'different'],
    [{ brokerPrefixes: ['/topic/'], queuePrefixes: ['/jobs/'] }, 'BAD_OPTION', 'queuePrefixes'],
    [{ allowedOrigins: ['example.com'] }, 'BAD_OPTION', 'allowedOrigins'],
    [{ errorDestination: '/errors' }, 'BAD_OPTION', 'errorDestination'],
    [{ deadLetterQueue: '/topic/dead' }, 'BAD_OPTION', 'deadLetterQueue'],
    [{ broker: 'redis://localhost' }, 'BAD_OPTION', 'redisBroker'],
  ])('fail at boot: %j', async (options, code, named) => {
    const { app } = createApp()
    app.register(stomp, options)
    await expect(app.ready()).rejects.toMatchObject({
      code: `PGL_STOMP_${code}`,
      message: expect.stringContaining(named),
    })
  })

  it.each([
    [redisBroker, { url: undefined }, 'url must be'],
    [redisBroker, { url: 'redis://:hunter2#x@127.0.0.1' }, 'percent-encoded'],
    [redisBroker, { url: 'redis://127.0.0.1', keyPrefix: 'a' }, '"keyPrefix"'],
    [relayBroker, { url: 'amqp://ann:hunter2@127.0.0.1' }, 'stomp://'],
    [relayBroker, { url: 'stomp://127.0.0.1', prefix: 'a#' }, 'prefix'],
    [relayBroker, { url: 'stomp://127.0.0.1', queueArguments: { 'x-max-length': 1 } }, '"x-max-length"'],
  ])('of %o are checked at once, and the password is not shown: %j', (create, options, named) => {
    expect(() => create(options)).toThrow(named)
    expect(() => create(options)).not.toThrow('hunter2')
  })
})
