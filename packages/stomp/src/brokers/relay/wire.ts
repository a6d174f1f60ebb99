import { randomUUID } from 'node:crypto'
import { travellingHeaders } from '../../messages/content.js'
import type { Frame, FrameHeaders } from '../../protocol/frame.js'
import type { BrokerMessage } from '../broker.js'
import { decodeEnvelope, encodeEnvelope } from '../envelope.js'

/**
 * A message's own headers travel inside this one. RabbitMQ acts on many names, such as `reply-to`, `expiration` and
 * `user-id`, and a browser must not get to use them with the server's credentials.
 */
const ENVELOPE_HEADER = 'pergola-v1'
/** What fits in AMQP's property of that name. */
const PLAIN_CONTENT_TYPE = /^[ -~]{1,255}$/

export function headersForEngine(message: BrokerMessage): FrameHeaders {
  const contentType = message.headers['content-type'] ?? ''
  return {
    [ENVELOPE_HEADER]: encodeEnvelope(message),
    'content-type': PLAIN_CONTENT_TYPE.test(contentType) ? contentType : undefined,
  }
}

/** The message in a frame that a relay sent; `undefined` for a frame from another client of RabbitMQ. */
export function readOwnMessage({ headers, body }: Frame): BrokerMessage | undefined {
  const envelope = headers[ENVELOPE_HEADER]
  return envelope === undefined ? undefined : decodeEnvelope(envelope, body)
}

export function readForeignMessage({ headers, body }: Frame, destination: string): BrokerMessage {
  return { id: randomUUID(), destination, headers: travellingHeaders(headers), body }
}
