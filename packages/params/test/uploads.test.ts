import { AsyncLocalStorage } from 'node:async_hooks'
import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { request as httpRequest } from 'node:http'
import { connect } from 'node:net'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import fastifyMultipart from '@fastify/multipart'
import { isUpload } from '@pergola/core'
import { Type } from '@sinclair/typebox'
import { describe, expect, it, vi } from 'vitest'
import params, { action, type ParamsOptions, UploadedFile } from '../src/index.js'
import { bareApp, FORM, file, formData, JSON_TYPE, multipart, type Part, scratchFolder, serve } from './support.js'

const LARGE = randomBytes(300_000)
const BOUNDARY = { 'content-type': 'multipart/form-data; boundary=B' }
const fileHead = (name: string, fileName: string) =>
  `--B\r\nContent-Disposition: form-data; name="${name}"; filename="${fileName}"\r\n\r\n`

describe.each([
  ['alone', undefined],
  ['beside @fastify/multipart', {}],
  ['beside attachFieldsToBody', { attachFieldsToBody: 'keyValues' as const }],
])('uploads %s', (_setting, multipartOptions) => {
  async function setUp(route: object, options: ParamsOptions = {}) {
    const spool = scratchFolder()
    const app = bareApp()
    await app.register(params, { uploadDirectory: spool.path, ...options })
    if (multipartOptions) await app.register(fastifyMultipart, { ...multipartOptions })
    app.post('/', route as never)
    const url = await app.listen({ host: '127.0.0.1', port: 0 })
    const post = (parts: Part[]) => fetch(url, { method: 'POST', body: formData(parts) })
    const inject = async (parts: Part[]) => app.inject({ method: 'POST', url: '/', ...(await multipart(parts)) })
    return { app, url, spool, post, inject }
  }

  it.each([
    ['a small file in memory', Buffer.from('héllo\r\n--'), 0],
    ['a large file on disk', LARGE, 1],
  ])('keep %s, readable again and again until the reply', async (_what, content, spooled) => {
    const target = join(scratchFolder().path, 'saved')
    let upload: { buffer(): Promise<Buffer> }
    const { post, spool } = await setUp(
      action({ before: Type.Integer(), doc: UploadedFile(), after: Type.String() }, async ({ doc, ...fields }) => {
        upload = doc
        await doc.saveTo(target)
        const copies = [await doc.buffer(), await buffer(doc.stream()), await doc.buffer(), readFileSync(target)]
        return { ...fields, doc, same: copies.every((copy) => copy.equals(content)), spooled: spool.list().length }
      }),
    )
    const response = await post([
      ['before', '1'],
      ['doc', file('简历 é.pdf', content, 'application/pdf')],
      ['after', 'z'],
    ])
    const doc = { name: '简历 é.pdf', type: 'application/pdf', size: content.length }
    expect(await response.json()).toEqual({ before: 1, after: 'z', doc, same: true, spooled })
    await expect.poll(spool.list).toEqual([])
    await expect(upload.buffer()).rejects.toMatchObject({ code: 'PGL_PARAMS_UPLOAD_GONE' })
  })

  it('come in arrays, in order, and can be sent back as a stream', async () => {
    const { post, spool } = await setUp(action({ docs: Type.Array(UploadedFile()) }, ({ docs }) => docs[1].stream()))
    const response = await post([
      ['docs', file('a', LARGE.subarray(1))],
      ['docs', file('b', LARGE)],
      ['docs', file('c', '')],
    ])
    expect(LARGE.equals(Buffer.from(await response.arrayBuffer()))).toBe(true)
    await expect.poll(spool.list).toEqual([])
  })

  it('over the limit give 413, call no handler and leave nothing', async () => {
    const handler = vi.fn(() => 'ok')
    const declarations = { small: Type.Optional(UploadedFile({ maxSize: 10 })), big: Type.Optional(UploadedFile()) }
    const { inject, spool } = await setUp(action(declarations, handler), { limits: { fileSize: LARGE.length } })
    const tooLarge: Part[][] = [
      [
        ['big', file('a', LARGE)],
        ['small', file('b', 'x'.repeat(11))],
      ],
      [['big', file('a', Buffer.concat([LARGE, Buffer.of(1)]))]],
    ]
    for (const parts of tooLarge) {
      expect((await inject(parts)).json()).toMatchObject({ statusCode: 413, code: 'PGL_PARAMS_FILE_TOO_LARGE' })
      expect(spool.list()).toEqual([])
    }
    expect(handler).not.toHaveBeenCalled()
    expect(
      (
        await inject([
          ['big', file('a', LARGE)],
          ['small', file('b', 'x'.repeat(10))],
        ])
      ).body,
    ).toBe('ok')
  })

  it('give 413 also when the limit is passed on disk, with more still to come', async () => {
    const { post, spool } = await setUp(action({ doc: UploadedFile({ maxSize: 2_000_000 }) }, () => 'ok'))
    expect((await post([['doc', file('a', Buffer.alloc(3_000_000))]])).status).toBe(413)
    expect(spool.list()).toEqual([])
  })

  it("may exceed the plugin's limit by their own maxSize", async () => {
    const route = action({ doc: UploadedFile({ maxSize: 3_000_000 }) }, ({ doc }) => doc.size)
    const { post } = await setUp(route, { limits: { fileSize: 10 } })
    expect(await (await post([['doc', file('a', Buffer.alloc(2_000_000))]])).json()).toBe(2_000_000)
  })

  it('are bounded in parts, files and text', async () => {
    const { inject } = await setUp({ ...action({}, () => 'ok'), bodyLimit: 100 }, { limits: { parts: 3, files: 1 } })
    const statusOf = async (...parts: Part[]) => (await inject(parts)).statusCode
    expect(await statusOf(['a', '1'], ['b', '2'], ['c', file('c', LARGE)])).toBe(200)
    expect(await statusOf(['a', '1'], ['b', '2'], ['c', '3'], ['d', '4'])).toBe(413)
    expect(await statusOf(['a', file('a', '1')], ['b', file('b', '2')])).toBe(413)
    expect(await statusOf(['a', 'x'.repeat(60)], ['b', 'x'.repeat(60)])).toBe(413)
  })

  it('are removed after a violation or an error', async () => {
    const route = action({ doc: UploadedFile(), n: Type.Integer() }, () => Promise.reject(new Error('failed')))
    const { post, spool } = await setUp(route)
    expect((await post([['doc', file('a', LARGE)]])).status).toBe(400)
    expect(
      (
        await post([
          ['doc', file('a', LARGE)],
          ['n', '1'],
        ])
      ).status,
    ).toBe(500)
    await expect.poll(spool.list).toEqual([])
  })

  it('are removed when the client aborts', async () => {
    const handler = vi.fn()
    const { url, spool } = await setUp(action({ docs: Type.Array(UploadedFile()) }, handler))
    const request = httpRequest(url, { method: 'POST', headers: BOUNDARY }).on('error', () => {})
    for (const piece of [fileHead('docs', 'a'), LARGE, '\r\n', fileHead('docs', 'b'), LARGE]) request.write(piece)
    await expect.poll(() => spool.list().length).toBe(2)
    request.destroy()
    await expect.poll(spool.list).toEqual([])
    expect(handler).not.toHaveBeenCalled()
  })

  it('are removed when the client leaves while their reply waits behind another', async () => {
    const handler = vi.fn((_args, request, reply) => (request.query.wait ? reply : 'done'))
    const { url, spool } = await setUp(action({ doc: Type.Optional(UploadedFile()) }, handler))
    const body = Buffer.concat([Buffer.from(fileHead('doc', 'a')), LARGE, Buffer.from('\r\n--B--\r\n')])
    const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {})
    socket.write('POST /?wait=1 HTTP/1.1\r\nHost: x\r\nContent-Length: 0\r\n\r\n')
    socket.write(`POST / HTTP/1.1\r\nHost: x\r\nContent-Type: ${BOUNDARY['content-type']}\r\n`)
    socket.write(Buffer.concat([Buffer.from(`Content-Length: ${body.length}\r\n\r\n`), body]))
    await expect.poll(() => handler.mock.calls.length).toBe(2)
    socket.destroy()
    await expect.poll(spool.list).toEqual([])
  })

  it('are gone by the time that close() returns', async () => {
    const { app, url, spool } = await setUp(action({ doc: UploadedFile() }, () => {}))
    const request = httpRequest(url, { method: 'POST', headers: BOUNDARY }).on('error', () => {})
    for (const piece of [fileHead('doc', 'a'), LARGE]) request.write(piece)
    await expect.poll(() => spool.list().length).toBe(1)
    await app.close()
    expect(spool.list()).toEqual([])
  })

  it('outlive a client that leaves while the handler runs', async () => {
    let size: number
    const { url, spool } = await setUp(
      action({ doc: UploadedFile() }, async ({ doc }, _request, reply) => {
        await new Promise((resolve) => {
          reply.raw.on('close', resolve)
          request.destroy()
        })
        size = (await doc.buffer()).length
      }),
    )
    const request = httpRequest(url, { method: 'POST', headers: BOUNDARY }).on('error', () => {})
    request.end(Buffer.concat([Buffer.from(fileHead('doc', 'a')), LARGE, Buffer.from('\r\n--B--\r\n')]))
    await expect.poll(() => size).toBe(LARGE.length)
    await expect.poll(spool.list).toEqual([])
  })

  it('are never passed on truncated', async () => {
    const { app, spool } = await setUp(action({ doc: Type.Optional(UploadedFile()) }, () => 'ok'))
    const cut = Buffer.concat([Buffer.from(fileHead('doc', 'a')), LARGE])
    for (const [headers, payload] of [
      [BOUNDARY, cut],
      [BOUNDARY, 'no boundary in here'],
      [{ 'content-type': 'multipart/form-data' }, cut],
    ] as const) {
      const response = await app.inject({ method: 'POST', url: '/', headers, payload })
      expect(response.json()).toMatchObject({ statusCode: 400, code: 'PGL_PARAMS_MALFORMED_MULTIPART' })
    }
    expect(spool.list()).toEqual([])
  })

  it('are read after onRequest and before preHandler, in the async context of the hooks', async () => {
    const storage = new AsyncLocalStorage<string>()
    const seen = []
    const { url, spool } = await setUp({
      ...action({ n: Type.Integer() }, () => storage.getStore()),
      onRequest(request, reply, done) {
        if (request.headers.authorization) storage.run(request.headers.authorization, done)
        else reply.code(401).send(spool.list())
      },
      preHandler: async (request) => void seen.push([request.body.n, isUpload(request.body.doc)]),
    })
    const body = formData([
      ['doc', file('a', LARGE)],
      ['n', '1'],
    ])
    const post = async (init: RequestInit) => (await fetch(url, { method: 'POST', ...init })).text()
    expect(await post({ body })).toBe('[]')
    expect(await post({ body, headers: { authorization: 'a' } })).toBe('a')
    expect(await post({ body: `n=1&p=${'x'.repeat(300_000)}`, headers: { ...FORM, authorization: 'b' } })).toBe('b')
    expect(await post({ body: '{"n":1}', headers: { ...JSON_TYPE, authorization: 'c' } })).toBe('c')
    expect(seen).toEqual([
      ['1', true],
      ['1', false],
      [1, false],
    ])
  })
})

