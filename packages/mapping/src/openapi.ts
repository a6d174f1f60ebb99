import type { PathPattern, PathToken } from '@pergola/core'
import type { RouteOptions } from 'fastify'
import { describeEnvelope } from './results/envelope.js'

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
export function correctDocumentation(route: RouteOptions, pattern: PathPattern, isEnveloped: boolean): void {
  const names: string[] = []
  const url = pattern.tokens.map((token, index) => documentToken(token, index, names)).join('')
  // A route with only `:name` parameters is right as it is.
  if (url.replace(/\{(\w+)\}/g, ':$1') !== route.url) route.url = url

  const { params, response } = (route.schema ?? {}) as { params?: ObjectSchema; response?: object }
  const missing = names.filter((name) => params?.properties !== undefined && !Object.hasOwn(params.properties, name))
  if (params !== undefined && missing.length > 0) {
    const added = Object.fromEntries(missing.map((name) => [name, { type: 'string' }]))
    route.schema = { ...route.schema, params: { ...params, properties: { ...params.properties, ...added } } }
  }
  if (isEnveloped && response !== undefined) route.schema = { ...route.schema, response: envelopResponses(response) }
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
