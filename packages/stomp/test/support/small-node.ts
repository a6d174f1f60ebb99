// A server with the default limits, for a process with a small heap.
import stomp from '@pergola/stomp'
import Fastify from 'fastify'

const never = new Promise<boolean>(() => {})
const app = Fastify()
await app.register(stomp, {
  authorize: ({ command, destination }) =>
    command === 'SUBSCRIBE' && destination === '/topic/undecided' ? never : true,
})
app.get('/held', () => {
  // Buffers are freed after the collection that finds them.
  globalThis.gc()
  globalThis.gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return { mebibytes: (heapUsed + arrayBuffers) / 2 ** 20, ...app.stomp.stats() }
})
process.send(await app.listen({ port: 0, host: '127.0.0.1' }))
