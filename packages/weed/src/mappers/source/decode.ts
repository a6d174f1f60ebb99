import { isUtf8 } from 'node:buffer'
import { TextDecoder } from 'node:util'
import { mistake } from './place.js'

const DECLARED = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']\s*([^"']*?)\s*["']/i
// Java's names for encodings that the web knows by another.
const ALIASES: Record<string, string> = { 'latin-1': 'latin1', iso8859_1: 'latin1', cp936: 'gbk', ms936: 'gbk' }

/** A file's text, with LF line ends. A byte-order mark outranks the declared encoding. */
export function decodeFile(file: string, bytes: Buffer): string {
  const refuse = (problem: string, before = '') => mistake({ file, text: before, offset: before.length }, problem)
  const label = evidentEncoding(bytes) ?? declaredEncoding(bytes)
  let decoder: TextDecoder
  try {
    decoder = new TextDecoder(ALIASES[label.toLowerCase()] ?? label, { fatal: true })
  } catch {
    throw refuse(`the encoding "${label}" is not supported. Save the file as UTF-8`)
  }
  if (!decoder.encoding.startsWith('utf-') && readsAsUtf8(bytes, decoder.encoding)) {
    throw refuse(`the file declares ${label} but was saved as UTF-8. Declare encoding="UTF-8"`)
  }
  try {
    return decodeWhole(decoder, bytes)
  } catch {
    const [before] = decodeWhole(new TextDecoder(decoder.encoding), bytes).split('\uFFFD')
    throw refuse(`this is not ${label} text. Save the file as UTF-8, or declare its encoding in <?xml … ?>`, before)
  }
}

// Only in streaming mode does every Node version map 0x80 to 0x9F as Windows-1252 does.
function decodeWhole(decoder: TextDecoder, bytes: Buffer): string {
  return (decoder.decode(bytes, { stream: true }) + decoder.decode()).replace(/\r\n?/g, '\n')
}

/** XML starts in ASCII, so a zero byte gives a wide encoding away even without a mark. */
function evidentEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4)
  if (/^(?:0000|....0000)/.test(start)) return 'UTF-32'
  if (/^(?:feff|00)/.test(start)) return 'UTF-16BE'
  if (/^(?:fffe|..00)/.test(start)) return 'UTF-16LE'
  return start.startsWith('efbbbf') ? 'UTF-8' : undefined
}

function declaredEncoding(bytes: Buffer): string {
  const label = DECLARED.exec(bytes.toString('latin1', 0, 1024))?.[1] ?? 'UTF-8'
  // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
  return /^(?:utf-?(?:16|32)|unicode)/i.test(label) ? 'UTF-8' : label
}

/** A few GBK characters are also valid UTF-8 by chance, but then never Chinese ones. */
function readsAsUtf8(bytes: Buffer, declared: string): boolean {
  const isSingleByte = /^(?:windows|iso-8859)-/.test(declared)
  return isUtf8(bytes) && (isSingleByte ? /[\u0080-\uffff]/ : /[\u3000-\u9fff]/).test(bytes.toString())
}
