import { refuseUnknownOptions } from '@pergola/core'
import { BadOption } from '../../errors.js'
import { readInteger } from '../../settings.js'
import type { Broker } from '../broker.js'
import { readEngineUrl } from '../engine-url.js'
import { RedisConnection } from './connection.js'

/** The options of `redisBroker`. */
export interface RedisBrokerOptions {
  /** Such as `redis://:password@host:6379/0`, or `rediss://…` for TLS. */
  url: string
  /** Starts every key and channel. Endpoints with the same prefix share their messages. Default: `pergola:stomp`. */
  prefix?: string
  /** Milliseconds after which another node takes the unacknowledged messages of one that died. Default: 15,000. */
  claimAfter?: number
  /** Milliseconds that Redis may take to connect or answer. Default: 5,000. */
  timeout?: number
}

/** A broker for several nodes on Redis 6.2 or later. Needs the package `ioredis`. */
export function redisBroker(options: RedisBrokerOptions): Broker {
  const url = readEngineUrl('redisBroker: url', options?.url, ['redis', 'rediss'])
  refuseUnknownOptions('STOMP', 'redisBroker', options, ['url', 'prefix', 'claimAfter', 'timeout'])
  const { prefix = 'pergola:stomp' } = options
  if (typeof prefix !== 'string' || prefix === '') throw new BadOption('redisBroker: prefix', 'text that is not empty')
  const claimAfter = readInteger('redisBroker: claimAfter', options.claimAfter ?? 15_000, 100)
  const timeout = readInteger('redisBroker: timeout', options.timeout ?? 5000, 1)
  return { connect: (host) => new RedisConnection(host, { url, prefix, claimAfter, timeout }).open() }
}
