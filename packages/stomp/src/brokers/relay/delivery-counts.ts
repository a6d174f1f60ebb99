import { createHash } from 'node:crypto'
import type { Frame } from '../../protocol/frame.js'

const MAX_REMEMBERED_MESSAGES = 100_000

/**
 * How often this node has delivered each message that is not yet acknowledged. A classic queue of RabbitMQ says only
 * whether a message has been out before.
 */
export class DeliveryCounts {
  readonly #counts = new Map<string, number>()

  /** A message from another client of RabbitMQ has no lasting id, so it is known by its body. */
  static keyOf(destination: string, id: string | undefined, { body }: Frame): string {
    return `${destination}\n${id ?? createHash('sha256').update(body).digest('base64')}`
  }

  /** Counts one more delivery, and gives the total. */
  add(key: string, { headers }: Frame): number {
    const count = headers.redelivered === 'true' ? (this.#counts.get(key) ?? 1) + 1 : 1
    this.#counts.delete(key)
    if (this.#counts.size >= MAX_REMEMBERED_MESSAGES) this.#counts.delete(this.#counts.keys().next().value as string)
    this.#counts.set(key, count)
    return count
  }

  delete(key: string): void {
    this.#counts.delete(key)
  }
}