describe('UploadedFile()', () => {
  it('counts an empty file input as absent, but not an empty file', async () => {
    const client = await serve({ one: Type.Optional(UploadedFile()), many: Type.Optional(Type.Array(UploadedFile())) })
    const payload = `${fileHead('one', '')}\r\n${fileHead('many', '')}\r\n--B--\r\n`
    expect(await client.send({ headers: BOUNDARY, payload })).toEqual({})
    expect(
      await client.multipart([
        ['one', ''],
        ['many', ''],
      ]),
    ).toEqual({})
    expect(await client.multipart([['many', file('empty.txt', '')]])).toMatchObject({ many: [{ size: 0 }] })
  })

  it('is required, and is no text, JSON or second file', async () => {
    const client = await serve({ doc: UploadedFile(), note: Type.Optional(Type.String()) })
    expect(await client.multipart([['note', file('a', '1')]])).toEqual(['doc: required', 'note: type'])
    expect(await client.multipart([['doc', '/etc/passwd']])).toEqual(['doc: type'])
    expect(await client.json({ doc: { name: 'a', size: 1, type: 'text/plain' } })).toEqual(['doc: type'])
    expect(
      await client.multipart([
        ['doc', file('a', '1')],
        ['doc', file('b', '2')],
      ]),
    ).toEqual(['doc: type'])
  })

  it('accepts by media type or extension', async () => {
    const client = await serve({ docs: Type.Array(UploadedFile({ accept: 'image/*, .CSV' })) })
    const docs = [file('a', '1', 'image/png'), file('b.exe', '1'), file('c.Csv', '1')]
    expect(await client.multipart(docs.map((doc) => ['docs[]', doc]))).toEqual(['docs[1]: accept'])
  })

  it('binds within objects, beside a JSON part', async () => {
    const Album = Type.Object({ photos: Type.Array(Type.Object({ image: UploadedFile({ maxSize: 2 }) })) })
    const client = await serve({ album: Album, meta: Type.Object({ year: Type.Integer() }) })
    const meta: Part = ['meta', new Blob(['{"year":2031}'], { type: 'application/json' })]
    expect(await client.multipart([['photos[0].image', file('a.png', '12')], meta])).toMatchObject({
      album: { photos: [{ image: { name: 'a.png' } }] },
      meta: { year: 2031 },
    })
    expect(await client.multipart([['photos[0].image', file('a.png', '123')]])).toBe('413 PGL_PARAMS_FILE_TOO_LARGE')
  })

  it('fills a record with every file, and leaves the text to another', async () => {
    const client = await serve({
      files: Type.Record(Type.String(), UploadedFile()),
      texts: Type.Record(Type.String(), Type.String()),
    })
    const { files, texts } = await client.multipart(
      [
        ['a', file('a.txt', '1')],
        ['b', '2'],
      ],
      '/?c=3',
    )
    expect([Object.keys(files), texts]).toEqual([['a'], { b: '2', c: '3' }])
  })

  it("never uses the client's name as a path", async () => {
    const spool = scratchFolder()
    const app = bareApp()
    await app.register(params, { uploadDirectory: join(spool.path, 'new'), limits: { fileMemory: 0 } })
    app.post(
      '/',
      action({ doc: UploadedFile() }, ({ doc }) => [doc.name, spool.list()]),
    )
    const payload = `${fileHead('doc', '../up/..\\\\escaped.txt')}x\r\n--B--\r\n`
    expect((await app.inject({ method: 'POST', url: '/', headers: BOUNDARY, payload })).json()).toEqual([
      'escaped.txt',
      ['new'],
    ])
  })

  it('gives a coded 500 when it cannot be stored', async () => {
    const client = await serve({ doc: UploadedFile() }, '/', {
      uploadDirectory: join(import.meta.filename, 'below-a-file'),
    })
    expect(await client.multipart([['doc', file('a', LARGE)]])).toBe('500 PGL_PARAMS_UPLOAD_NOT_STORED')
  })
})

