import mapping, { DownloadedFile } from '@pergola/mapping'
import params, { action, Cookie, Header, UploadedFile } from '@pergola/params'
import validation, { Check, Field, NotBlank, NotNull, OneOf, validate } from '@pergola/validation'
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import { afterEach, describe, expect, it, onTestFinished } from 'vitest'

const TEXTS = [
  `a"b'c\`d`,
  'a\r\nX-Injected: 1',
  'a\0b',
  "$& $1 $' $$",
  'a?b=1&c#d',
  '${globalThis.injected = 1}',
  '"]; globalThis.injected = 1; //',
  '*/ \u2028 globalThis.injected = 1 /*',
  '{key} {values} {NotNull}',
  '%s %d %j',
  '__proto__',
]
const MESSAGES = { en: { key: 'LEAKED' } }
const PROTOTYPE_NAMES = Object.getOwnPropertyNames(Object.prototype)

afterEach(() => {
  expect(globalThis).not.toHaveProperty('injected')
  expect(Object.getOwnPropertyNames(Object.prototype)).toEqual(PROTOTYPE_NAMES)
})

async function serve(declare: (app: FastifyInstance) => unknown, { validates = true } = {}) {
  // The server's own refusal of `__proto__` in JSON would keep that text from the code under test.
  const app = Fastify({ forceCloseConnections: true, onProtoPoisoning: 'ignore' })
  onTestFinished(() => app.close())
  await app.register(mapping)
  await app.register(params)
  if (validates) await app.register(validation, { messages: MESSAGES })
  declare(app)
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  const send = (path: string, init: RequestInit = {}) => fetch(url + path, { method: 'POST', ...init })
  const read = async (path: string, init?: RequestInit) => (await send(path, init)).json()
  const post = (path: string, value: unknown) =>
    read(path, { headers: { 'content-type': 'application/json' }, body: JSON.stringify(value) })
  return { send, read, post }
}

function formData(name: string, value: string | File) {
  const body = new FormData()
  body.append(name, value)
  return body
}

describe.each(TEXTS)('the text %j', (text) => {
  const encoded = encodeURIComponent(text)
  const asPath = /^[^\s\0.[\]"\\]+$/.test(text) ? text : `[${JSON.stringify(text)}]`

  it('arrives unchanged as a value, from every source', async () => {
    const echo = action({ value: Type.String() }, (args) => args)
    const { read, post } = await serve((app) => {
      for (const path of ['/', '/plain/{value}', '/**/{value}.json']) app.mapping(path, echo)
      app.mapping(
        '/cookie',
        action({ value: Cookie(Type.String()) }, (args) => args),
      )
      app.mapping(
        '/default',
        action({ value: Header(Type.String(), { default: text }) }, (args) => args),
      )
    })
    const replies = await Promise.all([
      read(`/?value=${encoded}`),
      read(`/plain/${encoded}`),
      read(`/any/${encoded}.json`),
      read('/', { body: new URLSearchParams({ value: text }) }),
      read('/', { body: formData('value', text) }),
      post('/', { value: text }),
      read('/cookie', { headers: { cookie: `value=${encoded}` } }),
      read('/default'),
    ])
    expect(replies).toEqual(replies.map(() => ({ value: text })))
  })

  it.each([true, false])('is one key of a record and of a path, with validation: %s', async (validates) => {
    const scores = Type.Record(Type.String(), Type.Integer())
    const echo = action({ scores }, (args) => Object.entries(args.scores))
    const { post } = await serve((app) => app.mapping('/', echo), { validates })
    if (text === '__proto__') return expect(await post('/', { scores: { [text]: { polluted: 1 } } })).toEqual([])
    expect(await post('/', { scores: { [text]: '1' } })).toEqual([[text, 1]])
    const path = asPath === text ? `scores.${text}` : `scores${asPath}`
    expect((await post('/', { scores: { [text]: 'x' } })).message).toBe(`${path}: must be an integer`)
  })

  it('is only a name in a schema', async () => {
    const body = Type.Object({ [text]: Field(Type.Integer(), NotNull()) })
    const { post } = await serve((app) => {
      app.post('/plain', { schema: { body } }, (request) => Object.entries(request.body))
      app.post('/check', { preHandler: Check([text], NotBlank()) }, () => [])
      if (text === '__proto__') return
      app.mapping(
        '/action',
        action({ body }, (args) => Object.entries(args.body)),
      )
    })
    for (const path of text === '__proto__' ? ['/plain'] : ['/plain', '/action']) {
      expect(await post(path, { [text]: '1' })).toEqual([[text, 1]])
      expect((await post(path, {})).violations).toMatchObject([{ path: asPath, constraint: 'NotNull' }])
    }
    expect(await post('/check', { [text]: 'a' })).toEqual([])
    expect((await post('/check', {})).violations).toMatchObject([{ constraint: 'NotBlank' }])
  })

  it('is only data as a literal, a default or the argument of a message', async () => {
    const body = Type.Object({
      literal: Type.Literal(text),
      chosen: Field(Type.String(), OneOf([text], { message: 'pick {values}' })),
      filled: Type.String({ default: text }),
    })
    const { post } = await serve((app) => app.post('/', { schema: { body } }, (request) => request.body))
    expect(await post('/', { literal: text, chosen: text })).toEqual({ literal: text, chosen: text, filled: text })
    expect((await post('/', { literal: text, chosen: 'other' })).message).toBe(`chosen: pick ${text}`)
    expect(validate(Type.Literal(text), 'other', { messages: MESSAGES })).toMatchObject({
      violations: [{ message: expect.stringContaining(text) }],
    })
  })

  it('is the name of an upload, and adds no header to a download', async () => {
    const echo = action({ doc: UploadedFile() }, ({ doc }) => ({ name: doc.name }))
    const { read, send } = await serve((app) => {
      app.mapping('/upload', echo)
      app.mapping('/download', () => new DownloadedFile(Buffer.from('content'), { name: text }))
    })
    const upload = `--B\r\nContent-Disposition: form-data; name=doc; filename*=utf-8''${encoded}\r\n\r\nx\r\n--B--`
    const headers = { 'content-type': 'multipart/form-data; boundary=B' }
    expect(await read('/upload', { headers, body: upload })).toEqual({ name: text.split('/').at(-1) })

    const download = await send('/download')
    expect([await download.text(), download.headers.get('x-injected')]).toEqual(['content', null])
    const disposition = /^attachment; filename="((?:[ !#-[\]-~]|\\")*)"(?:; filename\*=UTF-8''([\w%!$&+.^`|~#-]+))?$/
    const [, quoted, extended] = download.headers.get('content-disposition').match(disposition)
    const name = extended === undefined ? quoted.replaceAll('\\"', '"') : decodeURIComponent(extended)
    expect(name).toBe(text.replace(/[/\p{Cc}]/gu, '_'))
  })
})
