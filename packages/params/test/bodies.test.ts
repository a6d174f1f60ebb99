import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { connect } from 'node:http2'
import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { Type } from '@sinclair/typebox'
import iconv from 'iconv-lite'
import { describe, expect, it } from 'vitest'
import { action, Body } from '../src/index.js'
import { createApp, FORM, JSON_TYPE, serve } from './support.js'

const Named = { name: Type.Optional(Type.String()) }

describe("clients' habits", () => {
  it.each([
    ['application/json', 'utf8', true, 'café 李'],
    ['Application/JSON; Charset="UTF-8"', 'utf8', false, 'café \uFFFD'],
    ['application/json;charset=utf8', 'utf8', false, 'café'],
    ['application/json', 'utf16le', true, 'café 李'],
    ['application/json', 'utf16be', false, 'café 李'],
    ['application/json; charset=utf-16', 'utf16be', true, 'café 李'],
    ['application/json; charset=UTF-16LE', 'utf16le', false, 'café 李'],
    ['application/json; charset=ISO-8859-1', 'latin1', false, 'café'],
    ['application/json; charset=windows-1252', 'win1252', false, '5 €'],
    ['application/json; charset=GBK', 'gbk', false, '李雷'],
    ['text/json', 'utf8', false, 'café'],
    ['application/merge-patch+json', 'utf8', false, 'café'],
  ])('JSON as %s in %s (mark: %s)', async (type, encoding, addBOM, name) => {
    const client = await serve(Named)
    const payload = iconv.encode(JSON.stringify({ name }), encoding, { addBOM })
    expect(await client.send({ headers: { 'content-type': type }, payload })).toEqual({ name })
  })

  it.each([
    ['', '\uFEFFname=caf%C3%A9\r\n', 'café'],
    ['', 'name=café+100%', 'café 100%'],
    ['; charset=ISO-8859-1', 'name=caf%E9', 'café'],
    ['; charset=GBK', 'name=%C0%EE%81A', '李丄'],
    ['; charset=UTF-16', 'name=a%FE%FF%67%4E', 'a李'],
    ['; charset=UTF-16', iconv.encode('name=李', 'utf16'), '李'],
  ])('a form with "%s": %j', async (parameter, payload, name) => {
    const client = await serve(Named)
    const headers = { 'content-type': FORM['content-type'] + parameter }
    expect(await client.send({ headers, payload })).toEqual({ name })
  })

  it.each(['application/json', FORM['content-type'], 'multipart/form-data', 'application/xml', 'nonsense'])(
    'the content type %s on a request with no body',
    async (type) => {
      const client = await serve(Named)
      for (const method of ['GET', 'POST', 'DELETE'] as const) {
        for (const length of [{}, { 'content-length': '0' }]) {
          const headers = { 'content-type': type, ...length }
          expect(await client.send({ method, url: '/?name=a', headers })).toEqual({ name: 'a' })
        }
      }
    },
  )

  it('a body in many chunks, or an empty chunked one', async () => {
    const client = await serve(Named)
    const headers = { ...JSON_TYPE, 'transfer-encoding': 'chunked' }
    const bytes = [...Buffer.from('{"name":"李雷 and 韩梅梅"}')].map((byte) => Buffer.of(byte))
    expect(await client.send({ headers, payload: Readable.from(bytes) })).toEqual({ name: '李雷 and 韩梅梅' })
    expect(await client.send({ headers, payload: Readable.from([]) })).toEqual({})
  })

  it('an HTTP/2 body with no length', async () => {
    const app = await createApp({}, { http2: true } as object)
    app.post(
      '/',
      action(Named, (args) => args),
    )
    const session = connect(await app.listen({ host: '127.0.0.1', port: 0 }))
    const stream = session.request({ ':method': 'POST', ...FORM }).end('name=a')
    expect(await text(stream)).toBe('{"name":"a"}')
    session.close()
  })
})

