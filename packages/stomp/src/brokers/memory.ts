import { BrokerUnavailable, QueueFull } from '../errors.js'
import { detachMessage, retainedBytes } from '../messages/retention.js'
import type { Broker, BrokerConnection, BrokerHost, BrokerMessage, QueueConsumer, QueueFeed } from './broker.js'
import { MemoryQueue } from './memory-queue.js'

/** The default broker: one process, and queues that end with it. */
export const memoryBroker: Broker = { connect: (host) => new MemoryConnection(host) }

class MemoryConnection implements BrokerConnection {
  connected = true
  readonly #host: BrokerHost
  readonly #queues = new Map<string, MemoryQueue>()
  #occupiedQueues = 0
  #bytes = 0

  constructor(host: BrokerHost) {
    this.#host = host
  }

  publish(message: BrokerMessage): void {
    this.#host.receive(message)
  }

  enqueue(message: BrokerMessage): void {
    if (!this.connected) throw new BrokerUnavailable({ cause: new Error('The server has closed') })
    const { destination } = message
    const { maxQueueLength, maxQueues, maxQueuedBytes } = this.#host.limits
    const length = this.#queues.get(destination)?.length ?? 0
    const size = retainedBytes(message)
    if (length >= maxQueueLength) throw new QueueFull(destination, 'limits.maxQueueLength')
    if (length === 0 && this.#occupiedQueues >= maxQueues) throw new QueueFull(destination, 'limits.maxQueues')
    if (this.#bytes + size > maxQueuedBytes) throw new QueueFull(destination, 'limits.maxQueuedBytes')
    this.#bytes += size
    if (length === 0) this.#occupiedQueues++
    this.#queueAt(destination).add(detachMessage(message))
  }

  consume(destination: string, consumer: QueueConsumer): QueueFeed {
    const queue = this.#queueAt(destination)
    queue.consumers.add(consumer)
    return {
      resume: () => queue.dispatch(),
      cancel: () => {
        queue.consumers.delete(consumer)
        this.#dropIfUnused(destination, queue)
      },
    }
  }

  close(): void {
    const lost = [...this.#queues.values()].reduce((sum, queue) => sum + queue.length, 0)
    if (lost > 0) this.#host.log.warn({ messages: lost }, 'STOMP queues in memory were not empty at close')
    this.#queues.clear()
    this.connected = false
  }

  #queueAt(destination: string): MemoryQueue {
    const existing = this.#queues.get(destination)
    if (existing !== undefined) return existing
    const queue: MemoryQueue = new MemoryQueue((message) => {
      this.#bytes -= retainedBytes(message)
      if (queue.length === 0) this.#occupiedQueues--
      this.#dropIfUnused(destination, queue)
    })
    this.#queues.set(destination, queue)
    return queue
  }

  #dropIfUnused(destination: string, queue: MemoryQueue): void {
    if (queue.length === 0 && queue.consumers.size === 0) this.#queues.delete(destination)
  }
}
