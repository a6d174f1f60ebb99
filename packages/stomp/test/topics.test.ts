import { describe, expect, it } from 'vitest'
import { frame } from './support/raw-client.js'
import { byLogin, startServer } from './support/server.js'

describe('topics', () => {
  it('take a message from an HTTP route', async () => {
    const { app, connect } = await startServer({}, (app) => {
      app.post('/news', async (request) => {
        await app.stomp.sendTo('/topic/news', request.body)
        return 'sent'
      })
    })
    const client = await connect()
    await client.subscribe('/topic/news', { id: 'a' })
    await app.inject({ method: 'POST', url: '/news', payload: { title: 'Café' } })
    expect(await client.next()).toMatchObject({
      body: '{"title":"Café"}',
      headers: {
        subscription: 'a',
        destination: '/topic/news',
        'content-type': 'application/json',
        'content-length': '17',
      },
    })
  })

  it.each([
    ['text', 'text', 'text/plain;charset=utf-8'],
    [new TextEncoder().encode('xbytes').subarray(1), 'bytes', 'application/octet-stream'],
    [{ id: 2n ** 64n }, '{"id":"18446744073709551616"}', 'application/json'],
    [null, 'null', 'application/json'],
    [undefined, '', undefined],
  ])('encode the payload %o', async (payload, body, contentType) => {
    const { app, connect } = await startServer()
    const client = await connect()
    await client.subscribe('/topic/a')
    await app.stomp.sendTo('/topic/a', payload)
    const message = await client.next()
    expect([message.body, message.headers['content-type']]).toEqual([body, contentType])
  })

  it('keep messages of every size whole and in order within one tick', async () => {
    const { app, connect } = await startServer()
    const client = await connect()
    await client.subscribe('/topic/a')
    const sizes = [0, ...Array.from({ length: 40 }, (_, n) => n), 65_300, 65_400, 65_536, 3, 300_000, 300_000, 1]
    const bodies = sizes.map((size, index) => String(index % 10).repeat(size))
    for (const body of bodies) app.stomp.sendTo('/topic/a', Buffer.from(body))
    expect(await client.bodies(bodies.length)).toEqual(bodies)
  })

  it.each([
    ['/topic/a/*', ['/topic/a/b', '/topic/a/b.c']],
    ['/topic/a/**', ['/topic/a/b', '/topic/a/b.c', '/topic/a/b/c']],
    ['/topic/*/b/*', ['/topic/a/b/c']],
    ['/topic/a/b.*', ['/topic/a/b.c']],
    ['/topic/{x}?*', ['/topic/{x}?']],
  ])('match %s', async (pattern, expected) => {
    const { app, connect } = await startServer()
    const client = await connect()
    await client.subscribe(pattern)
    for (const name of ['a', 'a/b', 'a/b.c', 'a/b/c', '{x}?']) await app.stomp.sendTo(`/topic/${name}`, '')
    expect((await client.drain()).map(({ headers }) => headers.destination)).toEqual(expected)
  })

  it('stop at UNSUBSCRIBE, for that subscription alone', async () => {
    const client = await (await startServer()).connect()
    await client.subscribe('/topic/a', { id: 'one' })
    await client.subscribe('/topic/a', { id: 'two' })
    await client.subscribe('/topic/*', { id: 'three' })
    await client.request('UNSUBSCRIBE', { id: 'one' })
    await client.request('UNSUBSCRIBE', { id: 'three' })
    await client.publish('/topic/a')
    expect((await client.drain()).map(({ headers }) => headers.subscription)).toEqual(['two'])
  })

  it('do not let a client forge the headers that the server sets', async () => {
    const client = await (await startServer()).connect()
    await client.subscribe('/topic/a', { id: 'real' })
    const names = ['message-id', 'subscription', 'ack', ' ack', 'Message-Id', 'redelivered', 'original-destination']
    await client.publish('/topic/a', '', {
      ...Object.fromEntries(names.map((name) => [name, 'forged'])),
      colour: 'red',
    })
    const { lines } = await client.next()
    expect(lines.join()).not.toMatch(/forged|receipt/)
    expect(lines).toEqual(expect.arrayContaining(['subscription:real', 'colour:red']))
  })

  it('accept acknowledgements, which change nothing', async () => {
    const client = await (await startServer()).connect()
    await client.subscribe('/topic/a', { ack: 'client' })
    await client.publish('/topic/a')
    await client.request('NACK', { id: (await client.next()).headers.ack })
    expect(await client.drain()).toEqual([])
  })

  it('include /queue/ when no prefix is a queue', async () => {
    const client = await (await startServer({ queuePrefixes: [] })).connect()
    for (const id of ['one', 'two']) await client.subscribe('/queue/a', { id })
    await client.publish('/queue/a', 'hi')
    expect(await client.drainBodies()).toEqual(['hi', 'hi'])
  })

  it('follow configured prefixes', async () => {
    const options = {
      appPrefix: '/',
      brokerPrefixes: ['/events', '/jobs/'],
      queuePrefixes: ['/jobs'],
      userPrefix: '/me',
    }
    const { app, connect } = await startServer({ ...options, authenticate: byLogin }, (app) =>
      app.stomp.message('/hello', { to: '*:/events/a' }, () => 'event'),
    )
    await app.stomp.sendTo('/jobs/a', 'job')
    const client = await connect({ login: 'ann' })
    for (const destination of ['/jobs/a', '/events/a', '/me/inbox']) await client.subscribe(destination)
    await client.publish('/hello')
    await app.stomp.sendToUser('ann', '/inbox', 'private')
    expect(await client.drainBodies()).toEqual(['job', 'event', 'private'])
  })
})

