import { loadOptionalPeer } from '@pergola/core'
import { backOff } from '../back-off.js'

export type Argument = string | number | Buffer

/** The part of ioredis that is used. */
export interface RedisClient {
  readonly status: string
  readonly options: { readonly db?: number }
  connect(): Promise<void>
  disconnect(reconnect?: boolean): void
  subscribe(...channels: string[]): Promise<unknown>
  ping(): Promise<unknown>
  callBuffer(command: string, ...args: Argument[]): Promise<unknown>
  on(event: 'ready' | 'close', listener: () => void): unknown
  on(event: 'error', listener: (error: Error) => void): unknown
  on(event: 'messageBuffer', listener: (channel: Buffer, data: Buffer) => void): unknown
}

type IoRedis = { Redis: new (url: string, options: object) => RedisClient }

export function createRedisClient(url: URL, timeout: number): RedisClient {
  const { Redis } = loadOptionalPeer<IoRedis>('STOMP', 'ioredis', 'redisBroker', import.meta.url)
  return new Redis(url.href, {
    lazyConnect: true,
    protocol: 2,
    connectTimeout: timeout,
    commandTimeout: timeout,
    disconnectTimeout: 0,
    retryStrategy: backOff,
    // A command fails while Redis is away. Sent later, it could take effect after its sender was told otherwise.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    autoResubscribe: false,
    // After a failover the old primary refuses writes, and the address leads to the new one.
    reconnectOnError: (error: Error) => error.message.includes('READONLY'),
  })
}

/** ioredis attaches the failed command to its errors, and with it a password or a message's body. */
export function withoutCommand(error: unknown): unknown {
  if (error instanceof Error) Reflect.deleteProperty(error, 'command')
  return error
}
