import { once } from 'node:events'
import { createRequire } from 'node:module'
import { connect as connectTcp } from 'node:net'
import { text } from 'node:stream/consumers'
import websocket from '@fastify/websocket'
import stomp from '@pergola/stomp'
import { describe, expect, it } from 'vitest'
import { WebSocketServer } from 'ws'
import { connect, frame, openSocket } from './support/raw-client.js'
import { createApp, listen, startServer } from './support/server.js'

const OFFER = { protocols: ['v10.stomp', 'v12.stomp'] }
const warningsIn = (logs) => logs.filter(({ level }) => level >= 40)

async function expectWorking(url, scope) {
  const client = await connect(url, {}, OFFER)
  await client.subscribe('/topic/a')
  await scope.stomp.sendTo('/topic/a', url)
  expect([client.socket.protocol, await client.drainBodies()]).toEqual(['v12.stomp', [url]])
  return client
}

/** Sends raw HTTP, and gives all that comes back before the server closes. */
function exchange(url, request) {
  const socket = connectTcp(Number(new URL(url).port), '127.0.0.1')
  socket.write(request)
  return text(socket)
}

describe('plain routes', () => {
  it('get no hook, wrapper or request decorator', async () => {
    const handler = async (request) => ({ ws: 'ws' in request })
    const handlers = []
    const { app } = await startServer({}, (app) => {
      app.addHook('onRoute', (route) => void handlers.push(route.handler))
      app.post('/plain', handler)
    })
    expect((await app.inject({ method: 'POST', url: '/plain' })).json()).toEqual({ ws: false })
    expect([handlers, app.hasDecorator('websocketServer')]).toEqual([[handler], false])
  })

  it.each([
    ['/plain', '200'],
    ['/missing', '404'],
  ])('answer a WebSocket upgrade to %s, and close', async (path, status) => {
    const { url } = await startServer({}, (app) => app.get('/plain', async () => 'plain'))
    const answer = await exchange(
      url,
      `GET ${path} HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n`,
    )
    expect(answer).toContain(`HTTP/1.1 ${status}`)
  })

  it('get the body of a request that offers h2c, and keep its connection', async () => {
    const { url } = await startServer({}, (app) => app.post('/echo', async (request) => request.body))
    const post = (body, connection) =>
      `POST /echo HTTP/1.1\r\nHost: a\r\nConnection: ${connection}\r\nUpgrade: h2c\r\n` +
      `Content-Type: text/plain\r\nContent-Length: ${body.length}\r\n\r\n${body}`
    const answer = await exchange(url, post('first', 'Upgrade, HTTP2-Settings') + post('second', 'close'))
    expect(answer).toMatch(/^HTTP\/1.1 200.*firstHTTP\/1.1 200.*second$/s)
  })
})

describe('endpoints', () => {
  it('live apart in sibling and nested scopes', async () => {
    const { app, logs } = createApp()
    const scopes = { '': app }
    await app.register(stomp)
    for (const prefix of ['/a', '/b']) {
      const child = async (scope) => {
        await scope.register(stomp)
        scopes[prefix] = scope
      }
      app.register(child, { prefix })
    }
    const origin = await listen(app)
    const clients = []
    for (const [prefix, scope] of Object.entries(scopes))
      clients.push(await expectWorking(`${origin}${prefix}/ws`, scope))
    for (const client of clients) expect(await client.drain()).toEqual([])
    expect([warningsIn(logs), app.server.listenerCount('upgrade')]).toEqual([[], 1])
    await app.close()
    expect(app.server.listenerCount('upgrade')).toBe(0)
  })

  it('follow the prefix option, path parameters and rewriteUrl', async () => {
    const { app } = createApp({ rewriteUrl: (request) => request.url.replace('/old', '/api/ann') })
    await app.register(stomp, { prefix: '/api', path: '/:name/ws', authenticate: ({ request }) => request.params.name })
    const client = await expectWorking(`${await listen(app)}/old/ws`, app)
    expect(client.connected.headers['user-name']).toBe('ann')
  })

  it("leave another library's upgrades to it", async () => {
    const { app, url } = await startServer({ path: '/ws' })
    const other = new WebSocketServer({ noServer: true })
    app.server.on('upgrade', (request, socket, head) => {
      if (request.url === '/other') other.handleUpgrade(request, socket, head, (client) => client.close(4000))
    })
    expect((await (await openSocket(url.replace('/ws', '/other'))).closed).code).toBe(4000)
    await expectWorking(url, app)
  })
})

describe("the application's own @fastify/websocket", () => {
  function anotherCopy() {
    const require = createRequire(import.meta.url)
    delete require.cache[require.resolve('@fastify/websocket')]
    return require('@fastify/websocket')
  }
  const own = async (scope, options = {}, plugin = websocket) => {
    await scope.register(plugin, { options })
    scope.get('/echo', { websocket: true }, (socket) => socket.on('message', (data) => socket.send(data)))
  }
  const arrangements = {
    before: async (app, options) => {
      await own(app, options)
      await app.register(stomp)
    },
    after: async (app, options) => {
      await app.register(stomp)
      await own(app, options)
    },
    'after, from another copy of the package': async (app) => {
      await app.register(stomp)
      await own(app, {}, anotherCopy())
    },
    'in an earlier child scope': (app) => app.register(async (scope) => own(scope)).register(stomp),
    'in a later child scope': (app) => app.register(stomp).register(async (scope) => own(scope)),
  }

  it.each(Object.keys(arrangements))('works beside the endpoint when registered %s', async (name) => {
    const { app, logs } = createApp()
    await arrangements[name](app)
    const origin = await listen(app)
    const client = await expectWorking(`${origin}/ws`, app)
    const { socket } = await openSocket(`${origin}/echo`, OFFER)
    socket.send('echo')
    expect([socket.protocol, `${(await once(socket, 'message'))[0]}`]).toEqual(['v10.stomp', 'echo'])
    await app.close()
    expect([(await client.closed).code, warningsIn(logs)]).toEqual([1001, []])
  })

  it.each(['before', 'after'])('lends its options and injectWS when registered %s', async (name) => {
    const { app } = createApp()
    await arrangements[name](app, { perMessageDeflate: { threshold: 0 }, handleProtocols: () => 'v10.stomp' })
    const client = await expectWorking(`${await listen(app)}/ws`, app)
    expect([client.socket.extensions, app.websocketServer.clients.size]).toEqual(['permessage-deflate', 0])

    const injected = await app.injectWS('/ws')
    injected.send(frame('CONNECT'))
    expect(`${(await once(injected, 'message'))[0]}`).toMatch(/^CONNECTED/)
    injected.terminate()
  })
})
