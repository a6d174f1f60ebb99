import type { Readable } from 'node:stream'

export const kUpload: unique symbol = Symbol.for('pergola.upload')

/**
 * An uploaded file, readable any number of times until the reply is sent. By the `preHandler` hooks of an action,
 * `request.body` maps each multipart field name to a string, an `Upload` or an array of those.
 */
export interface Upload {
  readonly [kUpload]: true
  /** The client's name for the file: text to show, never a path to use. */
  readonly name: string
  /** The media type that the client claims. */
  readonly type: string
  /** In bytes. */
  readonly size: number
  buffer(): Promise<Buffer>
  stream(): Readable
  saveTo(path: string): Promise<void>
}

export function isUpload(value: unknown): value is Upload {
  return typeof value === 'object' && value !== null && kUpload in value
}
