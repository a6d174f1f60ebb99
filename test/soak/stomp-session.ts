import { once } from 'node:events'
import { Client, type StompHeaders } from '@stomp/stompjs'
import WebSocket from 'ws'

export interface StompSession {
  client: Client
  socket: WebSocket
  closed: Promise<unknown>
  /** Sends a frame with these headers, and waits for its receipt. */
  confirmed(send: (headers: StompHeaders) => unknown): Promise<unknown>
}

export async function openSession(origin: string, login: string): Promise<StompSession> {
  const socket = new WebSocket(`${origin.replace('http', 'ws')}/ws`, ['v12.stomp'])
  const closed = new Promise((resolve) => socket.once('close', resolve))
  const client = new Client({ webSocketFactory: () => socket, connectHeaders: { login }, reconnectDelay: 0 })
  const connected = new Promise((resolve) => {
    client.onConnect = resolve
  })
  client.activate()
  await Promise.all([once(socket, 'open'), connected])

  let receipts = 0
  const confirmed: StompSession['confirmed'] = (send) =>
    new Promise((resolve) => {
      const receipt = String(++receipts)
      client.watchForReceipt(receipt, resolve)
      send({ receipt })
    })
  return { client, socket, closed, confirmed }
}
