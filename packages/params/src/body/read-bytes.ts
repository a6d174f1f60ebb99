import { AsyncResource } from 'node:async_hooks'
import { IncomingMessage } from 'node:http'
import { setImmediate } from 'node:timers'
import { errorCodes } from 'fastify'
import { IncompleteBody } from '../errors.js'
import { GrowingBuffer, NO_BYTES } from './growing-buffer.js'
import { asClientError, type Payload } from './raw-body.js'

type OnBytes = (error: Error | null, bytes: Buffer) => void

/**
 * Reads a whole body, with the checks and errors of Fastify's own parsers. `done` runs in the caller's async context.
 *
 * A small body mostly comes in the packet of its headers, but Node hands it over later. Waiting until the event loop
 * has read its sockets lets it be taken in one piece, with no listeners. A busy server then also parses all its requests
 * first and answers them afterwards, which keeps the code for each in the processor's caches.
 */
export function readBytes(payload: Payload, declaredLength: number, limit: number, done: OnBytes): void {
  if (payload.destroyed) done(new IncompleteBody(), NO_BYTES)
  else if (declaredLength > limit) done(new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE(), NO_BYTES)
  else if (canWait(payload, declaredLength)) setImmediate(takeOrGather, payload, declaredLength, limit, done)
  else takeOrGather(payload, declaredLength, limit, done)
}

/** Whether the body is still to come, fits the stream's buffer, and has no other reader who would empty that. */
function canWait(payload: Payload, declaredLength: number): boolean {
  if (!(payload instanceof IncomingMessage) || payload.complete) return false
  return declaredLength < payload.readableHighWaterMark && payload.readableFlowing === null
}

function isBuffered(payload: Payload, declaredLength: number): boolean {
  if (!(payload instanceof IncomingMessage) || !payload.complete) return false
  return payload.readableLength === declaredLength && payload.readableEncoding === null
}

function takeOrGather(payload: Payload, declaredLength: number, limit: number, done: OnBytes): void {
  if (isBuffered(payload, declaredLength)) done(null, payload.read() ?? NO_BYTES)
  else if (payload.destroyed || payload.readableEnded) done(new IncompleteBody(), NO_BYTES)
  else gather(payload, declaredLength, limit, done)
}

function gather(payload: Payload, declaredLength: number, limit: number, done: OnBytes): void {
  // A stream's events run in the socket's async context, not in the one that earlier hooks have set.
  const context = new AsyncResource('pergola.body')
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
    context.runInAsyncScope(done, undefined, error, body.bytes())
  }
}
