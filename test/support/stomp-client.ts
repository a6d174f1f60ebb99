import { Client } from '@stomp/stompjs'
import { onTestFinished } from 'vitest'
import WebSocket from 'ws'

/** A real @stomp/stompjs client, connected until the test ends. */
export async function connectStomp(httpUrl: string, { path = '/ws', connectHeaders = {}, upgradeHeaders = {} } = {}) {
  const url = new URL(path, httpUrl.replace(/^http/, 'ws'))
  const client = new Client({
    webSocketFactory: () => new WebSocket(url, ['v12.stomp'], { headers: upgradeHeaders }),
    connectHeaders,
    reconnectDelay: 0,
  })
  onTestFinished(() => client.deactivate({ force: true }))
  await new Promise((resolve, reject) => {
    client.onConnect = resolve
    client.onStompError = (frame) => reject(new Error(frame.headers.message))
    client.onWebSocketError = (event) => reject(event.error)
    client.activate()
  })

  let receipts = 0
  const confirmed = (act: (headers: { receipt: string }) => void) =>
    new Promise((resolve, reject) => {
      const receipt = `receipt-${++receipts}`
      client.watchForReceipt(receipt, resolve)
      client.onStompError = (frame) => reject(new Error(frame.headers.message))
      act({ receipt })
    })

  return {
    client,
    /** Gives the array into which the messages' JSON bodies will be pushed. */
    async subscribe(destination: string) {
      const received = []
      await confirmed((headers) =>
        client.subscribe(destination, ({ body }) => received.push(JSON.parse(body)), headers),
      )
      return received
    },
    send: (destination: string, payload: unknown) =>
      confirmed((headers) => client.publish({ destination, body: JSON.stringify(payload), headers })),
  }
}
