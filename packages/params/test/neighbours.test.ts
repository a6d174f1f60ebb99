import { text } from 'node:stream/consumers'
import { createGunzip, gzipSync } from 'node:zlib'
import fastifyCookie from '@fastify/cookie'
import fastifyFormbody from '@fastify/formbody'
import fastifyMultipart from '@fastify/multipart'
import { Type } from '@sinclair/typebox'
import { describe, expect, it } from 'vitest'
import params, { action, Cookie, Header, UploadedFile } from '../src/index.js'
import { bareApp, createApp, FORM, file, JSON_TYPE, multipart } from './support.js'

const echo = action({ user: Type.Object({ name: Type.String() }) }, ({ user }) => user)
const post = (app, url: string, headers: object, payload: string | Buffer) =>
  app.inject({ method: 'POST', url, headers, payload })

describe('a route that is not an action', () => {
  it('answers as it does without the plugin, and gets no hook', async () => {
    const form = await multipart([['name', 'a']])
    const requests = [
      [FORM, 'name=a'],
      [form.headers, form.payload],
      [{ 'content-type': 'text/json' }, '{}'],
      [JSON_TYPE, '{'],
      [JSON_TYPE, ''],
      [JSON_TYPE, '{"name":"a"}'],
    ] as const
    const outcomes = []
    for (const app of [bareApp(), await createApp()]) {
      let options: string[]
      app.addHook('onRoute', (route) => {
        options ??= Object.keys(route)
      })
      app.post('/plain', async (request) => request.body)
      if (outcomes.length > 0) app.post('/action', echo)
      const answers = []
      for (const [headers, payload] of requests) answers.push((await post(app, '/plain', headers, payload)).json())
      outcomes.push({ answers, options })
    }
    expect(outcomes[1]).toEqual(outcomes[0])
    expect(outcomes[1].answers[0].statusCode).toBe(415)
  })

  it("is still served by the application's catch-all parser", async () => {
    const app = await createApp()
    app.addContentTypeParser('*', async (_request, payload) => ({ name: await text(payload) }))
    app.post('/plain', async (request) => request.body).post('/action', echo)
    expect((await post(app, '/plain', FORM, 'name=a')).json()).toEqual({ name: 'name=a' })
    expect((await post(app, '/action', FORM, 'name=a')).json()).toEqual({ name: 'a' })
    expect((await post(app, '/action', { 'content-type': 'text/csv' }, 'a,b')).json()).toEqual({ name: 'a,b' })
  })
})

describe.each(['before', 'after'])('registered %s the plugin', (order) => {
  async function appWith(register: (app) => unknown) {
    const app = bareApp()
    if (order === 'before') await register(app)
    await app.register(params)
    app.post('/', echo)
    if (order === 'after') await register(app)
    return app
  }

  it("the application's JSON parser is used, within the depth limit", async () => {
    const app = await appWith((app) =>
      app.addContentTypeParser('application/json', { parseAs: 'string' }, async (_, body) =>
        JSON.parse(body.replace('a!', 'own')),
      ),
    )
    app.post(
      '/any',
      action({ any: Type.Unknown() }, ({ any }) => Object.keys(any)),
    )
    expect((await post(app, '/', JSON_TYPE, '{"name":"a!"}')).json()).toEqual({ name: 'own' })
    expect((await post(app, '/any', JSON_TYPE, '{"any":{"__proto__":{},"a":1}}')).json()).toEqual(['a'])
    const deep = `{"any":${'['.repeat(100_000)}${']'.repeat(100_000)}}`
    expect((await post(app, '/any', JSON_TYPE, deep)).json().code).toBe('PGL_PARAMS_TOO_DEEP')
  })

  it('@fastify/formbody is used', async () => {
    const parser = (body: string) => Object.fromEntries(new URLSearchParams(body.toLowerCase()))
    const app = await appWith((app) => app.register(fastifyFormbody, { parser }))
    expect((await post(app, '/', FORM, 'USER.NAME=ANN')).json()).toEqual({ name: 'ann' })
  })

  it('@fastify/cookie is used', async () => {
    const app = await appWith((app) =>
      app.register(fastifyCookie, { parseOptions: { decode: (value) => `<${value}>` } }),
    )
    app.get(
      '/',
      action({ theme: Cookie(Type.String()) }, ({ theme }) => theme),
    )
    expect((await app.inject({ url: '/', cookies: { theme: 'dark' } })).body).toBe('<dark>')
  })

  it('@fastify/multipart keeps its limits, and its own routes', async () => {
    const app = await appWith((app) =>
      app.register(fastifyMultipart, { attachFieldsToBody: true, limits: { fileSize: 4 } }),
    )
    app.post(
      '/action',
      action({ doc: UploadedFile() }, ({ doc }) => doc),
    )
    app.post('/plain', async (request) => request.body.doc.filename)
    const upload = async (url: string, content: string) =>
      app.inject({ method: 'POST', url, ...(await multipart([['doc', file('a.txt', content)]])) })
    expect((await upload('/action', '1234')).json()).toEqual({ name: 'a.txt', type: 'text/plain', size: 4 })
    expect((await upload('/action', '12345')).statusCode).toBe(413)
    expect((await upload('/plain', '1234')).body).toBe('a.txt')
  })

  it("another plugin's preParsing hook has its say first", async () => {
    const app = await appWith((app) =>
      app.addHook('onRoute', (route) => {
        const unzip = async (request, _reply, payload) =>
          Object.assign(payload.pipe(createGunzip()), {
            receivedEncodedLength: Number(request.headers['content-length']),
          })
        route.preParsing = [route.preParsing ?? [], unzip].flat()
      }),
    )
    app.post('/zipped', echo)
    expect((await post(app, '/zipped', FORM, gzipSync('name=a'))).json()).toEqual({ name: 'a' })
    expect((await post(app, '/zipped', FORM, 'name=a')).json().code).toBe('PGL_PARAMS_INCOMPLETE_BODY')
  })
})

describe("the application's hooks", () => {
  it('see the real headers, their own additions and the parsed body', async () => {
    const app = await createApp()
    const seen = []
    app.addHook('onRequest', async (request) => {
      if (request.query.add) request.headers = { added: 'yes' }
      seen.push(request.mediaType)
    })
    app.addHook('preValidation', async ({ headers, body }) => {
      seen.push([headers['content-type'], headers['content-length'], headers.added, body.name])
    })
    app.post('/', echo)
    await post(app, '/', FORM, 'name=a')
    await post(app, '/?add=1', FORM, 'name=b')
    const type = FORM['content-type']
    expect(seen).toEqual([type, [type, '6', undefined, 'a'], type, [type, '6', 'yes', 'b']])
  })

  it('see the headers of a method that the application declared to have no body', async () => {
    const app = await createApp()
    app.addHttpMethod('PURGE')
    const preValidation = async (request, reply) => void reply.header('seen', request.headers.token)
    app.route({ ...action({ token: Header(Type.String()) }, (args) => args), method: 'PURGE', url: '/', preValidation })
    const response = await app.inject({ method: 'PURGE' as 'GET', url: '/', headers: { ...JSON_TYPE, token: 't' } })
    expect([response.headers.seen, response.json()]).toEqual(['t', { token: 't' }])
  })

  it("follow the server's policy on prototype keys", async () => {
    const app = await createApp({}, { onProtoPoisoning: 'remove' })
    app.post('/', echo)
    expect((await post(app, '/', JSON_TYPE, '{"__proto__":{"x":1},"name":"a"}')).json()).toEqual({ name: 'a' })
  })
})