describe('a body that cannot be read', () => {
  it('is malformed JSON, said without quoting it', async () => {
    const { app } = await serve(Named)
    for (const payload of ['{"password": secret}', '{"password":"secret",}', 'secret', `[${'1,'.repeat(50)}secret]`]) {
      const body = (await app.inject({ method: 'POST', url: '/', headers: JSON_TYPE, payload })).json()
      expect(body).toMatchObject({ statusCode: 400, code: 'PGL_PARAMS_MALFORMED_JSON' })
      expect(body.message).toMatch(/^Body is not valid JSON: \w/)
      expect(body.message).not.toContain('secret')
    }
  })

  it('names the cause', async () => {
    const client = await serve(Named)
    const send = (type: string, payload: string | Buffer) => client.send({ headers: { 'content-type': type }, payload })
    expect(await send('application/json', Buffer.from('{"name":"é"}', 'latin1'))).toBe('400 PGL_PARAMS_MALFORMED_TEXT')
    expect(await client.form('name=caf%E9')).toBe('400 PGL_PARAMS_MALFORMED_TEXT')
    expect(await send('application/json; charset=klingon', '{}')).toBe('415 PGL_PARAMS_UNSUPPORTED_CHARSET')
    expect(await send('application/json', iconv.encode('{}', 'utf32'))).toBe('415 PGL_PARAMS_UNSUPPORTED_CHARSET')
    expect(await client.form('{"name":"a"}')).toBe('415 PGL_PARAMS_JSON_SENT_AS_FORM')
    expect(await send('application/xml', '<a/>')).toBe('415 FST_ERR_CTP_INVALID_MEDIA_TYPE')
    const zipped = { headers: { ...JSON_TYPE, 'content-encoding': 'gzip' }, payload: gzipSync('{}') }
    expect(await client.send(zipped)).toBe('415 PGL_PARAMS_UNSUPPORTED_ENCODING')
    const headers = { ...JSON_TYPE, 'content-length': '9' }
    expect(await client.send({ headers, payload: '{}' })).toBe('400 FST_ERR_CTP_INVALID_CONTENT_LENGTH')
  })

  it("is over the route's bodyLimit, with or without a length", async () => {
    const app = await createApp()
    app.post('/', { ...action(Named, () => 'ok'), bodyLimit: 10 })
    const statusOf = async (payload) =>
      (await app.inject({ method: 'POST', url: '/', headers: FORM, payload })).statusCode
    expect(await statusOf('name=12345')).toBe(200)
    expect(await statusOf('name=123456')).toBe(413)
    expect(await statusOf(Readable.from(['name=', '123456']))).toBe(413)
  })
})

describe('a raw body', () => {
  it('is text or bytes whatever its content type', async () => {
    const client = await serve({ text: Body.text(), bytes: Body.buffer(), id: Type.Integer() }, '/:id')
    const bytes = iconv.encode('<名/>', 'gbk')
    const headers = { 'content-type': 'application/xml; charset=gbk' }
    expect(await client.send({ url: '/1', headers, payload: bytes })).toEqual({ text: '<名/>', bytes, id: 1 })
    expect(await client.json('{broken', '/1')).toMatchObject({ text: '{broken' })
    expect(await client.send({ url: '/1', payload: 'no type' })).toMatchObject({ text: 'no type' })
    expect(await client.get('/1')).toEqual({ text: '', bytes: Buffer.alloc(0), id: 1 })
  })

  it('can stand beside the bound body, as a signature check needs', async () => {
    const client = await serve({ raw: Body.text(), event: Body(Type.Object({ n: Type.Integer() })), n: Type.String() })
    expect(await client.json('{ "n" : 1 }')).toEqual({ raw: '{ "n" : 1 }', event: { n: 1 }, n: '1' })
    expect(await client.json('{')).toBe('400 PGL_PARAMS_MALFORMED_JSON')
  })

  it('streams to the handler before it has all arrived', async () => {
    const app = await createApp({}, { bodyLimit: 16 })
    let onFirstChunk: () => void
    const firstChunk = new Promise<void>((resolve) => {
      onFirstChunk = resolve
    })
    const hashBody = action({ body: Body.stream() }, async ({ body }) => {
      const hash = createHash('sha1')
      for await (const chunk of body) {
        hash.update(chunk)
        onFirstChunk()
      }
      return hash.digest('hex')
    })
    app.post('/', hashBody)
    const request = httpRequest(await app.listen({ host: '127.0.0.1', port: 0 }), {
      method: 'POST',
      headers: JSON_TYPE,
    })
    request.write('first')
    await firstChunk
    const [response] = await once(request.end('x'.repeat(100)), 'response')
    expect(await text(response)).toBe(
      createHash('sha1')
        .update(`first${'x'.repeat(100)}`)
        .digest('hex'),
    )
  })

  it("stops a stream at the route's bodyLimit", async () => {
    const app = await createApp()
    app.post('/', { ...action({ body: Body.stream() }, ({ body }) => text(body)), bodyLimit: 4 })
    const post = (payload) => app.inject({ method: 'POST', url: '/', payload })
    expect((await post(Readable.from(['12', '34']))).body).toBe('1234')
    expect((await post(Readable.from(['12', '345']))).statusCode).toBe(413)
    expect((await post('12345')).statusCode).toBe(413)
  })
})
