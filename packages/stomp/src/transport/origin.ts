import type { FastifyRequest } from 'fastify'
import { Glob } from '../destinations/glob.js'
import { BadOption, OriginRefused } from '../errors.js'
import type { StompOptions } from '../options.js'

type OriginTest = (origin: string, request: FastifyRequest) => boolean | Promise<boolean>

/** A browser sends cookies with a handshake from any site, and CORS does not apply to WebSockets. */
export function createOriginHook(allowed: StompOptions['allowedOrigins']): (request: FastifyRequest) => Promise<void> {
  const isAllowed = typeof allowed === 'function' ? allowed : compileOrigins([allowed ?? []].flat())
  return async function refuseForeignOrigin(request) {
    // Version 8 of the handshake, which `ws` accepts, has another name for the header.
    const origin = request.headers.origin ?? request.headers['sec-websocket-origin']?.toString()
    if (origin === undefined || isOwnOrigin(origin, request)) return
    if ((await isAllowed(origin, request)) !== true) throw new OriginRefused()
  }
}

/** The scheme is not compared: behind a proxy that ends TLS, the server does not know its own. */
function isOwnOrigin(origin: string, request: FastifyRequest): boolean {
  if (!URL.canParse(origin)) return false
  const { protocol, host } = new URL(origin)
  const own = `${protocol}//${request.host}`
  return host !== '' && URL.canParse(own) && new URL(own).host === host
}

const ORIGIN = /^(?:null|[a-z][a-z\d+.-]*:\/\/[^/?#\s]*)$/
const DEFAULT_PORT = /(?<=^http:.*):80$|(?<=^https:.*):443$/

function compileOrigins(origins: readonly unknown[]): OriginTest {
  if (origins.includes('*')) return () => true
  const globs = origins.map((given) => {
    const text = typeof given === 'string' ? given.trim().toLowerCase() : ''
    const origin = text.replace(/(?<!\/)\/$/, '').replace(DEFAULT_PORT, '')
    if (!ORIGIN.test(origin)) throw new BadOption('allowedOrigins', 'origins such as https://example.com, or *')
    return new Glob(origin)
  })
  return (origin) => globs.some((glob) => glob.matches(origin.toLowerCase()))
}
