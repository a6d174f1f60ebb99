import { QueueFull } from '../../errors.js'
import type { FrameHeaders } from '../../protocol/frame.js'
import type { BrokerMessage } from '../broker.js'
import { isQueueMismatch, Link } from './link.js'
import type { RelayContext } from './relay-context.js'
import { headersForEngine } from './wire.js'

interface Sender {
  readonly link: Link
  readonly queue: FrameHeaders
}

/** Past this many connections, the idle one that was used longest ago is closed. */
const KEPT_LINKS = 16

/**
 * Sends to queues, each on its own connection. RabbitMQ answers a message that a queue refuses by dropping the
 * connection, and that must not fail the messages for other queues.
 */
export class QueueSenders {
  readonly #context: RelayContext
  readonly #maxLinks: number
  /** By destination, least recently used first. */
  readonly #senders = new Map<string, Sender>()

  constructor(context: RelayContext, maxLinks: number) {
    this.#context = context
    this.#maxLinks = maxLinks
  }

  async send(message: BrokerMessage, asFound = false): Promise<void> {
    const { destination, body } = message
    const sender = this.#senderTo(destination, asFound)
    // RabbitMQ sends the receipt for a persistent message once it is on disk.
    const headers = { ...sender.queue, ...headersForEngine(message), persistent: 'true' }
    try {
      await sender.link.request('SEND', headers, body)
    } catch (error) {
      if (asFound || !isQueueMismatch(error)) throw error
      return this.send(message, true)
    }
    this.#closeIdleLinks()
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.#senders.values(), ({ link }) => link.close()))
  }

  #senderTo(destination: string, asFound: boolean): Sender {
    const sender = this.#senders.get(destination) ?? this.#open(destination, asFound)
    this.#senders.delete(destination)
    this.#senders.set(destination, sender)
    return sender
  }

  #open(destination: string, asFound: boolean): Sender {
    if (this.#senders.size >= this.#maxLinks) throw new QueueFull(destination, 'limits.maxQueues')
    const { url, timeout, addresses } = this.#context
    const link = new Link({ url, timeout, onClose: () => this.#senders.delete(destination) })
    return { link, queue: addresses.queueOf(destination, asFound) }
  }

  #closeIdleLinks(): void {
    for (const { link } of this.#senders.values()) {
      if (this.#senders.size <= Math.min(KEPT_LINKS, this.#maxLinks - 1)) return
      if (link.isIdle) link.destroy(new Error('The connection was idle'))
    }
  }
}
