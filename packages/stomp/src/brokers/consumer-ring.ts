import type { QueueConsumer } from './broker.js'

/** A queue's consumers on this node, served in turn. */
export class ConsumerRing {
  readonly #consumers: QueueConsumer[] = []
  #turn = 0

  get size(): number {
    return this.#consumers.length
  }

  add(consumer: QueueConsumer): void {
    this.#consumers.push(consumer)
  }

  delete(consumer: QueueConsumer): void {
    const index = this.#consumers.indexOf(consumer)
    if (index === -1) return
    this.#consumers.splice(index, 1)
    if (index < this.#turn) this.#turn--
  }

  /** How many deliveries they can take together, counted no further than `most`. */
  capacity(most: number): number {
    let total = 0
    for (const consumer of this.#consumers) {
      total += consumer.capacity()
      if (total >= most) return most
    }
    return total
  }

  /** The next consumer that has room, whose turn this uses up. */
  next(): QueueConsumer | undefined {
    const { length } = this.#consumers
    for (let offset = 0; offset < length; offset++) {
      const index = (this.#turn + offset) % length
      const consumer = this.#consumers[index] as QueueConsumer
      if (consumer.capacity() === 0) continue
      this.#turn = index + 1
      return consumer
    }
    return undefined
  }
}
