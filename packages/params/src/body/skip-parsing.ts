import type { FastifyRequest } from 'fastify'

const BODY_METHODS = new Set<string | undefined>(['POST', 'PUT', 'PATCH'])

let disguised: { headers: object | undefined } | undefined
let ownHeaders: object | undefined

/** Headers that say there is no body. They show once: reading them brings the real ones back. */
const NO_BODY = {
  'content-length': undefined,
  'transfer-encoding': undefined,
  get 'content-type'(): undefined {
    dropDisguise()
    return undefined
  },
}

function dropDisguise(): void {
  if (disguised !== undefined) disguised.headers = ownHeaders
  disguised = undefined
  ownHeaders = undefined
}

/**
 * Ends the last `preParsing` hook so that Fastify leaves `request.body` as it is.
 *
 * Content type parsers belong to a scope, not a route: adding ours would change what the scope's other routes accept,
 * and clash with the application's. So an action reads its body in a hook, and Fastify's one look at the headers, which
 * follows within `done`, is shown a request without a body.
 */
export function skipParsing(request: FastifyRequest, done: () => void): void {
  const { headers, raw } = request
  // Replacing Node's headers is much faster than setting Fastify's, which are merged in at every read. But HTTP/2 does
  // not allow it, and for a method declared to have no body Fastify would not look, leaving a hook with no headers.
  const canReplace = headers === raw.headers && raw.httpVersionMajor === 1 && BODY_METHODS.has(raw.method)
  disguised = canReplace ? raw : request
  ownHeaders = disguised === request && headers === raw.headers ? undefined : headers
  disguised.headers = NO_BODY
  try {
    done()
  } finally {
    dropDisguise()
  }
}
