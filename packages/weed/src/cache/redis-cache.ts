import { loadOptionalPeer, refuseUnknownOptions } from '@pergola/core'
import { parseServerUrl } from '../drivers/server-identity.js'
import { BadOption } from '../errors.js'
import { checkOptionTypes, wholeNumberOption } from '../option-checks.js'
import { Cache, type CacheOptions } from './cache.js'
import { type RedisClient, RedisStore } from './redis-store.js'

export interface RedisCacheOptions extends CacheOptions {
  /** `redis://…` or `rediss://…`. Give this or `client`. */
  url?: string
  /** Your own ioredis client. It stays yours to close. */
  client?: object
  /** Starts every key, before the format's version. Default: `pergola:weed`. */
  prefix?: string
  /** Milliseconds to wait for Redis before asking the database. Default: 1,000. */
  timeout?: number
}

const FORMAT_VERSION = 'v1'

/** Keeps results in Redis, for every process that uses the same prefix. */
export class RedisCache extends Cache {
  /** @internal */
  readonly store: RedisStore

  constructor(options: RedisCacheOptions) {
    refuseUnknownOptions('WEED', 'RedisCache', options, ['defaultSeconds', 'url', 'client', 'prefix', 'timeout'])
    checkOptionTypes(options, { url: 'string', client: 'object', prefix: 'string' })
    super(options)
    const { url, client, prefix = 'pergola:weed' } = options
    if ((url === undefined) === (client === undefined)) {
      throw new BadOption('url', 'or the option "client" must be given, and not both')
    }
    if (client !== undefined && (!('status' in client) || (client as { isCluster?: boolean }).isCluster)) {
      throw new BadOption('client', 'must be an ioredis client, and not a Cluster')
    }
    const timeout = wholeNumberOption('timeout', options.timeout, 1000)
    const redis = url === undefined ? (client as RedisClient) : connect(url.trim())
    this.store = new RedisStore(redis, url !== undefined, `${prefix}:${FORMAT_VERSION}:`, timeout)
  }
}

function connect(url: string): RedisClient {
  if (!/^rediss?:$/.test(parseServerUrl(url).protocol))
    throw new BadOption('url', 'must start with redis:// or rediss://')
  type Ioredis = { default: new (url: string, options: object) => RedisClient }
  const { default: Redis } = loadOptionalPeer<Ioredis>('WEED', 'ioredis', 'RedisCache', import.meta.url)
  const client = new Redis(url, { maxRetriesPerRequest: 0 })
  // Each operation that fails is reported. Without a listener, ioredis would also print every attempt to reconnect.
  client.on('error', () => {})
  return client
}
