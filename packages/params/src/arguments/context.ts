import {
  type Exchange,
  isMessageExchange,
  kProvider,
  type MessageSession,
  type ProvidedArgument,
  readParameter,
  requestOf,
} from '@pergola/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { readCookie, readHeader } from '../binding/sources.js'
import type { Provider } from './provider.js'

/** The request or message that an action is handling. */
export type ActionContext = {
  /** For a message, the request that opened its session. */
  readonly request: FastifyRequest
  /** A parameter as it was sent, neither converted nor checked: path, body, query, headers, then cookies. */
  param(name: string): unknown
} & (
  | { readonly transport: 'http'; readonly reply: FastifyReply; readonly session: undefined }
  | { readonly transport: 'message'; readonly reply: undefined; readonly session: MessageSession }
)

/** The request, its reply or session, and every raw parameter. */
export function Context(): ProvidedArgument<ActionContext> {
  const provider: Provider<ActionContext> = {
    isContext: true,
    provide(exchange, _violations, reply) {
      const common = { request: requestOf(exchange), param: (name: string) => findParameter(exchange, name) }
      return isMessageExchange(exchange)
        ? { ...common, transport: 'message', reply: undefined, session: exchange.session }
        : { ...common, transport: 'http', reply: reply as FastifyReply, session: undefined }
    },
  }
  return { [kProvider]: provider }
}

function findParameter(exchange: Exchange, name: string): unknown {
  const value = readParameter(exchange, name)
  return value === undefined ? (readHeader(exchange, name.toLowerCase()) ?? readCookie(exchange, name)) : value
}
