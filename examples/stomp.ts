import stomp from '@pergola/stomp'
import { Client } from '@stomp/stompjs'
import Fastify from 'fastify'
import WebSocket from 'ws'

const app = Fastify()
await app.register(stomp, { authenticate: ({ headers }) => headers.login })

app.stomp.message('/app/chat/{room}', { to: '*:/topic/chat/${room}' }, ({ body, session }) => ({
  from: session.user,
  text: body,
}))

const address = await app.listen({ host: '127.0.0.1', port: 0 })

// In a browser, `brokerURL` does instead of `webSocketFactory`.
const client: Client = new Client({
  webSocketFactory: () => new WebSocket(`${address.replace('http', 'ws')}/ws`),
  connectHeaders: { login: 'guest' },
  onConnect() {
    client.subscribe('/topic/chat/*', async ({ headers, body }) => {
      console.log(headers.destination, body)
      await client.deactivate()
      await app.close()
    })
    client.publish({ destination: '/app/chat/garden', body: 'hello' })
  },
})
client.activate()
