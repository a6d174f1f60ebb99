import type { Frame } from '../../protocol/frame.js'
import type { QueueConsumer, QueueFeed } from '../broker.js'
import { DeliveryCounts } from './delivery-counts.js'
import type { Link } from './link.js'
import type { RelayContext } from './relay-context.js'
import { StandingLink } from './standing-link.js'
import { readForeignMessage, readOwnMessage } from './wire.js'

/** AMQP counts it in 16 bits. */
const MAX_PREFETCH = 65_535

/**
 * One client's subscription to a queue, on a connection of its own. RabbitMQ then does the round robin across nodes,
 * and takes back whatever is unacknowledged when the connection ends, which it does not do at an UNSUBSCRIBE.
 */
export class RelayQueueFeed implements QueueFeed {
  readonly #context: RelayContext
  readonly #destination: string
  readonly #consumer: QueueConsumer
  readonly #link: StandingLink
  /** What RabbitMQ sent while the consumer had no room: at most its prefetch count. */
  readonly #waiting: { frame: Frame; link: Link }[] = []

  constructor(context: RelayContext, destination: string, consumer: QueueConsumer) {
    const { url, timeout, log } = context
    this.#context = context
    this.#destination = destination
    this.#consumer = consumer
    this.#link = new StandingLink({
      url,
      timeout,
      prepare: (link, asFound) => this.#subscribe(link, asFound),
      onMessage: (frame, link) => {
        this.#waiting.push({ frame, link })
        this.resume()
      },
      onLost: (err) => {
        this.#waiting.length = 0
        log.debug({ err, destination }, 'STOMP broker lost the subscription to a queue')
      },
    })
  }

  async open(): Promise<this> {
    await this.#link.open()
    return this
  }

  resume(): void {
    while (this.#waiting.length > 0 && this.#consumer.capacity() > 0) {
      const { frame, link } = this.#waiting.shift() as { frame: Frame; link: Link }
      if (link.isOpen) this.#deliver(frame, link)
    }
  }

  cancel(): Promise<void> {
    this.#context.feeds.delete(this)
    return this.#link.close()
  }

  #subscribe(link: Link, asFound: boolean): Promise<void> {
    return link.request('SUBSCRIBE', {
      ...this.#context.addresses.queueOf(this.#destination, asFound),
      id: 'queue',
      ack: 'client-individual',
      'prefetch-count': String(Math.min(this.#consumer.prefetch, MAX_PREFETCH)),
    })
  }

  #deliver(frame: Frame, link: Link): void {
    const { counts } = this.#context
    const destination = this.#destination
    const own = readOwnMessage(frame)
    const key = DeliveryCounts.keyOf(destination, own?.id, frame)
    const id = frame.headers.ack
    this.#consumer.deliver({
      // RabbitMQ itself may have moved it here from another queue.
      message: own === undefined ? readForeignMessage(frame, destination) : { ...own, destination },
      count: counts.add(key, frame),
      acknowledge: () => link.request('ACK', { id }).then(() => counts.delete(key)),
      // After a NACK it could come straight back here. Closing the connection returns them all, in order.
      requeue: () => (this.#consumer.isLeaving() ? undefined : link.request('NACK', { id })),
    })
  }
}
