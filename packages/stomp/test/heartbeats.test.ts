import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { openSocket } from './support/raw-client.js'
import { startServer } from './support/server.js'

// The sockets are real; only the endpoint's timer and clock are moved by hand.
beforeEach(() => void vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] }))
afterEach(() => void vi.useRealTimers())

describe('heart-beats', () => {
  it.each([
    [{}, '0,10000', '10000,10000', 10_000],
    [{}, '0,20000', '10000,10000', 20_000],
    [{ heartbeat: { outgoing: 30_000 } }, '0,1000', '30000,10000', 30_000],
  ])('under %j go to a client that says %s at the longer interval', async (options, wanted, offered, interval) => {
    const client = await (await startServer(options)).connect({ 'heart-beat': wanted })
    expect(client.connected.headers['heart-beat']).toBe(offered)
    vi.advanceTimersByTime(interval * 0.8)
    await client.drain()
    expect(client.heartbeats).toBe(0)
    vi.advanceTimersByTime(interval * 3)
    await client.drain()
    expect(client.heartbeats).toBe(3)
  })

  it.each([
    [{}, { 'heart-beat': '0,0' }],
    [{}, { 'heart-beat': '1000,1000', 'accept-version': '1.0' }],
    [{ heartbeat: false }, { 'heart-beat': '1000,1000' }],
  ])('are off under %j for %j', async (options, headers) => {
    const client = await (await startServer(options)).connect(headers)
    vi.advanceTimersByTime(3_600_000)
    await client.drain()
    expect(client.heartbeats).toBe(0)
  })

  it('may come once a minute, as from a background tab, but not stop', async () => {
    const reasons = []
    const { connect } = await startServer({ onDisconnect: ({ reason }) => reasons.push(reason) })
    const client = await connect({ 'heart-beat': '10000,0' })
    for (let minute = 0; minute < 5; minute++) {
      vi.advanceTimersByTime(61_000)
      client.socket.send('\n')
      // A WebSocket ping is no STOMP traffic, and its pong shows that the heart-beat has been read.
      await new Promise((resolve) => client.socket.once('pong', resolve).ping())
    }
    expect(reasons).toEqual([])
    vi.advanceTimersByTime(102_000)
    expect((await client.refusal('PGL_STOMP_TIMEOUT')).body).toContain('heart-beat')
    expect(reasons).toEqual(['timeout'])
  })

  it('have a configurable grace', async () => {
    const client = await (await startServer({ heartbeat: { incoming: 1000, grace: 500 } })).connect({
      'heart-beat': '1000,0',
    })
    vi.advanceTimersByTime(2000)
    await client.refusal('PGL_STOMP_TIMEOUT')
  })

  it('must be two numbers', async () => {
    const client = await openSocket((await startServer()).url)
    client.send('CONNECT', { 'accept-version': '1.2', 'heart-beat': 'often' })
    await client.refusal('PGL_STOMP_BAD_FRAME')
  })

  it('use one timer for all sessions, and none after close', async () => {
    const { app, connect } = await startServer()
    const idle = vi.getTimerCount()
    for (let count = 0; count < 5; count++) await connect({ 'heart-beat': '1000,1000' })
    expect(vi.getTimerCount()).toBe(idle + 1)
    await app.close()
    expect(vi.getTimerCount()).toBe(0)
  })
})
