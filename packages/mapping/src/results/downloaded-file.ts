import type { Readable } from 'node:stream'
import { refuseUnknownOptions } from '@pergola/core'
import { BadOption, BadTarget, NotRendered } from '../errors.js'

export interface DownloadedFileOptions {
  /** The name that the client saves it under. Default: the last part of the path. */
  name?: string
  /** The content type. Default: the mapping's `produces`, else by the extension of the name or path. */
  type?: string
  /** The length of a stream, in bytes. That of a path or buffer is known. */
  size?: number
  /** Asks the browser to show the file instead of saving it. */
  inline?: boolean
  /** The folder that the path is relative to and may not leave. Set it whenever a client has a say in the path. */
  root?: string
}

const PLACE = 'DownloadedFile'
const KNOWN_OPTIONS = ['name', 'type', 'size', 'inline', 'root']

/** A result that is sent as a file: from a path (a string or a `file:` URL), a buffer or a stream. */
export class DownloadedFile {
  readonly source: string | URL | Uint8Array | Readable
  readonly options: Readonly<DownloadedFileOptions>

  constructor(source: string | URL | Uint8Array | Readable, options: DownloadedFileOptions = {}) {
    const isPath = typeof source === 'string' || source instanceof URL
    if (!isPath && !(source instanceof Uint8Array) && typeof source?.pipe !== 'function') {
      throw new BadTarget(PLACE, 'give it a path, a buffer or a Node.js stream')
    }
    if (typeof options !== 'object') throw new BadTarget(PLACE, 'its second argument is options, such as { name }')
    refuseUnknownOptions('MAPPING', PLACE, options, KNOWN_OPTIONS)
    if (options.size !== undefined && !(Number.isSafeInteger(options.size) && options.size >= 0)) {
      throw new BadOption(PLACE, 'size', 'must be a number of bytes')
    }
    this.source = source
    this.options = options
  }

  /** Throws: sent as JSON by a plain route or in a message, it would show the path. */
  toJSON(): never {
    throw new NotRendered(PLACE)
  }
}