describe('multipart headers', () => {
  it.each([
    ['name=doc; filename=plain.txt', 'plain.txt'],
    ['name="doc"; filename="C:\\Users\\me\\a;b.txt"', 'a;b.txt'],
    ['name="doc"; filename="say %22hi%22 \\"there\\".txt"', 'say "hi" "there".txt'],
    [`name=doc; filename="=?utf-8?B?5p2O?="; filename*=utf-8''%E6%9D%8E.txt`, '李.txt'],
    ['filename="x; name=other"; NAME="doc"', 'x; name=other'],
    ['name="doc"; filename=".."', ''],
  ])('are read as clients write them: %s', async (parameters, name) => {
    const client = await serve({ doc: UploadedFile() })
    const payload = `preamble\r\n--B\r\ncontent-disposition: form-data; ${parameters}\r\n\r\nx\r\n--B--\r\nepilogue`
    expect(await client.send({ headers: BOUNDARY, payload })).toMatchObject({ doc: { name, size: 1 } })
  })

  it('are refused in a flood, or with an endless boundary', async () => {
    const client = await serve({})
    expect(await client.send({ headers: BOUNDARY, payload: '--B\r\n'.repeat(5_000_000) })).toBe(
      '413 PGL_PARAMS_TOO_MANY',
    )
    const headers = { 'content-type': BOUNDARY['content-type'].padEnd(400, 'B') }
    expect(await client.send({ headers, payload: 'x' })).toBe('400 PGL_PARAMS_MALFORMED_MULTIPART')
  })

  it.each([
    ['a part with no end to its headers', '--B\r\nContent-Disposition: form-data; name="note"\r\nlost\r\n--B--\r\n'],
    ['a file that holds the boundary', `${fileHead('doc', 'a')}kept\r\n--Blost\r\n--B--\r\n`],
  ])('never let %s lose data in silence', async (_what, payload) => {
    const client = await serve({ note: Type.Optional(Type.String()), doc: Type.Optional(UploadedFile()) })
    expect(await client.send({ headers: BOUNDARY, payload })).toBe('400 PGL_PARAMS_MALFORMED_MULTIPART')
  })

  it('must name the part', async () => {
    const client = await serve({})
    const payload = '--B\r\nContent-Type: text/plain\r\n\r\nx\r\n--B--'
    expect(await client.send({ headers: BOUNDARY, payload })).toBe('400 PGL_PARAMS_MALFORMED_MULTIPART')
    expect(await client.multipart([])).toEqual({})
  })
})

describe('multipart text', () => {
  const field = (header: string, value: Buffer) =>
    Buffer.concat([
      Buffer.from(`--B\r\nContent-Disposition: form-data; name="v"\r\n${header}\r\n`),
      value,
      Buffer.from('\r\n--B--'),
    ])
  const GBK = Buffer.of(0xc0, 0xee)

  it('follows the charset of the request or of its part', async () => {
    const client = await serve({ v: Type.String() })
    const headers = { 'content-type': `${BOUNDARY['content-type']}; charset=GBK` }
    const part = (charset: string, bytes: Buffer) => field(`Content-Type: text/plain; charset=${charset}\r\n`, bytes)
    expect(await client.send({ headers, payload: field('', GBK) })).toEqual({ v: '李' })
    expect(await client.send({ headers: BOUNDARY, payload: part('ISO-8859-1', Buffer.of(0xe9)) })).toEqual({ v: 'é' })
    expect(await client.send({ headers: BOUNDARY, payload: part('GBK', GBK) })).toEqual({ v: '李' })
    expect(await client.send({ headers: BOUNDARY, payload: field('', GBK) })).toBe('400 PGL_PARAMS_MALFORMED_TEXT')
  })
})
