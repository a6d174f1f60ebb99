import type { IncomingHttpHeaders } from 'node:http'
import { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import { BodyAlreadyRead } from '../errors.js'

/** Hides the three headers that announce a body, until the first look at one of them or `end()`. */
interface Disguise {
  end(): void
}

/**
 * Ends the last `preParsing` hook so that Fastify leaves `request.body` as it is.
 *
 * Content type parsers belong to a scope, not a route: adding ours would change what the scope's other routes accept,
 * and clash with the application's. So an action reads its body in a hook, and Fastify's one look at the headers, which
 * follows within `done`, is shown a request without a body. Should a parser run all the same, it gets a coded error.
 */
export function skipParsing(request: FastifyRequest, done: (error: null, payload: Readable) => void): void {
  const { headers, raw } = request
  // Replacing Node's headers is much faster than setting Fastify's, which are merged in at every read. But HTTP/2 does
  // not allow it, and a proxy may not hide what is frozen.
  const canReplace = headers === raw.headers && raw.httpVersionMajor === 1 && Object.isExtensible(headers)
  const disguise: Disguise = canReplace ? new ReplacedHeaders(raw) : overrideHeaders(request, headers)
  try {
    done(null, SPENT_BODY)
  } finally {
    disguise.end()
  }
}

/** Puts a view in place of Node's headers. Every other read, and every write, reaches the real ones. */
class ReplacedHeaders implements Disguise, ProxyHandler<IncomingHttpHeaders> {
  readonly #raw: { headers: IncomingHttpHeaders }
  readonly #real: IncomingHttpHeaders
  readonly #view: IncomingHttpHeaders

  constructor(raw: { headers: IncomingHttpHeaders }) {
    this.#raw = raw
    this.#real = raw.headers
    this.#view = new Proxy(this.#real, this)
    raw.headers = this.#view
  }

  get(real: IncomingHttpHeaders, name: string): unknown {
    if (name !== 'content-type' && name !== 'content-length' && name !== 'transfer-encoding') return real[name]
    this.end()
    return undefined
  }

  end(): void {
    if (this.#raw.headers === this.#view) this.#raw.headers = this.#real
  }
}

function overrideHeaders(request: FastifyRequest, shown: IncomingHttpHeaders): Disguise {
  const real = request.raw.headers
  // Only what hooks have set goes back, since a copy of the rest would hide later changes to Node's headers.
  const added =
    shown === real ? undefined : Object.fromEntries(Object.entries(shown).filter(([name, text]) => text !== real[name]))
  let hasEnded = false
  const end = (): undefined => {
    if (!hasEnded) request.headers = added as IncomingHttpHeaders
    hasEnded = true
  }
  request.headers = {
    ...added,
    'content-length': undefined,
    'transfer-encoding': undefined,
    get 'content-type'() {
      return end()
    },
  }
  return { end }
}

/** Fails each reader, who would wait for ever on the drained request. It keeps no listener, so one serves all. */
const SPENT_BODY: Readable = Object.assign(new Readable({ read() {} }), {
  on(event: string, listener: (error: Error) => void): Readable {
    if (event === 'error') process.nextTick(listener, new BodyAlreadyRead())
    return SPENT_BODY
  },
})
