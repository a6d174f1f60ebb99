import type { PathToken } from '@pergola/core'
import type { RouteOptions } from 'fastify'
import type { Declaration } from './declaration.js'
import { describeEnvelope } from './results/envelope.js'

const OPENAPI_BODY_VERBS = ['POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']

/** In a route's options: the set that collects the object which `onRoute` hooks get for it. */
export const kDocumentedRoutes: unique symbol = Symbol('pergola.mapping.documentedRoutes')

/** An `onRoute` hook. */
export function collectDocumentedRoute(route: RouteOptions): void {
  const routes = (route as { [kDocumentedRoutes]?: Set<RouteOptions> })[kDocumentedRoutes]
  routes?.add(route)
}

/**
 * Makes a route's options describe the mapping rather than the URL that catches it. Fastify is done with the object by
 * now, and @fastify/swagger reads it later. A `swaggerTransform` would have switched the application's own off.
 */
export function correctDocumentation(
  route: RouteOptions,
  { pattern, methods }: Declaration,
  isEnveloped: boolean,
): void {
  // "Every method" includes some that would make an OpenAPI 3.0 document invalid, such as QUERY.
  if (Array.isArray(route.method)) {
    route.method = route.method.filter((verb) => OPENAPI_BODY_VERBS.includes(verb) || methods.names.includes(verb))
  }
  const names: string[] = []
  const url = pattern.tokens.map((token, index) => documentToken(token, index, names)).join('')
  // A route with only `:name` parameters is right as it is.
  if (url.replace(/\{(\w+)\}/g, ':$1') !== route.url) route.url = url

  const schema = (route.schema ?? {}) as { params?: ObjectSchema; response?: object }
  const wildcards = names.filter((name) => !pattern.variables.includes(name))
  if (wildcards.length > 0 && schema.params?.properties !== undefined) {
    const added = Object.fromEntries(wildcards.map((name) => [name, { type: 'string' }]))
    replaceInSchema(route, 'params', { ...schema.params, properties: { ...schema.params.properties, ...added } })
  }
  if (isEnveloped && schema.response !== undefined)
    replaceInSchema(route, 'response', envelopResponses(schema.response))
}

/** Fastify keeps the old schema. Its other parts may be getters that are costly to run, so they are not read. */
function replaceInSchema(route: RouteOptions, part: string, value: object): void {
  const replacement = { value, enumerable: true, writable: true, configurable: true }
  route.schema = Object.defineProperties({}, { ...Object.getOwnPropertyDescriptors(route.schema), [part]: replacement })
}

interface ObjectSchema {
  properties?: object
}

function documentToken(token: PathToken, index: number, names: string[]): string {
  // @fastify/swagger reads `:` and `(` as the router would.
  if ('text' in token) {
    const isDropped = token.kind === 'optional' && token.text === '/' && index > 0
    return isDropped ? '' : token.text.replaceAll(':', '::').replace(/[({})]/g, escapeCharacter)
  }
  let name = token.kind === 'variable' ? token.name : 'wildcard'
  for (let count = 2; token.kind === 'wildcard' && names.includes(name); count++) name = `wildcard${count}`
  names.push(name)
  return `{${name}}`
}

function escapeCharacter(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase()}`
}

interface ResponseSchema {
  description?: string
  headers?: object
  content?: Record<string, { schema: object }>
}

function envelopResponses(responses: object): object {
  const entries = Object.entries(responses as Record<string, ResponseSchema>).map(([status, schema]) => {
    if (!status.startsWith('2') || status === '204') return [status, schema]
    const { description, headers, content, ...data } = schema
    const around = { ...(description && { description }), ...(headers && { headers }) }
    if (content === undefined) return [status, { ...around, ...describeEnvelope(data) }]
    const byType = Object.entries(content).map(([type, media]) => [
      type,
      type.includes('json') ? { ...media, schema: describeEnvelope(media.schema) } : media,
    ])
    return [status, { ...schema, content: Object.fromEntries(byType) }]
  })
  return Object.fromEntries(entries)
}
