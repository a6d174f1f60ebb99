import { BrokerUnavailable } from '../errors.js'

/**
 * Waits for a published message to come back from the engine. By then this node's subscribers have it, so whatever
 * its sender does next, such as a reply that stays on this node, cannot overtake it.
 */
export class Echoes {
  readonly #timeout: number
  readonly #waiting = new Map<string, (error?: Error) => void>()

  constructor(timeout: number) {
    this.#timeout = timeout
  }

  /** `sent` rejects if the engine refused the message. */
  expect(id: string, sent?: Promise<unknown>): Promise<void> {
    return new Promise((resolve, reject) => {
      const settle = (error?: Error): void => {
        clearTimeout(timer)
        this.#waiting.delete(id)
        if (error === undefined) resolve()
        else reject(error)
      }
      const timer = setTimeout(() => {
        settle(new BrokerUnavailable({ cause: new Error(`No confirmation in ${this.#timeout} ms`) }))
      }, this.#timeout)
      this.#waiting.set(id, settle)
      sent?.catch(settle)
    })
  }

  heard(id: string): void {
    this.#waiting.get(id)?.()
  }

  failAll(cause?: unknown): void {
    for (const settle of this.#waiting.values()) settle(new BrokerUnavailable({ cause }))
  }
}
