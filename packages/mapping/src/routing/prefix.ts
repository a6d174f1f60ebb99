import { compilePathPattern } from '@pergola/core'
import type { FastifyInstance } from 'fastify'
import { BadPrefix } from '../errors.js'
import { plainUrlOf } from './router-urls.js'
import { isPlain, segmentsOf } from './segments.js'

const PARAMETER = /::|:(\w+)(?:\([^/]*\))?/g

/** A Fastify prefix as a pattern: `/org/:org` is `/org/{org}`. */
export function patternOfPrefix(prefix: string): string {
  return prefix.replace(PARAMETER, (_text, name?: string) => (name === undefined ? ':' : `{${name}}`))
}

/** A scope's prefix as `plainUrlOf` writes it, without a trailing slash. */
export function prefixUrlOf(scope: FastifyInstance): string {
  const pattern = patternOfPrefix(scope.prefix).replace(/\/$/, '')
  if (pattern === '') return ''
  const segments = segmentsOf(compilePathPattern(pattern).tokens)
  if (!segments.every(isPlain)) throw new BadPrefix('A mapping', scope.prefix)
  return plainUrlOf(segments)
}

/** What to give `scope.route` so that it registers `url`; `undefined` when the URL is not under the scope's prefix. */
export function urlWithin(scope: FastifyInstance, url: string): string | undefined {
  const prefix = prefixUrlOf(scope)
  if (!url.startsWith(prefix)) return undefined
  const rest = url.slice(prefix.length)
  if (!scope.prefix.endsWith('/')) return rest
  return rest.startsWith('/') ? rest.slice(1) : undefined
}
