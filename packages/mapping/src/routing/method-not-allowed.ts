import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import { MethodNotAllowed } from '../errors.js'
import { findUngatedRoute, type Gate, type Gates, hasEmptyParameter } from './gates.js'
import type { Entry, MappingOwner } from './http-mapping.js'
import { prefixUrlOf, urlWithin } from './prefix.js'
import { requestPathOf } from './request-path.js'
import type { RouteTable } from './route-table.js'
import { anySegment } from './router-urls.js'
import type { RouterSettings } from './settings.js'

/**
 * Answers 405 from one catch-all route for each registration of the plugin, however many mappings it has. Its gate
 * opens only for a mapped path that no other route takes, so plain routes, CORS and the not-found handler are as before.
 */
export class MethodRefusals {
  readonly #below = new Set<MappingOwner>()
  readonly #atPrefix = new Set<MappingOwner>()
  readonly #table: RouteTable
  readonly #gates: Gates
  readonly #settings: RouterSettings

  constructor(table: RouteTable, gates: Gates, settings: RouterSettings) {
    this.#table = table
    this.#gates = gates
    this.#settings = settings
  }

  /** Makes sure that the methods which the entry does not take reach a 405 route. */
  cover({ mapping: { owner, methods }, segments }: Entry): void {
    if (methods.length >= owner.scope.supportedMethods.length) return
    const prefix = prefixUrlOf(owner.scope)
    if (!this.#below.has(owner)) {
      this.#below.add(owner)
      const urls = this.#gates.reserve((lane) =>
        lane === 0 ? [`${prefix}/*`] : [`${prefix}/${anySegment(lane)}`, `${prefix}/${anySegment(lane)}/*`],
      )
      for (const url of urls) this.#addRoute(owner, urlWithin(owner.scope, url) as string)
    }
    if (segments.length < prefix.split('/').length && !this.#atPrefix.has(owner)) {
      this.#atPrefix.add(owner)
      this.#addRoute(owner, '')
    }
  }

  /** Answers a request that no mapping takes: 405 if one has its path, else as the application answers 404. */
  refuse(request: FastifyRequest, reply: FastifyReply): void {
    const entries = this.#table.matching(requestPathOf(request.url, this.#settings))
    if (!lacksOnlyTheMethod(entries, request.method)) {
      reply.callNotFound()
      return
    }
    const allowed = allowedMethods(request.server, entries, request.url).join(', ')
    reply.header('allow', allowed).send(new MethodNotAllowed(request.method, allowed))
  }

  #addRoute(owner: MappingOwner, url: string): void {
    const gate: Gate = (request, path) => {
      const entries = this.#table.matching(path)
      if (entries[0]?.mapping.owner !== owner || !lacksOnlyTheMethod(entries, request.method)) return false
      return findUngatedRoute(owner.scope, request.method, request.url) === undefined
    }
    const refuse = (request: FastifyRequest, reply: FastifyReply): void => this.refuse(request, reply)
    const route: RouteOptions = {
      method: owner.scope.supportedMethods,
      url,
      constraints: this.#gates.constraintsFor('405', gate),
      schema: { hide: true } as object,
      // Before the body is read, since it may be one that no parser takes.
      onRequest: refuse,
      handler: refuse,
    }
    owner.finishRoute(route)
    owner.scope.route(route)
  }
}

function lacksOnlyTheMethod(entries: readonly Entry[], method: string): boolean {
  return entries.length > 0 && !entries.some(({ mapping }) => mapping.methods.includes(method))
}

function allowedMethods(app: FastifyInstance, entries: readonly Entry[], url: string): string[] {
  return app.supportedMethods.filter((method) => {
    if (entries.some(({ mapping }) => mapping.methods.includes(method))) return true
    // A plain route counts too, unless it is a catch-all such as that of CORS or of static files.
    const params = findUngatedRoute(app, method, url)
    return params !== undefined && !('*' in params) && !hasEmptyParameter(params)
  })
}
