import { BadFrame } from '../errors.js'
import type { Version } from './frame.js'

// No version can carry NUL in a header, and 1.0 has no escapes. What would end a line or a frame is replaced all the
// same: a 1.0 client sees the two characters \n, and never a header that was not sent.
const ESCAPES: Record<string, string> = { '\\': '\\\\', ':': '\\c', '\n': '\\n', '\r': '\\r', '\0': '\uFFFD' }
const SPECIAL: Record<Version, RegExp> = { '1.2': /[\\:\n\r\0]/g, '1.1': /[\\:\n\0]/g, '1.0': /[\n\r\0]/g }
const ANY_SPECIAL = /[\\:\n\r\0]/

export function escapeHeaderValue(value: string, version: Version): string {
  return ANY_SPECIAL.test(value) ? value.replace(SPECIAL[version], (special) => ESCAPES[special] as string) : value
}

export function escapeHeaderName(name: string, version: Version): string {
  const escaped = escapeHeaderValue(name, version)
  return version === '1.0' ? escaped.replaceAll(':', '\\c') : escaped
}

const UNESCAPES: Record<string, string> = { '\\\\': '\\', '\\c': ':', '\\n': '\n', '\\r': '\r' }

export function unescapeHeader(text: string, version: Version): string {
  if (version === '1.0' || !text.includes('\\')) return text
  return text.replace(/\\.?/gsu, (sequence) => {
    const character = sequence === '\\r' && version === '1.1' ? undefined : UNESCAPES[sequence]
    // STOMP 1.2, "Value Encoding": an undefined escape sequence is a fatal protocol error.
    if (character === undefined) throw new BadFrame(`${sequence} is not an escape sequence in STOMP ${version}`)
    return character
  })
}
