export const NO_BYTES: Buffer = Buffer.alloc(0)

/** Gathers chunks in one buffer, since a list of one-byte chunks would take far more memory than any limit allows. */
export class GrowingBuffer {
  #buffer = NO_BYTES
  #length = 0

  get length(): number {
    return this.#length
  }

  append(chunk: Buffer): void {
    const end = this.#length + chunk.length
    if (this.#length === 0) {
      // Full to its end, so it is never written to.
      this.#buffer = chunk
    } else {
      if (end > this.#buffer.length) this.#buffer = Buffer.concat([this.#buffer], end * 2)
      chunk.copy(this.#buffer, this.#length)
    }
    this.#length = end
  }

  bytes(): Buffer {
    return this.#length < this.#buffer.length ? this.#buffer.subarray(0, this.#length) : this.#buffer
  }
}
