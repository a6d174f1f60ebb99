import type { Cache } from './cache/cache.js'
import { Catalog } from './catalog/catalog.js'
import type { Driver, DriverSettings } from './drivers/driver.js'
import { adoptPool, openUrl } from './drivers/open-driver.js'
import { ConnectionLost } from './errors.js'
import { withoutValues } from './execution/failure.js'
import { Monitor, PROCESS_LOGGER } from './execution/monitor.js'
import { loadMappers, type Mappers } from './mappers/index.js'
import { type DbOptions, readSettings, type Settings } from './options.js'
import type { Session } from './session.js'
import { Syntax } from './sql/syntax.js'

/** Finds another database of the same Fastify scope by its name. */
export type DatabaseLookup = (name: string) => Session | undefined

/** Everything that belongs to one database. It keeps no URL, so printing it shows no password. */
export class Context {
  readonly name: string
  readonly settings: Settings
  readonly monitor: Monitor
  readonly syntax: Syntax
  readonly catalog = new Catalog()
  readonly caches: ReadonlyMap<string, Cache>
  readonly findSibling: DatabaseLookup
  readonly mappers: Mappers
  readonly #driver: Driver
  readonly #cachesInUse = new Set<Cache>()
  #closing: Promise<void> | undefined

  constructor(options: DbOptions, findSibling: DatabaseLookup = () => undefined) {
    this.settings = readSettings(options)
    this.name = options.name ?? 'default'
    this.monitor = new Monitor(this.name, options.logger ?? PROCESS_LOGGER, options.slowQueryMs)
    this.caches = new Map(Object.entries(options.caches ?? {}))
    this.findSibling = findSibling
    const settings: DriverSettings = {
      ...this.settings,
      driverOptions: options.driverOptions ?? {},
      onIdleError: (error) => this.monitor.report(new ConnectionLost({ cause: withoutValues(error, []) })),
    }
    this.#driver = options.pool === undefined ? openUrl(options.url ?? '', settings) : adoptPool(options.pool, settings)
    try {
      this.syntax = new Syntax(this.#driver.dialect, options)
      this.mappers = loadMappers(this, options)
    } catch (error) {
      void this.close()
      throw error
    }
    for (const cache of this.caches.values()) this.useCache(cache)
  }

  get driver(): Driver {
    return this.#driver
  }

  /** From now on, the cache's failures outside any query are reported here. */
  useCache(cache: Cache): void {
    if (this.#closing !== undefined || this.#cachesInUse.has(cache)) return
    this.#cachesInUse.add(cache)
    cache.reporters.add(this.monitor.report)
  }

  close(): Promise<void> {
    for (const cache of this.#cachesInUse) cache.reporters.delete(this.monitor.report)
    this.#closing ??= this.#driver.close()
    return this.#closing
  }
}
