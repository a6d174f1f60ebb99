import type { Writable } from 'node:stream'
import { NO_BYTES } from '../protocol/frame.js'
import { type Batch, frameBatch, framedSize, frameShared, type Tail } from './framing.js'
import { OPEN, type WebSocketLike } from './socket.js'

export interface OutboxOwner {
  /** The client has not read `maxOutboundBytes`. Called from within a write. */
  stalled(): void
  /** The outbox was found congested, and no longer is. */
  drained(): void
}

/** A batch is written early at this size, and a larger tail is written without being copied. */
const BATCH_BYTES = 64 * 1024
const CONGESTED_BYTES = 256 * 1024

let unflushed: Outbox[] = []

function flushAll(): void {
  const outboxes = unflushed
  unflushed = []
  for (const outbox of outboxes) outbox.flush()
}

/**
 * Collects a socket's frames for one tick and writes them at once, each as its own WebSocket message.
 *
 * `ws` would make two writes of each message, so the batch is framed here and written to the TCP stream. That is safe
 * because without an extension `ws` queues nothing itself. With one, or with no stream (`injectWS`), `ws` does the sending.
 */
export class Outbox {
  /** Set by every write, for the heart-beat clock to read and clear. */
  hasWritten = false
  readonly #socket: WebSocketLike
  readonly #stream: Writable | undefined
  readonly #maxBytes: number
  readonly #owner: OutboxOwner
  #batch: Batch | undefined
  #batchBytes = 0
  #awaitsDrain = false

  constructor(socket: WebSocketLike, stream: Writable | undefined, maxBytes: number, owner: OutboxOwner) {
    this.#socket = socket
    this.#stream = socket.extensions === '' ? stream : undefined
    this.#maxBytes = maxBytes
    this.#owner = owner
  }

  /** Whether messages that can wait elsewhere should. If so, the owner is told when that has passed. */
  isCongested(): boolean {
    if (this.#socket.readyState !== OPEN) return true
    const congested = this.#wouldCongest(this.#batchBytes + this.#socket.bufferedAmount)
    this.#awaitsDrain ||= congested
    return congested
  }

  writeText(bytes: Buffer): void {
    this.write(NO_BYTES, { bytes, binary: false })
  }

  write(head: Uint8Array, tail: Tail): void {
    const isLarge = tail.bytes.length > BATCH_BYTES
    if (isLarge) this.flush()
    if (this.#batch === undefined) {
      this.#batch = [head, tail]
      if (unflushed.push(this) === 1) process.nextTick(flushAll)
    } else {
      this.#batch.push(head, tail)
    }
    this.#batchBytes += framedSize(head, tail)
    if (this.#batchBytes > BATCH_BYTES) this.flush()
  }

  /**
   * Spares a lone reply the wait for the end of the tick. It works once in a tick, since the next write lists this
   * outbox again, so the replies to a burst are still batched.
   */
  flushIfAlone(): void {
    if (unflushed.length === 1) this.flush()
  }

  flush(): void {
    const batch = this.#batch
    if (batch === undefined) return
    const size = this.#batchBytes
    this.#batch = undefined
    this.#batchBytes = 0
    if (this.#socket.readyState !== OPEN) return
    this.hasWritten = true
    const unread = this.#socket.bufferedAmount
    if (unread > this.#maxBytes) this.#owner.stalled()
    else if (this.#stream === undefined) this.#sendEach(batch)
    else this.#writeFramed(this.#stream, batch, size, unread)
  }

  #sendEach(batch: Batch): void {
    for (let index = 0; index < batch.length; index += 2) {
      const { bytes, binary } = batch[index + 1] as Tail
      this.#socket.send(Buffer.concat([batch[index] as Uint8Array, bytes]), { binary }, this.#written)
    }
  }

  #writeFramed(stream: Writable, batch: Batch, size: number, unread: number): void {
    // A callback costs a tick for each socket, and only a write that can leave the outbox congested needs it.
    const written = this.#awaitsDrain || this.#wouldCongest(unread + size) ? this.#written : undefined
    const last = (batch[batch.length - 1] as Tail).bytes
    if (last.length > BATCH_BYTES) {
      stream.cork()
      stream.write(frameBatch(batch, Buffer.allocUnsafeSlow(size - last.length)))
      stream.write(last, written)
      stream.uncork()
    } else if (unread > 0) {
      // A small buffer that waits would keep the whole of Node's 8 KiB pool alive.
      stream.write(frameBatch(batch, Buffer.allocUnsafeSlow(size)), written)
    } else {
      stream.write(frameShared(batch, size), written)
    }
  }

  #wouldCongest(bytes: number): boolean {
    return bytes > Math.min(CONGESTED_BYTES, this.#maxBytes / 2)
  }

  readonly #written = (): void => {
    if (!this.#awaitsDrain || this.isCongested()) return
    this.#awaitsDrain = false
    this.#owner.drained()
  }
}
