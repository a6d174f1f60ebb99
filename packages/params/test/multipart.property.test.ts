import { Readable } from 'node:stream'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { action, UploadedFile } from '../src/index.js'
import { createApp, RUNS, RUNS_TIMEOUT, scratchFolder } from './support.js'

const headers = { 'content-type': 'multipart/form-data; boundary=Bound', 'transfer-encoding': 'chunked' }
const content = fc.array(fc.constantFrom('\r\n', '\r', '--', '\r\n--Boun', 'é', 'x', 'y'.repeat(90_000)), {
  maxLength: 5,
})
const parts = fc.array(fc.record({ isFile: fc.boolean(), text: content.map((pieces) => pieces.join('')) }), {
  maxLength: 4,
})
const chunkSizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 60 }), fc.integer({ min: 89_990, max: 90_100 })), {
  maxLength: 30,
})

function encode(given: { isFile: boolean; text: string }[]) {
  const encoded = given.map(({ isFile, text }) => {
    const parameters = isFile ? 'name="files"; filename="f"' : 'name="texts[]"'
    return `--Bound\r\nContent-Disposition: form-data; ${parameters}\r\n\r\n${text}\r\n`
  })
  return Buffer.from(`${encoded.join('')}--Bound--\r\n`)
}

async function setUp() {
  const spool = scratchFolder()
  const app = await createApp({ uploadDirectory: spool.path }, { bodyLimit: 4_000_000 })
  const declarations = {
    texts: Type.Array(Type.String(), { default: [] }),
    files: Type.Array(UploadedFile(), { default: [] }),
  }
  const echo = action(declarations, async ({ texts, files }) => ({
    texts,
    files: await Promise.all(files.map(async (file) => String(await file.buffer()))),
  }))
  app.post('/', echo)

  function post(bytes: Buffer, sizes: number[]) {
    const ends = sizes.map((_, index) => sizes.slice(0, index + 1).reduce((sum, size) => sum + size))
    const chunks = [0, ...ends]
      .map((start, index) => bytes.subarray(start, ends[index]))
      .filter(({ length }) => length > 0)
    return app.inject({ method: 'POST', url: '/', headers, payload: Readable.from(chunks) })
  }
  return { post, spool }
}

describe('a multipart body', () => {
  it('gives its parts back, however it is cut into chunks', { timeout: RUNS_TIMEOUT }, async () => {
    const { post, spool } = await setUp()
    await fc.assert(
      fc.asyncProperty(parts, chunkSizes, async (given, sizes) => {
        const textsOf = (isFile: boolean) => given.filter((part) => part.isFile === isFile).map(({ text }) => text)
        expect((await post(encode(given), sizes)).json()).toEqual({ texts: textsOf(false), files: textsOf(true) })
      }),
      RUNS,
    )
    await expect.poll(spool.list).toEqual([])
  })

  it('is refused when it ends early', { timeout: RUNS_TIMEOUT }, async () => {
    const { post, spool } = await setUp()
    await fc.assert(
      fc.asyncProperty(parts, chunkSizes, fc.nat(), async (given, sizes, cut) => {
        const bytes = encode(given)
        const response = await post(bytes.subarray(0, 1 + (cut % (bytes.length - 4))), sizes)
        expect([response.statusCode, spool.list()]).toEqual([400, []])
      }),
      RUNS,
    )
  })
})

describe('any bytes sent as multipart', () => {
  const field = 'Content-Disposition: form-data; name="texts[]"'
  const upload = 'Content-Disposition: form-data; name="files"; filename="f"'
  const lines = ['--Bound', '--Bound--', field, upload, ''].map((line) => `${line}\r\n`)
  const whole = [field, upload].map((header) => `--Bound\r\n${header}\r\n\r\nx\r\n`)
  const piece = fc.constantFrom(...lines, ...whole, '\r\n--Bound', '\r\n--Bound--', '-', '\r', '\n', ' ', ':', '\0')

  it('give a result or a coded refusal', { timeout: RUNS_TIMEOUT }, async () => {
    const { post, spool } = await setUp()
    await fc.assert(
      fc.asyncProperty(fc.array(piece, { minLength: 1, maxLength: 14 }), chunkSizes, async (pieces, sizes) => {
        const response = await post(Buffer.from(pieces.join('')), sizes)
        expect(`${response.statusCode} ${response.json().code}`).toMatch(/^200 |^400 PGL_/)
      }),
      { ...RUNS, timeout: 20_000 },
    )
    expect(spool.list()).toEqual([])
  })
})
