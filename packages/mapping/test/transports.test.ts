import { once } from 'node:events'
import websocket from '@fastify/websocket'
import { WebSocket } from '@pergola/mapping'
import { describe, expect, it, onTestFinished } from 'vitest'
import Client from 'ws'
import { actionOf, ask, coded, createApp } from './app.js'

async function connect(app, path: string) {
  const client = new Client(`${await app.listen({ host: '127.0.0.1', port: 0 })}${path}`)
  onTestFinished(() => client.terminate())
  await once(client, 'open')
  return client
}

describe("the method 'WEBSOCKET'", () => {
  it.each(['/echo/{room}', '/echo/{room}*'])('maps a raw socket at %s', async (pattern) => {
    class Echo {
      @WebSocket(pattern) echo(socket, request) {
        socket.on('message', (data) => socket.send(`${request.params.room}: ${data}`))
      }
    }
    const app = await createApp({ envelope: true })
    await app.register(websocket)
    app.controller(new Echo())
    const client = await connect(app, '/echo/hall')
    client.send('hi')
    expect(String(await once(client, 'message').then(([data]) => data))).toBe('hall: hi')
    expect([await ask(app, '/echo/hall'), await ask(app, 'POST /echo/hall')]).toEqual([404, 405])
  })

  it('runs hooks on the upgrade', async () => {
    const app = await createApp()
    await app.register(websocket)
    app.mapping('/ws', { method: 'WEBSOCKET', onRequest: async (_request, reply) => reply.code(401).send() }, () => {})
    await expect(connect(app, '/ws')).rejects.toThrow('401')
  })

  it('fails at boot without @fastify/websocket, or with an action', async () => {
    const app = await createApp()
    expect(() => app.mapping('/ws', { method: 'WEBSOCKET' }, () => {})).toThrow(
      coded('PGL_MAPPING_WEBSOCKET_MISSING', '/ws'),
    )
    expect(() =>
      app.mapping(
        '/ws',
        { method: 'WEBSOCKET' },
        actionOf(() => {}),
      ),
    ).toThrow(coded('PGL_MAPPING_BAD_TARGET'))
  })
})

describe.each(['MESSAGE', 'ALL'])("the method '%s'", (method) => {
  it('fails at boot without a STOMP endpoint', async () => {
    const app = await createApp()
    app.mapping('/app/a', { method }, () => {})
    await expect(app.ready()).rejects.toEqual(coded('PGL_CORE_PLUGIN_MISSING', `${method} /app/a`))
  })
})
