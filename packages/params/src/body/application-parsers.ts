import type { FastifyInstance } from 'fastify'
import { FORM } from './form.js'

const FASTIFY_DEFAULTS = ['application/json', 'text/plain']

/** Makes the test of whether the application has a parser of its own for a media type. Call it while booting. */
export function findApplicationParsers(scope: FastifyInstance): (mediaType: string) => boolean {
  const known = new Map(FASTIFY_DEFAULTS.map((type) => [type, hasReplacedDefault(scope, type)]))
  known.set(FORM, scope.hasContentTypeParser(FORM))
  return (mediaType) => known.get(mediaType) ?? scope.hasContentTypeParser(mediaType)
}

/**
 * `hasContentTypeParser` cannot tell Fastify's default from a replacement, but `addContentTypeParser` can: it refuses
 * to replace a replacement. The invalid `parseAs` makes the call fail either way, so nothing is ever added.
 */
function hasReplacedDefault(scope: FastifyInstance, mediaType: string): boolean {
  try {
    scope.addContentTypeParser(mediaType, { parseAs: 'nothing' as 'string' }, () => undefined)
  } catch (error) {
    return (error as { code?: string }).code !== 'FST_ERR_CTP_INVALID_PARSE_TYPE'
  }
  return true
}
