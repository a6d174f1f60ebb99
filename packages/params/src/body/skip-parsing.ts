import type { FastifyRequest } from 'fastify'

let disguised: FastifyRequest | undefined
let ownHeaders: FastifyRequest['headers'] | undefined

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
  if (disguised !== undefined) disguised.headers = ownHeaders as FastifyRequest['headers']
  disguised = undefined
  ownHeaders = undefined
}

/**
 * Ends the last `preParsing` hook so that Fastify leaves `request.body` as it is.
 *
 * Content type parsers belong to a scope, not a route: adding ours would change what the scope's other routes accept,
 * and clash with the application's. So an action reads its body in a hook, and Fastify's one look at the headers, which
 * follows within `done`, is shown a request without a body. No hook or handler sees the disguise.
 */
export function skipParsing(request: FastifyRequest, done: () => void): void {
  const { headers } = request
  ownHeaders = headers === request.raw.headers ? undefined : headers
  disguised = request
  request.headers = NO_BODY
  try {
    done()
  } finally {
    dropDisguise()
  }
}
