import type { PublicError } from '../errors.js'
import { encodeFrame, VERSIONS, type Version } from './frame.js'

export function encodeErrorFrame(
  { code, message }: PublicError,
  receipt: string | undefined,
  version: Version,
): Buffer {
  const headers = {
    message,
    code,
    'receipt-id': receipt,
    // STOMP 1.2, "Protocol Negotiation": a failed one lists what the server supports.
    version: code === 'PGL_STOMP_UNSUPPORTED_VERSION' ? VERSIONS.join(',') : undefined,
    'content-type': 'text/plain;charset=utf-8',
  }
  return encodeFrame('ERROR', headers, version, Buffer.from(message))
}
