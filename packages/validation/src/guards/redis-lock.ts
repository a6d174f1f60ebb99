import { loadOptionalPeer, refuseUnknownOptions } from '@pergola/core'
import { LockTimeout } from '../errors.js'
import { requireInteger, requireOption, requireTypes } from '../option-checks.js'
import type { SubmitLock } from './lock.js'

/** The part of an ioredis client that the lock uses. */
export interface RedisLockClient {
  eval(script: string, keyCount: number, ...args: (string | number)[]): Promise<unknown>
}

/** Options of `redisLock`. Give either `url` or `client`. */
export interface RedisLockOptions {
  /** The lock opens a connection of its own on first use, and closes it with the application. */
  url?: string
  /** An ioredis client that the application opens and closes. */
  client?: RedisLockClient
  /** Keeps applications on one Redis apart. Keys are `{prefix}:v1:submit:{hash}`. Default: `pergola:validation`. */
  prefix?: string
  /** The milliseconds to wait for Redis before answering 503. Default: 1000. */
  timeout?: number
}

interface OwnClient extends RedisLockClient {
  on(event: 'error', listener: (error: Error) => void): unknown
  on(event: 'ready', listener: () => void): unknown
  disconnect(): void
}

// The owner may meet its own key, when a client sends a command again after reconnecting.
const ACQUIRE = `
if redis.call('SET', KEYS[1], ARGV[1], 'NX', 'PX', ARGV[2]) or redis.call('GET', KEYS[1]) == ARGV[1] then return 0 end
return math.max(redis.call('PTTL', KEYS[1]), 1)`
const RELEASE = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end`
const RECONNECT_DELAY = 100
const PLACE = 'redisLock()'

/** A lock shared by several processes. With `url` it needs the optional package `ioredis`. */
export function redisLock(options: RedisLockOptions): SubmitLock {
  refuseUnknownOptions('VALIDATION', PLACE, options ?? {}, ['url', 'client', 'prefix', 'timeout'])
  const { url, client, prefix = 'pergola:validation', timeout = 1000 } = options ?? {}
  requireOption((url === undefined) !== (client === undefined), PLACE, 'it needs either "url" or "client"')
  requireOption(client === undefined || typeof client.eval === 'function', PLACE, '"client" must be an ioredis client')
  requireTypes(PLACE, options, { url: 'string', prefix: 'string' })
  requireInteger(PLACE, 'timeout', timeout, 1)
  const own = url === undefined ? undefined : ownConnection(url)

  async function run(script: string, key: string, ...args: (string | number)[]): Promise<unknown> {
    let timer: NodeJS.Timeout | undefined
    const expiry = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => reject(new LockTimeout(timeout)), timeout)
    })
    try {
      // A release that comes after closing must not open a connection that nobody would close.
      const redis = client ?? (script === ACQUIRE ? own?.open() : own?.current())
      return await Promise.race([redis?.eval(script, 1, `${prefix}:v1:submit:${key}`, ...args), expiry])
    } catch (error) {
      // It names the reason, where the command's own error only says that retries ran out.
      throw own?.lastError() ?? error
    } finally {
      clearTimeout(timer)
    }
  }

  return {
    async acquire(key, owner, milliseconds) {
      try {
        return Number(await run(ACQUIRE, key, owner, milliseconds))
      } catch (error) {
        // The command may still arrive, and must not block the retry of a request that we refuse.
        run(RELEASE, key, owner).catch(() => {})
        throw error
      }
    },
    async release(key, owner) {
      await run(RELEASE, key, owner)
    },
    close: () => own?.close(),
  }
}

function ownConnection(url: string) {
  const { Redis } = loadOptionalPeer<{ Redis: new (url: string, options: object) => OwnClient }>(
    'VALIDATION',
    'ioredis',
    PLACE,
    import.meta.url,
  )
  let client: OwnClient | undefined
  let lastError: Error | undefined
  return {
    open(): RedisLockClient {
      if (client !== undefined) return client
      // Without retries, commands that wait for a connection fail with it instead of piling up.
      client = new Redis(url, { maxRetriesPerRequest: 0, retryStrategy: () => RECONNECT_DELAY })
      client.on('error', (error) => {
        lastError = error
      })
      client.on('ready', () => {
        lastError = undefined
      })
      return client
    },
    current: (): RedisLockClient | undefined => client,
    lastError: () => lastError,
    /** A lock that another application takes up afterwards connects again. */
    close(): void {
      client?.disconnect()
      client = undefined
    },
  }
}