describe('user destinations', () => {
  it('refuse a SEND from a client unless allowSendToUser is set', async () => {
    const send = frame('SEND', { destination: '/user/a%2Fb/queue/x' }, 'hi')
    const closed = await (await startServer()).connect()
    closed.socket.send(send)
    await closed.refusal('PGL_STOMP_FORBIDDEN')

    const { connect } = await startServer({ allowSendToUser: true, authenticate: byLogin })
    const [sender, receiver] = [await connect(), await connect({ login: 'a/b' })]
    await receiver.subscribe('/user/queue/x')
    sender.socket.send(send)
    expect(await receiver.next()).toMatchObject({ body: 'hi', headers: { destination: '/user/queue/x' } })
  })

  it('let sendToSession reach a plain subscription of that session alone', async () => {
    const { app, connect } = await startServer()
    const [one, other] = [await connect(), await connect()]
    for (const client of [one, other]) await client.subscribe('/topic/a')
    await app.stomp.sendToSession(app.stomp.sessions()[0], '/topic/a', 'hi')
    expect([await one.drainBodies(), await other.drainBodies()]).toEqual([['hi'], []])
  })
})

describe('sending', () => {
  const circular = { self: {} }
  circular.self = circular

  it.each([
    ['an unknown prefix', (stomp) => stomp.sendTo('/topics/a', 1), 'BAD_DESTINATION'],
    ['a line break', (stomp) => stomp.sendTo('/topic/a\nack:1', 1), 'BAD_DESTINATION'],
    ['a user destination with no name', (stomp) => stomp.sendTo('/user/queue/x', 1), 'BAD_DESTINATION'],
    ['no user', (stomp) => stomp.sendToUser(undefined, '/queue/x', 1), 'BAD_MESSAGE'],
    ['no session', (stomp) => stomp.sendToSession(undefined, '/queue/x', 1), 'BAD_MESSAGE'],
    ['NUL in a header', (stomp) => stomp.sendTo('/topic/a', 1, { headers: { a: '\0' } }), 'BAD_MESSAGE'],
    ['a circular payload', (stomp) => stomp.sendTo('/topic/a', circular), 'BAD_MESSAGE'],
    ['headers in place of options', (stomp) => stomp.sendTo('/topic/a', 1, { colour: 'red' }), 'UNKNOWN_OPTION'],
  ])('rejects %s', async (_name, send, code) => {
    const { app } = await startServer()
    await expect(send(app.stomp)).rejects.toMatchObject({ code: `PGL_STOMP_${code}` })
  })
})
