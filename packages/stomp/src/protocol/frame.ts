import { BadFrame } from '../errors.js'
import { escapeHeaderName, escapeHeaderValue } from './escaping.js'

/** Highest first. */
export const VERSIONS = ['1.2', '1.1', '1.0'] as const
export type Version = (typeof VERSIONS)[number]

export type FrameHeaders = Readonly<Record<string, string | undefined>>

export interface Frame {
  readonly command: string
  readonly headers: FrameHeaders
  readonly body: Buffer
  /** Its bytes on the wire. */
  readonly size: number
}

export const NO_BYTES: Buffer = Buffer.alloc(0)

const INHERITS_NOTHING = Object.freeze(Object.create(null))

/** An object in which any name is safe. With no prototype at all, V8 would make it a slower hash table. */
export function createHeaders(): Record<string, string> {
  return Object.create(INHERITS_NOTHING)
}

export function requireHeader(frame: Frame, name: string): string {
  const value = frame.headers[name]
  if (value === undefined || value === '') throw new BadFrame(`${frame.command} needs the header "${name}"`)
  return value
}

/** One line for each header that has a value. */
export function encodeHeaders(headers: FrameHeaders, version: Version): string {
  let lines = ''
  for (const name in headers) {
    const value = headers[name]
    if (value !== undefined) lines += `${escapeHeaderName(name, version)}:${escapeHeaderValue(value, version)}\n`
  }
  return lines
}

/** Ends a frame: `lines`, the body's length where there is a body, the blank line, the body and NUL. */
export function finishFrame(lines: string, body?: Buffer): Buffer {
  if (body === undefined) return Buffer.from(`${lines}\n\0`)
  const head = `${lines}content-length:${body.length}\n\n`
  const bytes = Buffer.allocUnsafe(Buffer.byteLength(head) + body.length + 1)
  bytes.set(body, bytes.write(head))
  bytes[bytes.length - 1] = 0
  return bytes
}

export function encodeFrame(command: string, headers: FrameHeaders, version: Version, body?: Buffer): Buffer {
  return finishFrame(`${command}\n${encodeHeaders(headers, escapingOf(command, version))}`, body)
}

/** STOMP 1.2, "Value Encoding": the frames that negotiate the version are not escaped. */
export function escapingOf(command: string, version: Version): Version {
  return command === 'CONNECT' || command === 'STOMP' || command === 'CONNECTED' ? '1.0' : version
}
