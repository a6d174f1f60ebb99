import { isUtf8 } from 'node:buffer'
import { BadFrame } from '../errors.js'
import { enforceLimit, type StompLimits } from '../limits.js'
import { unescapeHeader } from './escaping.js'
import { createHeaders, escapingOf, type Frame, NO_BYTES, type Version } from './frame.js'

export type ParserLimits = Pick<StompLimits, 'maxFrameBytes' | 'maxHeaderBytes' | 'maxHeaders'>

interface Head {
  readonly command: string
  readonly headers: Record<string, string>
  readonly size: number
  readonly contentLength: number | undefined
}

const NUL = 0
const LF = 10
const CR = 13

/**
 * Reads frames from bytes that are split or packed in any way, in linear time. A frame is parsed only when asked for,
 * so the version that one frame negotiates applies to the next. After it has thrown, a parser is of no further use.
 */
export class FrameParser {
  version: Version = '1.0'
  /** The `receipt` header of the last frame that was read or refused, as far as it could be read. */
  receipt: string | undefined
  readonly #limits: ParserLimits
  /** The unread bytes are `#bytes` from `#start`. `#storage` is the same memory, with room to append. */
  #bytes = NO_BYTES
  #storage = NO_BYTES
  #start = 0
  /** How far from `#start` the end of the head, or of the body, has been looked for. */
  #scanned = 0
  #head: Head | undefined

  constructor(limits: ParserLimits) {
    this.#limits = limits
  }

  get unreadBytes(): number {
    return this.#bytes.length - this.#start
  }

  push(chunk: Buffer): void {
    const unread = this.unreadBytes
    if (unread === 0) {
      this.#use(chunk)
      return
    }
    let end = this.#bytes.length
    if (end + chunk.length > this.#storage.length) {
      // Always new memory: the bodies of earlier frames are views of the old.
      this.#storage = Buffer.allocUnsafe(2 * unread + chunk.length)
      end = this.#bytes.copy(this.#storage, 0, this.#start)
      this.#start = 0
    }
    this.#bytes = this.#storage.subarray(0, end + chunk.copy(this.#storage, end))
  }

  /** The next whole frame, or `undefined` until more bytes have been pushed. */
  next(): Frame | undefined {
    this.#head ??= this.#readHead()
    const head = this.#head
    const end = head === undefined ? -1 : this.#findEnd(head)
    if (head === undefined || end === -1) return undefined

    const bodyStart = this.#start + head.size
    const body = end === bodyStart ? NO_BYTES : this.#bytes.subarray(bodyStart, end)
    const size = end + 1 - this.#start
    this.#head = undefined
    this.#scanned = 0
    this.#skipTo(end + 1)
    return { command: head.command, headers: head.headers, body, size }
  }

  #use(chunk: Buffer): void {
    this.#bytes = chunk
    this.#storage = chunk
    this.#start = 0
  }

  #skipTo(position: number): void {
    if (position === this.#bytes.length) this.#use(NO_BYTES)
    else this.#start = position
  }

  #readHead(): Head | undefined {
    this.receipt = undefined
    if (this.#scanned === 0) this.#skipHeartbeats()
    const bytes = this.#bytes
    const start = this.#start
    const stop = Math.min(bytes.length, start + this.#limits.maxHeaderBytes)
    for (let at = start + this.#scanned; at < stop; at++) {
      const byte = bytes[at]
      if (byte === LF && (bytes[at - 1] === LF || (bytes[at - 1] === CR && bytes[at - 2] === LF))) {
        this.#scanned = at + 1 - start
        return this.#parseHead(start, at + 1)
      }
      if (byte === NUL) throw new BadFrame('NUL before the blank line that ends the headers')
    }
    this.#scanned = stop - start
    enforceLimit(this.#limits, 'maxHeaderBytes', this.unreadBytes, 'bytes of headers')
    return undefined
  }

  #skipHeartbeats(): void {
    const bytes = this.#bytes
    let at = this.#start
    while (at < bytes.length && (bytes[at] === LF || bytes[at] === CR)) at++
    this.#skipTo(at)
  }

  #parseHead(start: number, end: number): Head {
    const text = this.#bytes.toString('utf8', start, end)
    let next = text.indexOf('\n') + 1
    const command = text.slice(0, lineEnd(text, next))
    const headers = createHeaders()
    const escaping = text.includes('\\') ? escapingOf(command, this.version) : '1.0'
    let count = 0
    let fault: unknown
    for (;;) {
      const from = next
      next = text.indexOf('\n', from) + 1
      // The last line is the blank one.
      if (next === text.length) break
      count++
      try {
        readHeader(text, from, lineEnd(text, next), escaping, headers)
      } catch (error) {
        // Read on, so that the ERROR frame can name the receipt.
        fault ??= error
        if (count > this.#limits.maxHeaders) break
      }
    }
    this.receipt = headers.receipt
    enforceLimit(this.#limits, 'maxHeaders', count, 'headers')
    if (fault !== undefined) throw fault
    if (text.includes('\uFFFD') && !isUtf8(this.#bytes.subarray(start, end))) {
      throw new BadFrame('the headers are not UTF-8')
    }
    return { command, headers, size: end - start, contentLength: readContentLength(headers['content-length']) }
  }

  /** The position of the frame's closing NUL, or -1 if it has not arrived. */
  #findEnd({ size, contentLength }: Head): number {
    const bytes = this.#bytes
    const start = this.#start
    if (contentLength === undefined) {
      const end = bytes.indexOf(NUL, start + this.#scanned)
      this.#scanned = (end === -1 ? bytes.length : end) - start
      enforceLimit(this.#limits, 'maxFrameBytes', this.#scanned + 1, 'bytes in the frame')
      return end
    }
    enforceLimit(this.#limits, 'maxFrameBytes', size + contentLength + 1, 'bytes in the frame')
    const end = start + size + contentLength
    if (end >= bytes.length) return -1
    if (bytes[end] !== NUL) throw new BadFrame('no NUL after the body; content-length counts bytes, not characters')
    return end
  }
}

/** Where the line before `next` ends, without its LF or CRLF. */
function lineEnd(text: string, next: number): number {
  return text.charCodeAt(next - 2) === CR ? next - 2 : next - 1
}

function readHeader(text: string, from: number, to: number, escaping: Version, headers: Record<string, string>): void {
  const colon = text.indexOf(':', from)
  if (colon <= from || colon >= to) throw new BadFrame('a header line is not name:value')
  const name = unescapeHeader(text.slice(from, colon), escaping)
  const value = unescapeHeader(text.slice(colon + 1, to), escaping)
  // STOMP 1.2, "Repeated Header Entries": the first counts. A name that is only known at run time is slow to store.
  if (name === 'destination') headers.destination ??= value
  else if (name === 'content-type') headers['content-type'] ??= value
  else if (name === 'content-length') headers['content-length'] ??= value
  else headers[name] ??= value
}

function readContentLength(value: string | undefined): number | undefined {
  if (value === undefined) return undefined
  if (!/^ *\d+ *$/.test(value)) throw new BadFrame('content-length is not a number of bytes')
  return Number(value)
}
