import stomp from '@pergola/stomp'
import { describe, expect, it } from 'vitest'
import { connect, openSocket } from './support/raw-client.js'
import { createApp, gate, listen, numbers, startServer } from './support/server.js'

describe('the handshake', () => {
  it("runs the scope's hooks, added before or after the plugin", async () => {
    const { app } = createApp()
    app.addHook('onRequest', async (request, reply) => {
      if (request.query.token === undefined) return reply.code(401).send()
    })
    await app.register(stomp, { authenticate: ({ request }) => request.name })
    app.decorateRequest('name', '').addHook('preHandler', async (request) => {
      request.name = request.query.token
    })
    const url = `${await listen(app)}/ws`
    await expect(openSocket(url)).rejects.toThrow('401')
    expect((await connect(`${url}?token=ann`)).connected.headers['user-name']).toBe('ann')
  })

  it.each([
    [undefined, 'https://shop.test', true],
    [undefined, 'https://shop.test:8443', false],
    [undefined, 'https://shop.test.other.test', false],
    [undefined, 'null', false],
    [['https://App.test:443/'], 'https://app.test', true],
    [['https://app.test'], 'http://app.test', false],
    ['https://*.app.test', 'https://a.app.test', true],
    ['https://*.app.test', 'https://otherapp.test', false],
    ['*', 'null', true],
    [async (origin) => origin.endsWith('.app.test'), 'https://a.app.test', true],
    [() => 'yes', 'https://a.app.test', false],
  ])('with allowedOrigins %j, from %s: %s', async (allowedOrigins, origin, isAllowed) => {
    const { url } = await startServer({ allowedOrigins })
    const outcome = await openSocket(url, { origin, headers: { host: 'shop.test' } }).then(() => 'open', String)
    expect(outcome).toContain(isAllowed ? 'open' : '403')
  })

  it('checks the origin of a version 8 handshake too', async () => {
    const { url } = await startServer()
    await expect(openSocket(url, { origin: 'https://other.test', protocolVersion: 8 })).rejects.toThrow('403')
  })

  it('is asked for by the answer to a plain GET', async () => {
    const reply = await (await startServer()).app.inject('/ws')
    expect([reply.statusCode, reply.json().code]).toEqual([426, 'PGL_STOMP_UPGRADE_REQUIRED'])
  })
})

describe('authenticate', () => {
  it('fills the session', async () => {
    const authenticate = async ({ headers, attributes }) => attributes.set('role', 'admin') && headers.login
    const { app, connect } = await startServer({ authenticate })
    await connect({ login: 'ann' })
    const [session] = app.stomp.sessions()
    expect([session.user, session.attributes.get('role'), session.request.url]).toEqual(['ann', 'admin', '/ws'])
  })

  it.each([
    [() => Promise.reject(new Error('database says no')), 'PGL_STOMP_UNAUTHENTICATED', 'Authentication failed'],
    [
      () => Promise.reject(Object.assign(new Error('Token expired'), { statusCode: 401, code: 'JWT' })),
      'JWT',
      'Token expired',
    ],
    [() => false, 'PGL_STOMP_INTERNAL', 'Internal Server Error'],
  ])('refuses with %s', async (authenticate, code, message) => {
    const events = []
    const listener = () => events.push('called')
    const { url, logs } = await startServer({ authenticate, onConnect: listener, onDisconnect: listener })
    const client = await openSocket(url)
    client.send('CONNECT', { 'accept-version': '1.2', passcode: 'hunter2' })
    expect([(await client.refusal(code)).body, events]).toEqual([message, []])
    expect(JSON.stringify(logs)).not.toContain('hunter2')
  })

  it('makes no session if it answers after the time limit', async () => {
    const slow = gate()
    const { app, url } = await startServer({ authenticate: () => slow.opened, connectTimeout: 200 })
    const client = await openSocket(url)
    client.send('CONNECT')
    await client.refusal('PGL_STOMP_TIMEOUT')
    slow.open('ann')
    await expect.poll(() => app.stomp.stats()).toMatchObject({ connections: 0, sessions: 0 })
  })
})

describe('authorize', () => {
  it('sees every SEND and SUBSCRIBE', async () => {
    const seen = []
    const { connect } = await startServer({
      authorize: ({ command, destination }) => seen.push(`${command} ${destination}`) > 0,
    })
    const client = await connect()
    for (const destination of ['/user/app/errors', '/queue/a']) await client.subscribe(destination)
    await client.publish('/app/a')
    await client.request('BEGIN', { transaction: 't' })
    await client.publish('/topic/a', '', { transaction: 't' })
    expect(seen).toEqual(['SUBSCRIBE /user/app/errors', 'SUBSCRIBE /queue/a', 'SEND /app/a', 'SEND /topic/a'])
  })

  it.each([
    ['SEND', () => false],
    ['SUBSCRIBE', async () => false],
    ['SEND', () => undefined],
    ['SUBSCRIBE', () => 'yes'],
  ])('refuses %s with %s', async (command, authorize) => {
    const client = await (await startServer({ authorize })).connect()
    client.send(command, { id: 'a', destination: '/topic/a', receipt: 'r' })
    expect(await client.refusal('PGL_STOMP_FORBIDDEN')).toMatchObject({
      headers: { 'receipt-id': 'r' },
      close: { code: 1008 },
    })
  })

  const byName = ({ destination }) => {
    if (destination.includes('broken')) throw new Error('no answer')
    return !destination.includes('admin')
  }

  it.each([
    ['at once', byName],
    [
      'later',
      (access) =>
        new Promise((resolve) => setTimeout(resolve, access.destination.length % 3)).then(() => byName(access)),
    ],
  ])('filters a wildcard subscription by name and in order, when it answers %s', async (_when, authorize) => {
    const { app, connect } = await startServer({
      authorize,
      authenticate: () => 'ann',
      limits: { maxCachedDecisions: 4 },
    })
    const client = await connect()
    for (const destination of ['/topic/**', '/user/**']) await client.subscribe(destination)
    for (const n of numbers(30)) {
      await app.stomp.sendTo(`/topic/${n % 2 ? 'admin' : 'broken'}/${n % 3}`, 'secret')
      await app.stomp.sendToUser('ann', '/queue/admin', 'secret')
      await app.stomp.sendTo(`/topic/${'a'.repeat(n % 7)}`, n)
    }
    expect(await client.bodies(30)).toEqual(numbers(30))
    expect(await client.drain()).toEqual([])
  })
})
