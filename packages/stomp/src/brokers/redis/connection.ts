import { BrokerConnectFailed, BrokerUnavailable } from '../../errors.js'
import type { BrokerConnection, BrokerHost, BrokerMessage, QueueConsumer, QueueFeed } from '../broker.js'
import { Echoes } from '../echoes.js'
import { describeEngine } from '../engine-url.js'
import { decodeEnvelope, encodeEnvelope } from '../envelope.js'
import { createRedisClient, type RedisClient, withoutCommand } from './client.js'
import { QueueReader } from './queue-reader.js'
import { Streams } from './streams.js'

export interface RedisSettings {
  readonly url: URL
  readonly prefix: string
  readonly claimAfter: number
  readonly timeout: number
}

const LF = 10

/** One channel carries every published message to every node, which keeps their order across destinations. */
export class RedisConnection implements BrokerConnection {
  readonly #host: BrokerHost
  readonly #settings: RedisSettings
  readonly #commands: RedisClient
  readonly #listener: RedisClient
  readonly #channel: string
  readonly #wakeChannel: string
  readonly #streams: Streams
  readonly #echoes: Echoes
  readonly #readers = new Map<string, QueueReader>()
  #isListening = false
  #wasConnected = false
  #lastError: unknown
  /** Runs from a successful `open` until `close`. */
  #timer: NodeJS.Timeout | undefined

  constructor(host: BrokerHost, settings: RedisSettings) {
    const { url, prefix, claimAfter, timeout } = settings
    const namespace = `${prefix}:v1`
    this.#host = host
    this.#settings = settings
    this.#commands = createRedisClient(url, timeout)
    this.#listener = createRedisClient(url, timeout)
    // Unlike keys, channels are shared by all the databases of a server.
    const database = this.#commands.options.db ?? 0
    this.#channel = `${namespace}:messages:${database}`
    this.#wakeChannel = `${namespace}:wake:${database}`
    this.#echoes = new Echoes(timeout)
    const { limits } = host
    this.#streams = new Streams(this.#commands, { namespace, wakeChannel: this.#wakeChannel, claimAfter, limits })
  }

  get connected(): boolean {
    return this.#isListening && this.#commands.status === 'ready'
  }

  async open(): Promise<this> {
    for (const client of [this.#commands, this.#listener]) {
      client.on('error', (error) => {
        this.#lastError = withoutCommand(error)
      })
      client.on('close', () => this.#disconnected(client))
    }
    this.#listener.on('messageBuffer', (channel, data) => this.#hear(channel.toString(), data))
    try {
      await Promise.all([this.#commands.connect(), this.#listener.connect()])
      await Promise.all([this.#streams.loadScripts(), this.#listen()])
      // Such as a database that does not exist, which ioredis reports and then goes on without.
      if (this.#lastError !== undefined) throw this.#lastError
    } catch (error) {
      this.close()
      const cause = this.#lastError ?? withoutCommand(error)
      throw new BrokerConnectFailed(this.#engine, (cause as Error).message, { cause })
    }
    this.#wasConnected = true
    this.#commands.on('ready', () => this.#restore(this.#commands, this.#streams.loadScripts()))
    this.#listener.on('ready', () => this.#restore(this.#listener, this.#listen()))
    this.#timer = setInterval(() => this.#tick(), Math.min(this.#settings.claimAfter / 3, this.#settings.timeout))
    return this
  }

  publish(message: BrokerMessage): Promise<void> {
    this.#requireConnected()
    const data = Buffer.concat([Buffer.from(`${encodeEnvelope(message)}\n`), message.body])
    const sent = this.#commands.callBuffer('PUBLISH', this.#channel, data).catch((error) => {
      throw new BrokerUnavailable({ cause: withoutCommand(error) })
    })
    return this.#echoes.expect(message.id, sent)
  }

  enqueue(message: BrokerMessage): Promise<void> {
    this.#requireConnected()
    return this.#streams.add(message)
  }

  consume(destination: string, consumer: QueueConsumer): QueueFeed {
    const reader =
      this.#readers.get(destination) ?? new QueueReader(this.#streams, destination, (error) => this.#warn(error))
    this.#readers.set(destination, reader)
    reader.consumers.add(consumer)
    return {
      resume: () => reader.read(),
      cancel: () => {
        reader.consumers.delete(consumer)
        if (reader.consumers.size === 0) this.#readers.delete(destination)
        return reader.settled()
      },
    }
  }

  close(): void {
    clearInterval(this.#timer)
    this.#wasConnected = false
    this.#isListening = false
    this.#echoes.failAll()
    this.#commands.disconnect()
    this.#listener.disconnect()
  }

  get #engine(): string {
    return describeEngine('Redis', this.#settings.url)
  }

  #requireConnected(): void {
    if (!this.connected) throw new BrokerUnavailable({ cause: this.#lastError })
  }

  async #listen(): Promise<void> {
    await this.#listener.subscribe(this.#channel, this.#wakeChannel)
    this.#isListening = true
  }

  #hear(channel: string, data: Buffer): void {
    if (channel === this.#wakeChannel) {
      this.#readers.get(data.toString())?.wake()
      return
    }
    const split = data.indexOf(LF)
    const message = split === -1 ? undefined : decodeEnvelope(data.toString('utf8', 0, split), data.subarray(split + 1))
    if (message === undefined) {
      this.#host.log.warn({ channel }, 'STOMP broker ignored a message in an unknown format')
      return
    }
    this.#host.receive(message)
    this.#echoes.heard(message.id)
  }

  #disconnected(client: RedisClient): void {
    if (client === this.#listener) this.#isListening = false
    this.#echoes.failAll(this.#lastError)
    if (this.#wasConnected) this.#host.log.error({ err: this.#lastError }, `STOMP broker lost ${this.#engine}`)
    this.#wasConnected = false
  }

  #restore(client: RedisClient, preparation: Promise<void>): void {
    preparation.then(
      () => {
        if (!this.connected || this.#wasConnected) return
        this.#wasConnected = true
        this.#lastError = undefined
        this.#host.log.info(`STOMP broker is back on ${this.#engine}`)
        this.#tick()
      },
      (error) => this.#reconnect(client, error),
    )
  }

  #reconnect(client: RedisClient, error: unknown): void {
    this.#lastError = withoutCommand(error)
    if (client.status === 'ready') client.disconnect(true)
  }

  /** Finds a connection that died without a sound, keeps this node's entries, and looks for those of a dead node. */
  #tick(): void {
    for (const client of [this.#commands, this.#listener]) {
      if (client.status === 'ready') client.ping().catch((error) => this.#reconnect(client, error))
    }
    if (this.#commands.status !== 'ready') return
    for (const reader of this.#readers.values()) {
      reader.renew()
      reader.wake()
    }
  }

  #warn(err: unknown): void {
    // An outage has been logged once already.
    if (this.connected) this.#host.log.warn({ err }, 'STOMP broker could not read a queue')
  }
}
