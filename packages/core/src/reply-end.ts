import type { Socket } from 'node:net'
import type { FastifyReply } from 'fastify'

const queuedBySocket = new WeakMap<Socket, Set<() => void>>()

/** Calls the listener once, when the reply has been sent or the client has left. */
export function whenReplyEnds({ raw, request }: FastifyReply, listener: () => void): void {
  const { socket } = request.raw
  if (raw.destroyed || socket?.destroyed) {
    listener()
  } else if (raw.socket !== null) {
    raw.once('close', listener)
  } else {
    // Node never closes a pipelined response that still waits for its turn on the socket.
    const queued = queuedOn(socket)
    const end = (): void => {
      if (queued.delete(end)) listener()
    }
    queued.add(end)
    raw.once('close', end)
  }
}

function queuedOn(socket: Socket): Set<() => void> {
  const known = queuedBySocket.get(socket)
  if (known !== undefined) return known
  const queued = new Set<() => void>()
  queuedBySocket.set(socket, queued)
  socket.once('close', () => {
    for (const end of queued) end()
  })
  return queued
}
