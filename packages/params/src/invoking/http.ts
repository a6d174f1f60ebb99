import { wasSendCalled, watchSend } from '@pergola/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { uploadStoreOf } from '../body/multipart.js'
import type { CompiledAction } from './compiled-action.js'

export type HttpInvoker = (request: FastifyRequest, reply: FastifyReply) => unknown

/** Fastify waits for ever on a handler that returns `undefined`, but sends an empty reply for a promise of it. */
const NOTHING = Promise.resolve()

const TEXT_BODY = /^\s*(?:application\/x-www-form-urlencoded|multipart\/form-data|text\/plain)\s*(?:;|$)/i

export function createHttpInvoker({ plan, run }: CompiledAction, takesReply: boolean): HttpInvoker {
  const hasContext = plan.provided.some(({ provider }) => provider.isContext)

  let invoke: HttpInvoker = (request, reply) => {
    const { body } = request
    return run(request, reply, body, body !== undefined && isTextBody(request.headers['content-type']))
  }
  if (hasContext || takesReply) invoke = noticingSend(invoke)
  if (hasContext || plan.hasFiles) invoke = holdingUploads(invoke)

  return (request, reply) => {
    const result = invoke(request, reply)
    return result === undefined && !reply.sent ? NOTHING : result
  }
}

function isTextBody(contentType: string | undefined): boolean {
  return contentType !== undefined && contentType !== 'application/json' && TEXT_BODY.test(contentType)
}

function noticingSend(invoke: HttpInvoker): HttpInvoker {
  return (request, reply) => {
    watchSend(reply)
    const result = invoke(request, reply)
    return result instanceof Promise ? result.then((value) => orReply(value, reply)) : orReply(result, reply)
  }
}

/** Given the reply, Fastify waits for it to end instead of sending another. */
function orReply(result: unknown, reply: FastifyReply): unknown {
  return result === undefined && wasSendCalled(reply) && !reply.sent ? reply : result
}

/** A client that has sent its files and left must not take them from under a running handler. */
function holdingUploads(invoke: HttpInvoker): HttpInvoker {
  return (request, reply) => {
    const result = invoke(request, reply)
    const store = result instanceof Promise ? uploadStoreOf(request) : undefined
    return store === undefined ? result : (result as Promise<unknown>).finally(store.hold())
  }
}
