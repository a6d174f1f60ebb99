// A server process of its own, for tests that kill one.
import stomp from '@pergola/stomp'
import Fastify from 'fastify'
import { BROKERS } from './brokers.js'

const { ENGINE, ENGINE_URL, PREFIX } = process.env
const app = Fastify()
await app.register(stomp, {
  broker: ENGINE ? BROKERS[ENGINE](ENGINE_URL, PREFIX) : undefined,
  authenticate: ({ headers }) => headers.login,
})
const address = await app.listen({ port: 0, host: '127.0.0.1' })
process.once('SIGTERM', () => app.close())
// Without its channel, only what the plugin leaves behind could keep the process alive.
process.channel.unref()
process.send(`${address.replace('http', 'ws')}/ws`)
