import { type Readable, Transform } from 'node:stream'
import { errorCodes, type FastifyRequest } from 'fastify'
import { IncompleteBody } from '../errors.js'
import { GrowingBuffer, NO_BYTES } from './growing-buffer.js'

/** A body stream. One from a `preParsing` hook that decompresses also counts the bytes on the wire. */
export type Payload = Readable & { receivedEncodedLength?: number }

const rawBodies = new WeakMap<FastifyRequest, Buffer>()

export function keepRawBody(request: FastifyRequest, bytes: Buffer): void {
  rawBodies.set(request, bytes)
}

export function rawBodyOf(request: FastifyRequest): Buffer {
  // A QUERY request's body is always read by Fastify's own parsers.
  const parsed = typeof request.body === 'string' || Buffer.isBuffer(request.body) ? request.body : NO_BYTES
  return rawBodies.get(request) ?? Buffer.from(parsed)
}

/** Reads a whole body, with the checks and errors of Fastify's own parsers. */
export function readBytes(
  payload: Payload,
  declaredLength: number,
  limit: number,
  done: (error: Error | null, bytes: Buffer) => void,
): void {
  if (declaredLength > limit) {
    done(new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE(), NO_BYTES)
    return
  }
  const body = new GrowingBuffer()
  let finished = false
  payload.on('data', onData).on('end', onEnd).on('error', onError).resume()

  function onData(given: Buffer | string): void {
    const chunk = typeof given === 'string' ? Buffer.from(given) : given
    if (body.length + chunk.length > limit || (payload.receivedEncodedLength ?? 0) > limit) {
      payload.off('data', onData)
      finish(new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE())
    } else {
      body.append(chunk)
    }
  }

  function onEnd(): void {
    const isComplete = Number.isNaN(declaredLength) || (payload.receivedEncodedLength || body.length) === declaredLength
    finish(isComplete ? null : new errorCodes.FST_ERR_CTP_INVALID_CONTENT_LENGTH())
  }

  function onError(cause: Error): void {
    finish(asClientError(cause))
  }

  function finish(error: Error | null): void {
    if (finished) return
    finished = true
    done(error, body.bytes())
  }
}

/** The error of a body stream, with a status of its own or else 400. */
export function asClientError(cause: Error & { statusCode?: number }): Error {
  return (cause.statusCode ?? 0) >= 400 ? cause : new IncompleteBody({ cause })
}

/** The body as a stream that fails once it exceeds the limit. */
export function limitStream(payload: Readable, limit: number): Readable {
  let length = 0
  const limited = new Transform({
    transform(chunk: Buffer, _encoding, next) {
      length += chunk.length
      next(length > limit ? new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE() : null, chunk)
    },
  })
  // Not pipeline(), which would destroy the socket before the 413 is sent. The listener keeps an error from ending
  // the process before the handler reads; it still finds the stream failed.
  limited.on('error', () => payload.unpipe(limited).resume())
  payload.on('error', (error) => limited.destroy(error))
  return payload.pipe(limited)
}
