import type { FastifyReply, onErrorHookHandler, onSendHookHandler, RouteShorthandOptions } from 'fastify'

/** A JSON body to send for an error. */
export interface ErrorReply {
  body: unknown
  /** Default: `application/json`. */
  contentType?: string
}

/** Returns `undefined` to leave the error to the next renderer, or to Fastify. */
export type ErrorRenderer = (error: Error, reply: FastifyReply) => ErrorReply | undefined

const renderersByHook = new WeakMap<object, ErrorRenderer[]>()
const errorsByReply = new WeakMap<FastifyReply, Error>()

/**
 * Lets `renderer` supply a route's error body when, and only when, Fastify's default handler is what answered.
 *
 * The default handler drops every field but four, and a handler of our own would come before the application's.
 * So the error takes its usual way, and the body is swapped on the way out. The earliest renderer has the first say.
 */
export function addErrorRenderer(
  route: Pick<RouteShorthandOptions, 'onError' | 'onSend'>,
  renderer: ErrorRenderer,
): void {
  const onSend = [route.onSend ?? []].flat()
  const earlier = onSend.flatMap((hook) => renderersByHook.get(hook) ?? [])
  if (earlier.includes(renderer)) return
  if (earlier.length === 0) route.onError = [rememberError, route.onError ?? []].flat()
  // First in line, before hooks that compress or drop the payload.
  route.onSend = [createSwapHook([...earlier, renderer]), ...onSend.filter((hook) => !renderersByHook.has(hook))]
}

const rememberError: onErrorHookHandler = (_request, reply, error, done) => {
  errorsByReply.set(reply, error)
  done()
}

function createSwapHook(renderers: ErrorRenderer[]): onSendHookHandler {
  const hook: onSendHookHandler = (_request, reply, payload, done) => {
    const error = reply.statusCode < 400 ? undefined : errorsByReply.get(reply)
    if (error === undefined || !isDefaultBody(payload, error)) return done(null, payload)
    for (const render of renderers) {
      const rendered = render(error, reply)
      if (rendered === undefined) continue
      reply.removeHeader('content-length')
      reply.type(`${rendered.contentType ?? 'application/json'}; charset=utf-8`)
      return done(null, JSON.stringify(rendered.body, bigintAsText))
    }
    done(null, payload)
  }
  renderersByHook.set(hook, renderers)
  return hook
}

const DEFAULT_BODY_KEYS = ['statusCode', 'code', 'error', 'message']

function isDefaultBody(payload: unknown, error: Error): boolean {
  if (typeof payload !== 'string' || !payload.startsWith('{"statusCode":')) return false
  try {
    const body: Record<string, unknown> = JSON.parse(payload)
    const sameError = body.message === error.message && String(body.code) === String((error as { code?: unknown }).code)
    return sameError && 'error' in body && Object.keys(body).every((key) => DEFAULT_BODY_KEYS.includes(key))
  } catch {
    return false
  }
}

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : value
}
