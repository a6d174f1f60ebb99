import type { FastifyRequest } from 'fastify'

/** How long a refused client may go on sending. */
const LINGER_MILLISECONDS = 5000

/**
 * Throws away the rest of a refused body, and cuts off a client that does not come to an end. Closing at once would
 * reset the connection, and a client that is still sending would often lose the answer (RFC 9112, section 9.6).
 */
export function discardBody({ raw }: FastifyRequest): void {
  // HTTP/2 resets the one stream by itself.
  if (raw.httpVersionMajor !== 1) return
  // Unpiped, so that a hook's decompression stops too.
  raw.unpipe().resume()
  if (raw.complete !== false || raw.destroyed) return
  const { socket } = raw
  const timer = setTimeout(() => socket.destroy(), LINGER_MILLISECONDS).unref()
  const stop = (): void => {
    clearTimeout(timer)
    socket.off('close', stop)
  }
  raw.once('end', stop)
  socket.once('close', stop)
}
