import { Redis } from 'ioredis'
import { afterEach, beforeEach, expect } from 'vitest'
import { uniqueName } from '../../../test/support/services.js'

/** Gives each test a key prefix of its own, and drops its keys afterwards. */
export function usePrefix(url: string) {
  const keys = {
    prefix: '',
    redis: undefined as Redis,
    async all() {
      const batches: string[][] = await keys.redis.scanStream({ match: `${keys.prefix}*`, count: 1000 }).toArray()
      return [...new Set(batches.flat())].sort()
    },
    untilListening: (count: number) =>
      expect.poll(async () => (await keys.redis.pubsub('NUMSUB', `${keys.prefix}:v1:clears`))[1]).toBe(count),
  }
  beforeEach(() => {
    keys.prefix = uniqueName()
    keys.redis = new Redis(url)
  })
  afterEach(async () => {
    for (const key of await keys.all()) await keys.redis.del(key)
    keys.redis.disconnect()
  })
  return keys
}
