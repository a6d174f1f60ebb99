import { BadFrame } from '../errors.js'
import { enforceLimit, type StompLimits } from '../limits.js'
import type { Frame } from '../protocol/frame.js'

/** The open transactions of one session, and the frames that they hold back. */
export class Transactions {
  readonly #limits: StompLimits
  readonly #open = new Map<string, Frame[]>()
  #frames = 0
  #bytes = 0

  constructor(limits: StompLimits) {
    this.#limits = limits
  }

  begin(id: string): void {
    if (this.#open.has(id)) throw new BadFrame(`the transaction "${id}" has already begun`)
    enforceLimit(this.#limits, 'maxTransactions', this.#open.size + 1, 'open transactions')
    this.#open.set(id, [])
  }

  hold(id: string, frame: Frame): void {
    const frames = this.#framesOf(id)
    enforceLimit(this.#limits, 'maxTransactionFrames', ++this.#frames, 'frames in open transactions')
    this.#bytes += frame.size
    enforceLimit(this.#limits, 'maxTransactionBytes', this.#bytes, 'bytes in open transactions')
    // The body is copied, or it would keep alive the whole WebSocket message that it came in.
    frames.push({ ...frame, body: Buffer.from(frame.body) })
  }

  /** Closes a transaction and gives its frames. */
  end(id: string): Frame[] {
    const frames = this.#framesOf(id)
    this.#open.delete(id)
    this.#frames -= frames.length
    for (const frame of frames) this.#bytes -= frame.size
    return frames
  }

  #framesOf(id: string): Frame[] {
    const frames = this.#open.get(id)
    if (frames === undefined) throw new BadFrame(`no transaction "${id}" is open`)
    return frames
  }
}
