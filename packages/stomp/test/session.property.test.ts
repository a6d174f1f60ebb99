import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { FUZZ } from './support/fuzz.js'
import { frame } from './support/raw-client.js'
import { startServer } from './support/server.js'

const oneOf = fc.constantFrom
const mostly = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 15 }, { arbitrary: rare, weight: 1 })
const odd = oneOf(undefined, '', '\\', '\\n', '${x}', '__proto__', '..', '*', '/', '\r', '\0', '1e999')
const destinations = [
  '/topic/a',
  '/topic/**',
  '/queue/a',
  '/queue/a.dlq',
  '/app/a',
  '/app/..',
  '/user/**',
  '/user/ann/queue/a',
]

const anyFrame = fc.record({
  command: mostly(
    oneOf('SEND', 'SEND', 'SUBSCRIBE'),
    oneOf('UNSUBSCRIBE', 'ACK', 'NACK', 'COMMIT', 'ABORT', 'CONNECT'),
  ),
  headers: fc.record({
    destination: mostly(oneOf(...destinations), odd),
    id: mostly(fc.integer({ min: 1, max: 30 }), odd),
    ack: mostly(oneOf('auto', 'client', 'client-individual'), odd),
    transaction: mostly(oneOf(undefined, 't'), odd),
    'content-type': mostly(oneOf(undefined, 'application/json', 'text/plain;charset=x'), odd),
  }),
  body: fc.oneof(
    fc.json({ maxDepth: 2 }),
    fc.string(),
    oneOf('{"to":"ann"}', '{"to":{"toString":1}}', '{"to":"\\u0000"}'),
  ),
})

describe('a session', () => {
  it('answers any frames with a receipt or a coded refusal, and leaves nothing behind', {
    timeout: 60_000 + FUZZ.numRuns * 200,
  }, async () => {
    const options = {
      allowSendToUser: true,
      authenticate: () => 'ann',
      authorize: async () => true,
      limits: { maxQueueLength: 20 },
    }
    const { app, connect, logs } = await startServer(options, (app) =>
      app.stomp.message('/app/{name}', { to: ['*:/topic/${name}', '${.to}:/queue/${.to}'] }, ({ body }) => body),
    )
    const outcomes = new Set()
    await fc.assert(
      fc.asyncProperty(fc.array(anyFrame, { maxLength: 12 }), async (frames) => {
        const client = await connect()
        client.send('BEGIN', { transaction: 't' })
        client.socket.send(
          frames.map(({ command, headers, body }) => frame(command, headers, command === 'SEND' ? body : '')).join(''),
        )
        client.send('COMMIT', { transaction: 't' })
        client.send('DISCONNECT', { receipt: 'end' })
        await client.closed
        const { command, headers } = client.frames.at(-1)
        outcomes.add(command)
        expect(headers['receipt-id'] ?? headers.code).toMatch(/^(end|PGL_STOMP_\w+)$/)
        expect(logs.splice(0).filter(({ level }) => level >= 50)).toEqual([])
      }),
      FUZZ,
    )
    expect([...outcomes].sort()).toEqual(['ERROR', 'RECEIPT'])
    await expect
      .poll(() => app.stomp.stats())
      .toMatchObject({ connections: 0, sessions: 0, users: 0, subscriptions: 0 })
  })
})
