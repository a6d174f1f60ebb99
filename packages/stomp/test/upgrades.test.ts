import { once } from 'node:events'
import { connect as connectTcp } from 'node:net'
import { text } from 'node:stream/consumers'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { describe, expect, it, onTestFinished } from 'vitest'
import { gate, startServer } from './support/server.js'

const head = (line, ...headers) => `${[`${line} HTTP/1.1`, 'Host: test', ...headers].join('\r\n')}\r\n\r\n`

async function open(declare) {
  const { app, connect } = await startServer({}, declare)
  const socket = connectTcp(app.server.address().port, '127.0.0.1').on('error', () => {})
  onTestFinished(() => void socket.destroy())
  await once(socket, 'connect')
  return { app, connect, socket }
}

describe('an upgrade offer to a plain route', () => {
  it('is withdrawn once, and leaves the other Connection options as they are', async () => {
    const { socket } = await open((app) => app.get('/a', ({ headers }) => `<${headers.connection}>`))
    socket.write(head('GET /a', 'Upgrade: h2c', 'Connection: Upgrade, upupgradegrade, X-Upgrade-Note, close'))
    expect(await text(socket)).toContain('<upupgradegrade, X-Upgrade-Note, close>')
  })

  it('cannot turn its body into a request by having more headers than Node keeps', async () => {
    const reached = []
    const { socket } = await open((app) => app.all('/*', ({ url }) => String(reached.push(url))))
    const body = head('GET /hidden', 'Connection: close')
    const filler = Array(2100).fill('a:b')
    socket.write(
      head('POST /a', 'Upgrade: h2c', 'Connection: Upgrade', ...filler, `Content-Length: ${body.length}`) + body,
    )
    expect(await text(socket)).toMatch(/^HTTP\/1.1 431 /)
    expect(reached).toEqual([])
  })

  it('survives a reset while it waits behind another request', async () => {
    const slow = gate()
    const { app, connect, socket } = await open((app) => app.get('/slow', () => slow.opened))
    const offered = once(app.server, 'upgrade')
    socket.write(head('GET /slow') + head('GET /ws', 'Upgrade: websocket', 'Connection: Upgrade'))
    const [, serverSide] = await offered
    const closed = new Promise((resolve) => serverSide.on('close', resolve))
    socket.resetAndDestroy()
    slow.open('late')
    await closed
    expect((await connect()).connected.command).toBe('CONNECTED')
  })
})

describe('the response of an upgrade', () => {
  it('still closes with the socket for a hook that waits for that', async () => {
    const closed = gate()
    const { connect } = await startServer({}, (app) =>
      app.addHook('onRequest', async (_request, { raw }) => void raw.on('close', () => closed.open('closed'))),
    )
    const client = await connect()
    expect(await Promise.race([closed.opened, client.drain()])).toEqual([])
    client.socket.close()
    expect(await closed.opened).toBe('closed')
  })

  it('is otherwise let go, while the session lives on', async () => {
    let response: WeakRef<object>
    const { connect } = await startServer({}, (app) =>
      app.addHook('onRequest', async (_request, { raw }) => {
        response = new WeakRef(raw)
      }),
    )
    const client = await connect()
    setFlagsFromString('--expose-gc')
    runInNewContext('gc')()
    expect(response.deref()).toBeUndefined()
    expect(await client.drain()).toEqual([])
  })
})
