import { refuseUnknownOptions } from '@pergola/core'
import { LockFull } from '../errors.js'
import { requireInteger } from '../option-checks.js'
import type { SubmitLock } from './lock.js'

/** Options of `memoryLock`. */
export interface MemoryLockOptions {
  /** The most keys held at once. Past it, requests get 503 until some expire. Default: 100,000. */
  maxEntries?: number
}

/** A sweep visits every key, so it is spaced out: more closely when the lock is full. */
const SWEEP_INTERVAL = 1000
const SWEEP_INTERVAL_WHEN_FULL = 20

/** A lock for one process, and the default. It never evicts a live key, since that would let a repeat through. */
export function memoryLock(options: MemoryLockOptions = {}): SubmitLock {
  refuseUnknownOptions('VALIDATION', 'memoryLock()', options, ['maxEntries'])
  const { maxEntries = 100_000 } = options
  requireInteger('memoryLock()', 'maxEntries', maxEntries, 1)
  const held = new Map<string, { owner: string; until: number }>()
  let sweptAt = Number.NEGATIVE_INFINITY

  function sweep(now: number): void {
    if (now - sweptAt < (held.size >= maxEntries ? SWEEP_INTERVAL_WHEN_FULL : SWEEP_INTERVAL)) return
    sweptAt = now
    for (const [key, { until }] of held) if (until <= now) held.delete(key)
  }

  return {
    acquire(key, owner, milliseconds) {
      const now = performance.now()
      const until = held.get(key)?.until ?? now
      if (until > now) return Math.ceil(until - now)
      held.delete(key)
      sweep(now)
      if (held.size >= maxEntries) throw new LockFull(maxEntries)
      held.set(key, { owner, until: now + milliseconds })
      return 0
    },
    release(key, owner) {
      if (held.get(key)?.owner === owner) held.delete(key)
    },
  }
}
