import { addErrorRenderer } from '@pergola/core'
import type { FastifyInstance, RouteShorthandOptions } from 'fastify'
import { readDeclaration, type WrittenMapping } from './declaration.js'
import { compileHttpMapping } from './http-routes.js'
import { addMessageRoute } from './message-routes.js'
import type { MappingPluginOptions } from './plugin-options.js'
import { compileEnvelope } from './results/envelope.js'
import type { MappingOwner } from './routing/http-mapping.js'
import { type MappingRouter, routerOf } from './routing/router.js'

/** One registration of the plugin: its options, and the mappings of its scope and those below. */
export class Registration implements MappingOwner {
  readonly scope: FastifyInstance
  readonly options: Required<MappingPluginOptions>
  readonly #router: MappingRouter
  readonly #whenLoaded: (() => void)[] = []

  constructor(scope: FastifyInstance, options: Required<MappingPluginOptions>) {
    this.scope = scope
    this.options = options
    this.#router = routerOf(scope)
  }

  declare(scope: FastifyInstance, written: WrittenMapping): void {
    const declaration = readDeclaration(scope, written, this.options)
    if (declaration.methods.message) this.#whenLoaded.push(() => addMessageRoute(declaration))
    if (declaration.methods.verbs.length > 0) {
      const mapping = compileHttpMapping(declaration, this, this.options)
      this.#router.add(mapping)
      this.#whenLoaded.push(mapping.finish)
    }
  }

  /** Does what has to wait until every plugin has loaded, so that their order does not matter. */
  finishBoot(): void {
    for (const step of this.#whenLoaded.splice(0)) step()
  }

  finishRoute(route: RouteShorthandOptions): void {
    const envelope = compileEnvelope(this.options.envelope)
    if (envelope !== undefined) addErrorRenderer(route, envelope.renderError)
  }
}
