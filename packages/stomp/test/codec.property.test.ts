import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { DEFAULT_LIMITS } from '../src/limits.js'
import { encodeFrame } from '../src/protocol/frame.js'
import { FrameParser } from '../src/protocol/parser.js'
import { FUZZ } from './support/fuzz.js'

const textOf = (units, minLength = 0) => fc.string({ unit: fc.constantFrom(...units), minLength, maxLength: 8 })
const PLAIN = ['a', 'n', 'c', ' ', 'é', '😀', '${x}', '__proto__', '\\']
const UNITS = { '1.2': [...PLAIN, ':', '\n', '\r'], '1.1': [...PLAIN, ':', '\n'], '1.0': PLAIN }
const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 })
const headersOf = (units) =>
  fc.uniqueArray(fc.tuple(textOf(units, 1), textOf(units)), { selector: ([name]) => name, maxLength: 5 })

/** The frames, and then the code of the error if there is one. */
function parse(bytes, sizes, version, limits = DEFAULT_LIMITS) {
  const parser = Object.assign(new FrameParser(limits), { version })
  const results = []
  try {
    for (let at = 0, turn = 0; at < bytes.length; turn++) {
      const size = sizes[turn % sizes.length]
      parser.push(bytes.subarray(at, at + size))
      at += size
      // Not after every chunk: frames also pile up behind a handler.
      if (size % 3 === 0 && at < bytes.length) continue
      for (let frame = parser.next(); frame; frame = parser.next()) results.push(frame)
    }
  } catch (error) {
    results.push(error.code ?? error)
  }
  return results
}

describe('the frame codec', () => {
  it.each(['1.2', '1.1', '1.0'])('round-trips STOMP %s under any splits', (version) => {
    const frames = fc.array(
      fc.record({
        command: fc.constantFrom('SEND', 'MESSAGE', 'ACK'),
        headers: headersOf(UNITS[version]),
        body: fc.option(fc.uint8Array({ maxLength: 60 }), { nil: undefined }),
        gap: fc.constantFrom('', '\n', '\r\n\n'),
      }),
      { maxLength: 6 },
    )
    fc.assert(
      fc.property(frames, cuts, (sent, sizes) => {
        const encoded = sent.flatMap(({ command, headers, body, gap }) => [
          encodeFrame(command, Object.fromEntries(headers), version, body && Buffer.from(body)),
          Buffer.from(gap),
        ])
        const read = parse(Buffer.concat(encoded), sizes, version)
        expect(read.map(({ command, headers, body }) => [command, Object.entries(headers), [...body]])).toEqual(
          sent.map(({ command, headers, body }) => [
            command,
            body ? [...headers, ['content-length', String(body.length)]] : headers,
            [...(body ?? [])],
          ]),
        )
      }),
      FUZZ,
    )
  })

  it.each(['1.2', '1.1', '1.0'])('lets no text add a header or a frame in STOMP %s', (version) => {
    fc.assert(
      fc.property(headersOf([...UNITS['1.2'], '\0']), (headers) => {
        const text = encodeFrame('MESSAGE', Object.fromEntries(headers), version).toString()
        expect([text.split('\n').length, text.indexOf('\0')]).toEqual([headers.length + 3, text.length - 1])
      }),
      FUZZ,
    )
  })

  it('gives the same frames or coded error for any bytes, however they are split', () => {
    const pieces = [
      'SEND',
      '\n',
      '\n\n',
      '\r\n',
      '\r',
      '\0',
      ':',
      'a:b\n',
      '\\',
      'content-length:',
      '2',
      '99',
      '\xff',
      'x'.repeat(30),
    ]
    const limits = { maxFrameBytes: 100, maxHeaderBytes: 60, maxHeaders: 3 }
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: 'max' }), cuts, (chosen, sizes) => {
        const bytes = Buffer.from(chosen.join(''), 'latin1')
        const whole = parse(bytes, [bytes.length], '1.2', limits)
        expect(parse(bytes, sizes, '1.2', limits)).toEqual(whole)
        for (const result of whole) expect(result.command ?? result).toEqual(expect.any(String))
      }),
      FUZZ,
    )
  })
})
