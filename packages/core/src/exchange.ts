import type { FastifyRequest } from 'fastify'

/** A client's connection to a STOMP endpoint. */
export interface MessageSession {
  readonly id: string
  /** What `authenticate` returned; `undefined` is anonymous. */
  readonly user: string | undefined
  /** The HTTP request that was upgraded, with whatever the scope's hooks put on it. */
  readonly request: FastifyRequest
  /** The application's own state, kept until the session ends. */
  readonly attributes: Map<string, unknown>
  close(reason?: string): void
}

/** What a plain message handler receives. */
export interface InboundMessage<Body = unknown> {
  readonly destination: string
  /** The destination's `{variables}`. */
  readonly params: Readonly<Record<string, string>>
  readonly headers: Readonly<Record<string, string | undefined>>
  /** Decoded by content type: a JSON value, a string or a Buffer; `undefined` when empty. */
  readonly body: Body
  readonly session: MessageSession
}

/** A message on its way through guards, binding and validation. */
export interface MessageExchange extends InboundMessage {
  readonly transport: 'message'
  /** The frame's custom headers, which stand where a request has its query string. */
  readonly query: Readonly<Record<string, string | undefined>>
  readonly rawBody: Buffer
  /** Set by an action once bound, for `${name}` in a reply's destination. */
  args: Readonly<Record<string, unknown>> | undefined
}

/** One unit of input on either transport. Both kinds have `params`, `query`, `headers` and `body`. */
export type Exchange = FastifyRequest | MessageExchange

export function isMessageExchange(exchange: Exchange): exchange is MessageExchange {
  return (exchange as Partial<MessageExchange>).transport === 'message'
}

/** The request itself, or the upgrade request of a message's session. */
export function requestOf(exchange: Exchange): FastifyRequest {
  return isMessageExchange(exchange) ? exchange.session.request : exchange
}

/** A raw parameter by name: path, then body, then query, so that a query string never overrides a path variable. */
export function readParameter(exchange: Exchange, name: string): unknown {
  for (const source of [exchange.params, exchange.body, exchange.query]) {
    if (holdsParameters(source) && Object.hasOwn(source, name) && source[name] !== undefined) return source[name]
  }
  return undefined
}

function holdsParameters(source: unknown): source is Record<string, unknown> {
  if (typeof source !== 'object' || source === null) return false
  return !Array.isArray(source) && !ArrayBuffer.isView(source) && !(Symbol.asyncIterator in source)
}
