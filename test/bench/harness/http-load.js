import { once } from 'node:events'
import { connect } from 'node:net'
import { keepAwakeUntil, SLICE_MS, serverRate } from './rates.js'

/** What a Fastify contender returns. */
export async function serve(app) {
  await app.listen({ host: '127.0.0.1', port: 0 })
  return { port: () => app.server.address().port }
}

/**
 * Drives a server with one request at a time on each connection. Bare sockets keep the client cheaper than the
 * server. `refused` is a request that every contender must answer with 400, to show that it validates.
 */
export function httpLoad(request, refused, connections = 32) {
  return async (remote) => {
    const port = await remote.port()
    const bytes = encode(request)
    const sockets = await openSockets(port, connections)

    const send = ({ method, path, body }) =>
      fetch(`http://127.0.0.1:${port}${path}`, {
        method,
        body,
        headers: body ? { 'content-type': 'application/json' } : {},
      })
    const load = async () => {
      const end = performance.now() + SLICE_MS
      keepAwakeUntil(end)
      const counts = await Promise.all(sockets.map((socket) => repeat(socket, bytes, () => performance.now() < end)))
      return counts.reduce((a, b) => a + b)
    }
    return {
      answer: async () => ({
        body: await (await send(request)).json(),
        refusal: refused && (await send(refused)).status,
      }),
      sample: () => serverRate(remote, load),
      close() {
        for (const socket of sockets) socket.destroy()
      },
    }
  }
}

export async function openSockets(port, count) {
  const sockets = Array.from({ length: count }, () => connect({ host: '127.0.0.1', port, noDelay: true }))
  await Promise.all(sockets.map((socket) => once(socket, 'connect')))
  return sockets
}

export function encode({ method, path, body }) {
  const content = body ? `content-type: application/json\r\ncontent-length: ${Buffer.byteLength(body)}\r\n` : ''
  return Buffer.from(`${method} ${path} HTTP/1.1\r\nhost: 127.0.0.1\r\n${content}\r\n${body ?? ''}`)
}

// A small reply is written at once, so it arrives as one chunk; anything else fails the status check.
export function repeat(socket, bytes, goesOn) {
  return new Promise((resolve, reject) => {
    let replies = 0
    socket.on('data', function onReply(chunk) {
      if (chunk.latin1Slice(9, 12) !== '200') return reject(new Error(`Unexpected reply: ${chunk}`))
      replies++
      if (goesOn(replies)) return socket.write(bytes)
      socket.off('data', onReply)
      resolve(replies)
    })
    socket.write(bytes)
  })
}
