import { describe, expect, it } from 'vitest'
import { stopProcess } from '../../../test/support/processes.js'
import { startNodeProcess } from './support/engines.js'
import { connect, openSocket } from './support/raw-client.js'
import { byLogin, gate, startServer } from './support/server.js'

describe('sessions', () => {
  it('are listed, counted and announced', async () => {
    const events = []
    const { app, connect } = await startServer({
      authenticate: byLogin,
      onConnect: ({ session, headers }) => events.push(`connect ${session.user} ${headers.host}`),
      onSubscribe: ({ id, destination }) => events.push(`subscribe ${id} ${destination}`),
      onUnsubscribe: ({ id }) => events.push(`unsubscribe ${id}`),
    })
    const [ann] = [await connect({ login: 'ann' }), await connect({ login: 'ann' }), await connect()]
    for (const id of ['a', 'b']) await ann.subscribe('/topic/a', { id })
    await ann.request('UNSUBSCRIBE', { id: 'b' })
    await ann.publish('/topic/a')
    expect(events.slice(1)).toEqual([
      'connect ann test',
      'connect undefined test',
      'subscribe a /topic/a',
      'subscribe b /topic/a',
      'unsubscribe b',
    ])
    expect([app.stomp.users(), app.stomp.sessions().length, app.stomp.sessions('bob')]).toEqual([['ann'], 3, []])
    expect(app.stomp.sessions('ann').map((session) => session.subscriptions())).toEqual([
      [{ id: 'a', destination: '/topic/a' }],
      [],
    ])
    expect(app.stomp.stats()).toEqual({
      connections: 3,
      sessions: 3,
      users: 1,
      subscriptions: 1,
      framesReceived: 7,
      messagesDelivered: 1,
      brokerConnected: true,
    })
  })

  it.each([
    ['disconnect', (client) => client.send('DISCONNECT')],
    ['socket-closed', (client) => client.socket.terminate()],
    ['error', (client) => client.send('FLY')],
    ['closed', (_client, app) => app.stomp.sessions()[0].close()],
    ['shutdown', (_client, app) => app.close()],
  ])('end exactly once: %s', async (reason, end) => {
    const reasons = []
    const onDisconnect = (event) => {
      reasons.push(event.reason)
      event.session.close()
    }
    const { app, connect } = await startServer({ authenticate: byLogin, onDisconnect })
    const client = await connect({ login: 'ann' })
    await client.subscribe('/topic/*')
    await end(client, app)
    await expect.poll(() => app.stomp.stats()).toMatchObject({ connections: 0, sessions: 0, users: 0 })
    await app.close()
    expect(reasons).toEqual([reason])
  })

  it('get what was sent before session.close, and its reason cut to fit', async () => {
    const { app, connect } = await startServer()
    const client = await connect()
    await client.subscribe('/topic/a')
    app.stomp.sendTo('/topic/a', 'last')
    app.stomp.sessions()[0].close('é'.repeat(100))
    expect([await client.bodies(1), await client.closed]).toEqual([['last'], { code: 1000, reason: 'é'.repeat(61) }])
  })

  it('outlive listeners that fail', async () => {
    const fail = () => {
      throw new Error('listener')
    }
    const { connect, logs } = await startServer({ onConnect: fail, onSubscribe: async () => fail(), onError: fail })
    const client = await connect()
    await client.subscribe('/user/app/errors')
    await client.publish('/app/none')
    expect(logs.filter(({ err }) => err?.message === 'listener')).toHaveLength(3)
  })

  it('run the frames that a client sent before it left', async () => {
    const [slow, seen] = [gate(), []]
    const { connect } = await startServer({ closeTimeout: 30_000, onDisconnect: () => seen.push('gone') }, (app) =>
      app.stomp.message('/app/a', ({ body }) => slow.opened.then(() => void seen.push(body))),
    )
    const client = await connect()
    for (const body of ['one', 'two']) client.send('SEND', { destination: '/app/a' }, body)
    client.socket.close()
    await client.closed
    slow.open()
    await expect.poll(() => seen).toEqual(['one', 'two', 'gone'])
  })

  it('end and give back their messages although a handler hangs', async () => {
    const { connect } = await startServer({ closeTimeout: 50 }, (app) =>
      app.stomp.message('/app/a', () => gate().opened),
    )
    const [first, second] = [await connect(), await connect()]
    await first.subscribe('/queue/a', { ack: 'client' })
    await first.publish('/queue/a', 'job')
    await second.subscribe('/queue/a')
    first.send('SEND', { destination: '/app/a' })
    first.socket.close()
    expect(await second.bodies(1)).toEqual(['job'])
  })
})

describe('app.close', () => {
  it('lets running handlers and listeners finish, and closes with 1001', async () => {
    const [started, finish, gone] = [gate(), gate(), []]
    const onDisconnect = () => new Promise((resolve) => setTimeout(resolve, 20)).then(() => gone.push(true))
    const { app, url, connect } = await startServer({ onDisconnect }, (app) =>
      app.stomp.message('/app/a', { to: '*:/topic/a' }, () => {
        started.open()
        return finish.opened
      }),
    )
    const [watcher, sender, unconnected] = [await connect(), await connect(), await openSocket(url)]
    await watcher.subscribe('/topic/a')
    sender.send('SEND', { destination: '/app/a' })
    await started.opened
    setTimeout(finish.open, 50, 'finished')
    await app.close()
    expect([await watcher.bodies(1), gone.length]).toEqual([['finished'], 2])
    for (const client of [watcher, sender, unconnected]) expect((await client.closed).code).toBe(1001)
  })

  it('does not wait for ever for a handler, or for a client that does not answer', async () => {
    const started = gate()
    const { app, connect } = await startServer({ closeTimeout: 50 }, (app) =>
      app.stomp.message('/app/a', () => new Promise(started.open)),
    )
    const client = await connect()
    client.send('SEND', { destination: '/app/a' })
    client.socket.pause()
    await started.opened
    await app.close()
    expect(app.stomp.stats().connections).toBe(0)
  })

  it('leaves nothing that keeps the process alive', async () => {
    const { child, url } = await startNodeProcess()
    const client = await connect(url, { 'heart-beat': '1000,1000' })
    await stopProcess(child, 'SIGTERM')
    expect([child.exitCode, (await client.closed).code]).toEqual([0, 1001])
  })
})
