import type { HeartbeatIntervals } from '../protocol/negotiation.js'

/**
 * The heart-beat bookkeeping of one connection, driven by a shared timer. Traffic only sets a flag, which the next
 * tick turns into a time, so reading and writing a message never read the clock.
 */
export class Pulse {
  readonly #sendEvery: number
  readonly #maxSilence: number
  #lastHeard = performance.now()
  #lastWrote = this.#lastHeard

  constructor({ outgoing, incoming }: HeartbeatIntervals, grace: number) {
    this.#sendEvery = outgoing
    this.#maxSilence = incoming === 0 ? 0 : incoming + grace
  }

  isSilent(now: number, hasHeard: boolean): boolean {
    if (hasHeard) this.#lastHeard = now
    return this.#maxSilence > 0 && now - this.#lastHeard > this.#maxSilence
  }

  /** Whether the next tick would be too late for a heart-beat. A write is taken to be as old as it can be. */
  isBeatDue(now: number, period: number, hasWritten: boolean): boolean {
    if (hasWritten) this.#lastWrote = now - period
    const isDue = this.#sendEvery > 0 && now + period - this.#lastWrote >= this.#sendEvery
    if (isDue) this.#lastWrote = now
    return isDue
  }
}

/** The period of a timer that is fine enough for every one of these durations; 0 stands for none. */
export function tickPeriodFor(...durations: number[]): number {
  const shortest = Math.min(...durations.filter((duration) => duration > 0))
  return Math.max(5, Math.min(1000, Math.floor(shortest / 4)))
}
