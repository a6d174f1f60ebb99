import { BrokerUnavailable, QueueFull } from '../errors.js'
import type { Broker, BrokerConnection, BrokerHost, BrokerMessage, QueueConsumer, QueueFeed } from './broker.js'
import { MemoryQueue } from './memory-queue.js'

/** The default broker: one process, and queues that end with it. */
export const memoryBroker: Broker = { connect: (host) => new MemoryConnection(host) }

/** Roughly what a message costs beyond its text, so that empty ones count too. */
const MESSAGE_OVERHEAD_BYTES = 256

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
    const size = sizeOf(message)
    if (length >= maxQueueLength) throw new QueueFull(destination, 'limits.maxQueueLength')
    if (length === 0 && this.#occupiedQueues >= maxQueues) throw new QueueFull(destination, 'limits.maxQueues')
    if (this.#bytes + size > maxQueuedBytes) throw new QueueFull(destination, 'limits.maxQueuedBytes')
    this.#bytes += size
    if (length === 0) this.#occupiedQueues++
    // A copy that owns its memory: the body may be a view of a large read, or a buffer that its sender reuses.
    const body = Buffer.allocUnsafeSlow(message.body.length)
    body.set(message.body)
    this.#queueAt(destination).add({ ...message, body })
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
      this.#bytes -= sizeOf(message)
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

function sizeOf({ destination, headers, body }: BrokerMessage): number {
  let size = MESSAGE_OVERHEAD_BYTES + destination.length + body.length
  for (const [name, value] of Object.entries(headers)) size += name.length + value.length
  return size
}
