import type { Writable } from 'node:stream'
import { NO_BYTES } from '../protocol/frame.js'
import { OPEN, type WebSocketLike } from './socket.js'

/** The end of a frame, which every subscriber of a message shares. */
export interface Tail {
  readonly bytes: Buffer
  /** Not UTF-8, so it cannot go in a text message. */
  readonly binary: boolean
}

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
  /** Heads and tails, alternating. */
  #batch: (Uint8Array | Tail)[] | undefined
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
    const congested = this.#batchBytes + this.#socket.bufferedAmount > Math.min(CONGESTED_BYTES, this.#maxBytes / 2)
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
    const length = head.length + tail.bytes.length
    this.#batchBytes += frameHeaderSize(length) + length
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
    else this.#writeFramed(this.#stream, batch, size, unread > 0)
  }

  #sendEach(batch: (Uint8Array | Tail)[]): void {
    for (let index = 0; index < batch.length; index += 2) {
      const { bytes, binary } = batch[index + 1] as Tail
      this.#socket.send(Buffer.concat([batch[index] as Uint8Array, bytes]), { binary }, this.#written)
    }
  }

  #writeFramed(stream: Writable, batch: (Uint8Array | Tail)[], size: number, willWait: boolean): void {
    const last = (batch.at(-1) as Tail).bytes
    const uncopied = last.length > BATCH_BYTES ? last : undefined
    const framedSize = size - (uncopied?.length ?? 0)
    // A small buffer that waits would keep the whole of Node's 8 KiB pool alive.
    const framed = willWait ? Buffer.allocUnsafeSlow(framedSize) : Buffer.allocUnsafe(framedSize)
    let at = 0
    for (let index = 0; index < batch.length; index += 2) {
      const head = batch[index] as Uint8Array
      const { bytes, binary } = batch[index + 1] as Tail
      at = writeFrameHeader(framed, at, head.length + bytes.length, binary)
      framed.set(head, at)
      at += head.length
      if (bytes !== uncopied) framed.set(bytes, at)
      at += bytes.length
    }
    if (uncopied === undefined) {
      stream.write(framed, this.#written)
      return
    }
    stream.cork()
    stream.write(framed)
    stream.write(uncopied, this.#written)
    stream.uncork()
  }

  readonly #written = (): void => {
    if (!this.#awaitsDrain || this.isCongested()) return
    this.#awaitsDrain = false
    this.#owner.drained()
  }
}

function frameHeaderSize(length: number): number {
  if (length < 126) return 2
  return length < 65_536 ? 4 : 10
}

/** RFC 6455, section 5.2: one final, unmasked frame. Gives the position after the header. */
function writeFrameHeader(target: Buffer, at: number, length: number, binary: boolean): number {
  const size = frameHeaderSize(length)
  target[at] = binary ? 0x82 : 0x81
  if (size === 2) {
    target[at + 1] = length
  } else if (size === 4) {
    target[at + 1] = 126
    target.writeUInt16BE(length, at + 2)
  } else {
    target[at + 1] = 127
    target.writeBigUInt64BE(BigInt(length), at + 2)
  }
  return at + size
}
