import type { FastifyInstance } from 'fastify'
import { requestPathOf } from './request-path.js'
import { nodeOf } from './router-urls.js'
import type { RouterSettings } from './settings.js'

/** The part of Node's request that routing reads. */
export interface RawRequest {
  readonly method: string
  readonly url: string
}

/** Whether a route takes a request that has reached its URL. If not, the router goes on to the next route. */
export type Gate = (request: RawRequest, path: string) => boolean

const CONSTRAINT = 'mapping'
/** The router holds 31 routes on one node. The others are left to the application. */
const MAX_GATES_PER_NODE = 24

/** Turns gates into Fastify route constraints. A request pays for a gate only when it reaches that gate's URL. */
export class Gates {
  readonly #gates = new Map<string, Gate>()
  readonly #countByNode = new Map<string, number>()
  readonly #app: FastifyInstance
  readonly #settings: RouterSettings

  constructor(app: FastifyInstance, settings: RouterSettings) {
    this.#app = app
    this.#settings = settings
  }

  /** The `constraints` of a route with this gate. `label` shows in `printRoutes`. */
  constraintsFor(label: string, gate: Gate): Record<string, string> {
    if (this.#gates.size === 0) this.#addStrategy()
    const id = `${label} #${this.#gates.size + 1}`
    this.#gates.set(id, gate)
    return { [CONSTRAINT]: id }
  }

  /** Takes room for one gate at the URLs of the first lane that has any. Later lanes must lead to other nodes. */
  reserve(urlsOfLane: (lane: number) => string[]): string[] {
    const countAt = (url: string): number => this.#countByNode.get(nodeOf(url)) ?? 0
    for (let lane = 0; ; lane++) {
      const urls = urlsOfLane(lane)
      if (urls.some((url) => countAt(url) >= MAX_GATES_PER_NODE)) continue
      for (const url of urls) this.#countByNode.set(nodeOf(url), countAt(url) + 1)
      return urls
    }
  }

  #addStrategy(): void {
    const strategy = {
      name: CONSTRAINT,
      // Runs for every request of the application, so it does no work.
      deriveConstraint: (request: RawRequest): RawRequest => request,
      storage: () => this.#createStore(),
    }
    // Fastify's types have a store hold handlers; the router really gives it one bit for each route of the node.
    this.#app.addConstraintStrategy(strategy as unknown as Parameters<FastifyInstance['addConstraintStrategy']>[0])
  }

  #createStore(): object {
    const bitsById = new Map<string, number>()
    return {
      set: (id: string, bits: number): void => {
        bitsById.set(id, bits)
      },
      get: (key: string | RawRequest): number | undefined => {
        if (typeof key === 'string') return bitsById.get(key)
        const path = requestPathOf(key.url, this.#settings)
        let open = 0
        for (const [id, bits] of bitsById) if (this.#gates.get(id)?.(key, path)) open |= bits
        return open
      },
    }
  }
}

export function isGated({ constraints }: { constraints?: object }): boolean {
  return constraints !== undefined && CONSTRAINT in constraints
}

/** The parameters of the route without constraints that the router would choose, if there is one. */
export function findUngatedRoute(
  app: FastifyInstance,
  method: string,
  url: string,
): Record<string, string | undefined> | undefined {
  const found = app.findRoute({ method, url }) as ReturnType<FastifyInstance['findRoute']> | null
  // An overlong parameter also gives a result, which has no query.
  return found?.searchParams === undefined ? undefined : found.params
}

/** Whether the router gave a `:name` no characters, which it allows and `{name}` does not. */
export function hasEmptyParameter(params: Record<string, string | undefined>): boolean {
  return Object.keys(params).some((name) => name !== '*' && params[name] === '')
}
