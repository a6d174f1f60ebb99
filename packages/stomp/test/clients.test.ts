import { Client } from '@stomp/stompjs'
import { describe, expect, it, onTestFinished } from 'vitest'
import webstomp from 'webstomp-client'
import WebSocket from 'ws'
import { byLogin, startServer } from './support/server.js'

const start = () =>
  startServer({ authenticate: byLogin, heartbeat: { outgoing: 50, incoming: 50 } }, (app) =>
    app.stomp.message('/app/chat/{room}', { to: ['*:/topic/chat/${room}', 'user:/queue/sent'] }, ({ body }) => body),
  )

describe.each([{}, { splitLargeFrames: true, maxWebSocketChunkSize: 7 }, { forceBinaryWSFrames: true }])(
  '@stomp/stompjs with %j',
  (config) => {
    async function connect(url) {
      const client = new Client({
        webSocketFactory: () => new WebSocket(url, ['v10.stomp', 'v11.stomp', 'v12.stomp']),
        connectHeaders: { login: 'ann' },
        reconnectDelay: 0,
        ...config,
      })
      onTestFinished(() => client.deactivate())
      await new Promise((resolve) => Object.assign(client, { onConnect: resolve }).activate())
      return client
    }

    it('chats through a handler', async () => {
      const client = await connect((await start()).url)
      const seen = []
      for (const destination of ['/topic/chat/*', '/user/queue/sent']) {
        client.subscribe(destination, ({ headers, body }) => seen.push([headers.destination, JSON.parse(body)]))
      }
      const message = { text: 'Café '.repeat(3000) }
      client.publish({ destination: '/app/chat/a:b', body: JSON.stringify(message) })
      await expect
        .poll(() => seen)
        .toEqual([
          ['/topic/chat/a:b', message],
          ['/user/queue/sent', message],
        ])
      expect(client.connectedVersion).toBe('1.2')
    })

    it('sends bytes and escaped headers in a transaction, and acknowledges them', async () => {
      const { app, url } = await start()
      const client = await connect(url)
      const seen = []
      const onMessage = (message) => {
        seen.push([[...message.binaryBody], message.headers.note])
        if (message.headers.redelivered) message.ack({ receipt: 'done' })
        else message.nack()
      }
      client.subscribe('/queue/a', onMessage, { ack: 'client-individual' })
      const transaction = client.begin()
      const headers = { transaction: transaction.id, note: 'a:b\nc\\' }
      client.publish({ destination: '/queue/a', binaryBody: Uint8Array.of(0, 255, 0), headers })
      transaction.commit()
      await new Promise((resolve) => client.watchForReceipt('done', resolve))
      expect(seen).toEqual([
        [[0, 255, 0], headers.note],
        [[0, 255, 0], headers.note],
      ])
      await client.deactivate()
      expect(app.stomp.sessions()).toEqual([])
    })
  },
)

describe.each([
  [['v12.stomp', 'v11.stomp', 'v10.stomp'], '1.2'],
  [['v11.stomp', 'v10.stomp'], '1.1'],
  [['v10.stomp'], '1.0'],
])('webstomp-client offering %j', (protocols, version) => {
  it(`chats and acknowledges in STOMP ${version}`, async () => {
    const { app, url, connect } = await start()
    const socket = new WebSocket(url, protocols)
    onTestFinished(() => socket.terminate())
    const client = webstomp.over(socket, { debug: false, heartbeat: false, protocols })
    await new Promise((resolve, reject) => client.connect({ login: 'ann' }, resolve, reject))
    expect(app.stomp.sessions()[0].version).toBe(version)

    const seen = []
    const onJob = (message) => {
      seen.push(message.body)
      if (message.body === 'one') message.ack()
    }
    client.subscribe('/topic/chat/a', ({ body }) => seen.push(body))
    client.subscribe('/queue/a', onJob, { ack: 'client', 'prefetch-count': 1 })
    client.send('/app/chat/a', JSON.stringify({ text: 'Café' }))
    for (const body of ['one', 'two']) client.send('/queue/a', body)
    await expect.poll(() => seen).toEqual(['{"text":"Café"}', 'one', 'two'])

    client.disconnect()
    const heir = await connect()
    await heir.subscribe('/queue/a')
    expect(await heir.bodies(1)).toEqual(['two'])
  })
})
