import type { BrokerMessage } from '../brokers/broker.js'
import { createHeaders } from '../protocol/frame.js'

/** Roughly what a kept message costs beyond its text, so that empty ones count too. */
const MESSAGE_OVERHEAD_BYTES = 512
const HEADER_OVERHEAD_BYTES = 64

/** V8 keeps a substring as a view of the whole, here a frame's headers. Slicing a joined string copies it first. */
export function detachText(text: string): string {
  return ` ${text}`.slice(1)
}

/** A copy for keeping, which holds on to nothing of the frame, or the larger read, that the message came in. */
export function detachMessage(message: BrokerMessage): BrokerMessage {
  const headers = createHeaders()
  for (const name in message.headers) headers[name] = detachText(message.headers[name] as string)
  const body = Buffer.allocUnsafeSlow(message.body.length)
  body.set(message.body)
  return { ...message, destination: detachText(message.destination), headers, body }
}

/** The memory that a detached message counts for. */
export function retainedBytes({ destination, headers, body }: BrokerMessage): number {
  let size = MESSAGE_OVERHEAD_BYTES + destination.length + body.length
  for (const name in headers) size += HEADER_OVERHEAD_BYTES + name.length + (headers[name] as string).length
  return size
}
