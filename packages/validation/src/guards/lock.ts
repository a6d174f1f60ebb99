/** Where `NoRepeatSubmit` keeps its keys. If a method throws or rejects, the request gets 503. */
export interface SubmitLock {
  /** Takes the key atomically and gives 0. If it is held, gives the milliseconds until it is free, at least 1. */
  acquire(key: string, owner: string, milliseconds: number): number | Promise<number>
  /** Frees the key, but only if `owner` still holds it. */
  release(key: string, owner: string): void | Promise<void>
  /** Called when the last Fastify scope that uses the lock closes. */
  close?(): void | Promise<void>
}

const holders = new WeakMap<SubmitLock, number>()

/** Counts one more user of a lock, and returns the function with which it lets go. */
export function holdLock(lock: SubmitLock): () => Promise<void> {
  holders.set(lock, (holders.get(lock) ?? 0) + 1)
  return async () => {
    const left = (holders.get(lock) as number) - 1
    holders.set(lock, left)
    if (left === 0) await lock.close?.()
  }
}
