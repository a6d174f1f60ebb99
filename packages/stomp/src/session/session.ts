import { randomBytes } from 'node:crypto'
import type { FastifyRequest } from 'fastify'
import type { BrokerMessage } from '../brokers/broker.js'
import { EncodedMessage } from '../messages/encoded-message.js'
import type { StompSession } from '../options.js'
import type { Version } from '../protocol/frame.js'
import type { Connection } from './connection.js'
import type { Subscription } from './subscription.js'

/** A connection from CONNECT on. Applications hold it as a `StompSession`, so its own fields are only those. */
export class Session implements StompSession {
  readonly id = randomBytes(16).toString('hex')
  readonly user: string | undefined
  readonly version: Version
  readonly #connection: Connection
  #attributes: Map<string, unknown> | undefined

  constructor(connection: Connection, user: string | undefined, attributes: Map<string, unknown> | undefined) {
    this.user = user
    this.version = connection.version
    this.#connection = connection
    this.#attributes = attributes
  }

  get request(): FastifyRequest {
    return this.#connection.request
  }

  get attributes(): Map<string, unknown> {
    this.#attributes ??= new Map()
    return this.#attributes
  }

  subscriptions(): { id: string; destination: string }[] {
    return Array.from(this.#subscriptions(), ({ id, destination }) => ({ id, destination }))
  }

  close(reason?: string): void {
    this.#connection.close('closed', reason)
  }

  /** To each of its subscriptions that matches. Says whether there was one. */
  deliver(encoded: EncodedMessage): boolean {
    let found = false
    for (const subscription of this.#subscriptions()) {
      if (!subscription.matches(encoded.message.destination)) continue
      subscription.deliver(encoded)
      found = true
    }
    return found
  }

  /** To its subscription to `/user/x`, as Spring's clients have it, or else to the one to `/x`, as Solon's do. */
  deliverPrivately(message: BrokerMessage): void {
    if (this.deliver(new EncodedMessage(message))) return
    const destination = message.destination.slice(this.#connection.endpoint.settings.prefixes.user.length - 1)
    this.deliver(new EncodedMessage({ ...message, destination }))
  }

  #subscriptions(): Iterable<Subscription> {
    return this.#connection.subscriptions.values()
  }
}
