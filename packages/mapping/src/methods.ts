import { BadOption } from './errors.js'

export type HttpVerb = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'DELETE' | 'PATCH' | 'OPTIONS' | 'TRACE' | 'QUERY'

/**
 * What a mapping answers: a verb; `'HTTP'`, every verb; `'MESSAGE'`, STOMP messages; `'ALL'`, both; or `'WEBSOCKET'`,
 * a raw socket. A verb added with `addHttpMethod` works too.
 */
export type MappingMethod = HttpVerb | 'HTTP' | 'MESSAGE' | 'ALL' | 'WEBSOCKET' | (string & {})

/** The transports of a mapping. */
export interface Methods {
  /** As written, in upper case. */
  readonly names: readonly string[]
  readonly verbs: readonly string[]
  /** HEAD is among the verbs only because GET is. */
  readonly impliesHead: boolean
  readonly message: boolean
  readonly webSocket: boolean
}

const BODYLESS_VERBS = ['GET', 'HEAD', 'TRACE']
const TRANSPORTS = ['HTTP', 'MESSAGE', 'ALL', 'WEBSOCKET']

export function takesBody(verb: string): boolean {
  return !BODYLESS_VERBS.includes(verb)
}

/** Reads the `method` option. `available` is what "every verb" stands for, out of the `supported` ones. */
export function readMethods(
  place: string,
  method: unknown,
  supported: readonly string[],
  available: readonly string[],
): Methods {
  const names = [...new Set([method].flat().map((name) => String(name).toUpperCase()))]
  const unknown = names.find((name) => !supported.includes(name) && !TRANSPORTS.includes(name))
  if (names.length === 0 || unknown !== undefined) {
    const known = [...supported, ...TRANSPORTS].join(', ')
    const note = unknown === 'SOCKET' ? ' (raw TCP sockets are not supported)' : ''
    throw new BadOption(place, 'method', `takes ${known}, not ${unknown ?? 'an empty list'}${note}`)
  }
  if (names.includes('WEBSOCKET')) {
    if (names.length > 1) throw new BadOption(place, 'method', 'takes WEBSOCKET only alone: its handler gets a socket')
    return { names, verbs: ['GET'], impliesHead: false, message: false, webSocket: true }
  }
  const takesEvery = names.includes('HTTP') || names.includes('ALL')
  const verbs = supported.filter((verb) => names.includes(verb) || (takesEvery && available.includes(verb)))
  const impliesHead = verbs.includes('GET') && !names.includes('HEAD')
  if (impliesHead && !verbs.includes('HEAD')) verbs.push('HEAD')
  return { names, verbs, impliesHead, message: names.includes('MESSAGE') || names.includes('ALL'), webSocket: false }
}
