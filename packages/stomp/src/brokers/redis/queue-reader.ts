import { ConsumerRing } from '../consumer-ring.js'
import type { StreamEntry, Streams } from './streams.js'

/** The most entries taken at once, which bounds a reply and leaves some for the other nodes. */
const TAKE_BATCH = 32
const RENEW_BATCH = 1000

/** Takes a queue's entries from Redis for the consumers on this node, and no more than they have room for. */
export class QueueReader {
  readonly consumers = new ConsumerRing()
  readonly #streams: Streams
  readonly #destination: string
  readonly #onError: (error: unknown) => void
  /** The entries that consumers hold. One that is lost from here is no longer renewed, and so is delivered again. */
  readonly #held = new Set<string>()
  #mayHaveEntries = true
  #reading: Promise<void> | undefined

  constructor(streams: Streams, destination: string, onError: (error: unknown) => void) {
    this.#streams = streams
    this.#destination = destination
    this.#onError = onError
  }

  /** Redis may have something new. */
  wake(): void {
    this.#mayHaveEntries = true
    this.read()
  }

  read(): void {
    if (this.#reading !== undefined || !this.#mayHaveEntries) return
    const room = this.consumers.capacity(TAKE_BATCH)
    if (room === 0) return
    this.#mayHaveEntries = false
    this.#reading = this.#readBatch(room)
      .catch(this.#onError)
      .then(() => {
        this.#reading = undefined
        this.read()
      })
  }

  /** Resolves once what is on its way from Redis has been delivered or put back. */
  async settled(): Promise<void> {
    await this.#reading
  }

  renew(): void {
    const ids = [...this.#held]
    for (let from = 0; from < ids.length; from += RENEW_BATCH) {
      this.#streams.renew(this.#destination, ids.slice(from, from + RENEW_BATCH)).catch(this.#onError)
    }
  }

  async #readBatch(room: number): Promise<void> {
    const entries = await this.#streams.take(this.#destination, room)
    if (entries.length === room) this.#mayHaveEntries = true
    await Promise.all(entries.map((entry) => this.#handOver(entry)))
  }

  async #handOver({ id, message, count }: StreamEntry): Promise<void> {
    // Its lease ran out while Redis was away, but a consumer here still has it.
    if (this.#held.has(id)) return
    const consumer = this.consumers.next()
    if (consumer === undefined) return this.#streams.putBack(this.#destination, id, count - 1)
    this.#held.add(id)
    consumer.deliver({
      message,
      count,
      acknowledge: () => {
        this.#held.delete(id)
        return this.#streams.acknowledge(this.#destination, id)
      },
      requeue: () => {
        this.#held.delete(id)
        this.#mayHaveEntries = true
        return this.#streams.putBack(this.#destination, id, count)
      },
    })
  }
}
