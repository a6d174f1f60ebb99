import type { Socket } from 'node:net'
import type { FastifyInstance } from 'fastify'

const DEADLINE_MS = 10_000
const SWEEP_MS = 100

/** At SIGINT or SIGTERM, lets the running requests finish and then lets the process end. */
export function closeOnSignals(app: FastifyInstance): void {
  const sockets = new Set<Socket>()
  app.server.on('connection', (socket: Socket) => {
    if (!sockets.has(socket)) socket.once('close', () => sockets.delete(socket))
    sockets.add(socket)
  })

  // `app.close()` alone would wait for a keep-alive connection that falls idle later, and for one that a browser
  // has opened and never used.
  function closeIdleConnections(): void {
    app.server.closeIdleConnections()
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy()
  }

  function giveUp(): void {
    app.log.error(`The running requests did not finish in ${DEADLINE_MS} ms`)
    process.exit(1)
  }

  let closing: Promise<void> | undefined
  // Not `once`: npm passes on a signal that the shop has already had, and the second would kill it.
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => {
      if (closing !== undefined) return
      setInterval(closeIdleConnections, SWEEP_MS).unref()
      setTimeout(giveUp, DEADLINE_MS).unref()
      closing = app.close()
    })
  }
}
