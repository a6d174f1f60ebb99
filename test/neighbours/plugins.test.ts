import { fileURLToPath } from 'node:url'
import { gunzipSync, gzipSync } from 'node:zlib'
import autoload from '@fastify/autoload'
import compress from '@fastify/compress'
import cors from '@fastify/cors'
import jwt from '@fastify/jwt'
import rateLimit from '@fastify/rate-limit'
import fastifyStatic from '@fastify/static'
import { TypeBoxValidatorCompiler } from '@fastify/type-provider-typebox'
import view from '@fastify/view'
import { DownloadedFile, ModelAndView } from '@pergola/mapping'
import { action } from '@pergola/params'
import { Logined, Valid } from '@pergola/validation'
import { Type } from '@sinclair/typebox'
import ejs from 'ejs'
import { expect, it } from 'vitest'
import { connectStomp } from '../support/stomp-client.js'
import { describeBeside, listen, Note, postNote } from './application.js'

const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url))
const origin = 'https://shop.example'

describeBeside(
  '@fastify/cors',
  (app) => app.register(cors, { origin }),
  (build) => {
    it('answers the preflight of a mapping, and marks its 400 and 405', async () => {
      const { app } = await build()
      app.mapping('/files/**/{name}.txt', () => 'every method')
      const preflight = (url: string) =>
        app.inject({ method: 'OPTIONS', url, headers: { origin, 'access-control-request-method': 'POST' } })
      const responses = [
        await preflight('/notes'),
        await preflight('/files/a/b.txt'),
        await postNote(app, ' ', { origin }),
        await app.inject({ url: '/notes', headers: { origin } }),
      ]
      expect(responses.map(({ statusCode, headers }) => [statusCode, headers['access-control-allow-origin']])).toEqual(
        [204, 204, 400, 405].map((status) => [status, origin]),
      )
    })
  },
)

describeBeside(
  '@fastify/jwt',
  (app) => app.register(jwt, { secret: 'a secret for tests' }),
  (build) => {
    it('guards a controller before its input is looked at', async () => {
      const { app } = await build()
      app.controller('/private', (scope) => {
        scope.addHook('onRequest', (request) => request.jwtVerify())
        scope.mapping(
          '{n}',
          action({ n: Type.Integer() }, ({ n }, request) => ({ n, user: request.user.sub })),
        )
      })
      await app.ready()
      const headers = { authorization: `Bearer ${app.jwt.sign({ sub: 'user-1' })}` }
      expect((await app.inject('/private/x')).statusCode).toBe(401)
      expect((await app.inject({ url: '/private/2', headers })).json()).toEqual({ n: 2, user: 'user-1' })
    })

    it('tells Logined() and the STOMP endpoint who is there', async () => {
      const { app } = await build({
        validation: {
          logined: (request) =>
            request.jwtVerify().then(
              () => true,
              () => false,
            ),
        },
        stomp: { authenticate: ({ request, headers }) => request.server.jwt.verify(headers.token).sub },
      })
      app.mapping('/me', { preHandler: Logined() }, (request) => request.user.sub)
      const url = await listen(app)
      const token = app.jwt.sign({ sub: 'user-1' })

      expect((await app.inject('/me')).statusCode).toBe(401)
      expect((await app.inject({ url: '/me', headers: { authorization: `Bearer ${token}` } })).body).toBe('user-1')
      await expect(connectStomp(url, { connectHeaders: { token: 'forged' } })).rejects.toThrow()
      await connectStomp(url, { connectHeaders: { token } })
      expect(app.stomp.users()).toEqual(['user-1'])
    })
  },
)

describeBeside(
  '@fastify/rate-limit',
  (app) => app.register(rateLimit, { max: 2, timeWindow: '1 hour' }),
  (build) => {
    it("counts valid and invalid requests, and reads a mapping's own limit", async () => {
      const { app } = await build()
      app.mapping(
        '/{name}.pdf',
        { method: 'GET', config: { rateLimit: { max: 1, timeWindow: '1 hour' } } },
        () => 'report',
      )
      const responses = [
        await postNote(app, 'a'),
        await postNote(app, ' '),
        await postNote(app, 'c'),
        await app.inject('/a.pdf'),
        await app.inject('/b.pdf'),
      ]
      expect(responses.map(({ statusCode }) => statusCode)).toEqual([200, 400, 429, 200, 429])
    })
  },
)

describeBeside(
  '@fastify/compress',
  (app) => app.register(compress, { threshold: 0 }),
  (build) => {
    const headers = { 'accept-encoding': 'gzip' }
    const unzip = ({ rawPayload }) => gunzipSync(rawPayload).toString()

    it('compresses results, envelopes, violations and downloads', async () => {
      const { app } = await build({ mapping: { envelope: true } })
      app.mapping('/download', () => new DownloadedFile(fixture('public/note.txt')))
      expect(JSON.parse(unzip(await postNote(app, 'hi', headers))).data).toEqual({ text: 'hi' })
      expect(JSON.parse(unzip(await postNote(app, ' ', headers))).data).toMatchObject([{ path: 'text' }])
      expect(unzip(await app.inject({ url: '/download', headers }))).toBe('Static text\n')
    })

    it.each([
      ['application/json', '{"text":"zipped"}'],
      ['application/x-www-form-urlencoded', 'text=zipped'],
      [
        'multipart/form-data; boundary=b',
        '--b\r\ncontent-disposition: form-data; name="text"\r\n\r\nzipped\r\n--b--\r\n',
      ],
    ])('decompresses %s for an action', async (type, body) => {
      const { app } = await build()
      const headers = { 'content-type': type, 'content-encoding': 'gzip' }
      expect((await app.inject({ method: 'POST', url: '/notes', headers, payload: gzipSync(body) })).json()).toEqual({
        text: 'zipped',
      })
    })
  },
)

describeBeside(
  '@fastify/static',
  (app) => app.register(fastifyStatic, { root: fixture('public') }),
  (build) => {
    it('shares the root with patterns', async () => {
      const { app } = await build()
      app.mapping('/**/{name}.md', { method: 'GET' }, ({ params }) => params.name)
      app.mapping('/alias', { method: 'GET' }, (_request, reply) => reply.sendFile('note.txt'))
      const answers = []
      for (const url of ['/note.txt', '/a/b.md', '/alias']) answers.push((await app.inject(url)).body)
      expect(answers).toEqual(['Static text\n', 'b', 'Static text\n'])
      expect((await app.inject('/missing.txt')).statusCode).toBe(404)
      expect((await app.inject({ method: 'PUT', url: '/notes' })).statusCode).toBe(405)
    })
  },
)

describeBeside(
  '@fastify/view',
  (app) => app.register(view, { engine: { ejs }, root: fixture('views') }),
  (build) => {
    it('renders an injected ModelAndView, with input as text', async () => {
      const { app } = await build()
      app.mapping(
        '/page',
        action(
          { title: Type.String(), mv: ModelAndView },
          ({ title, mv }) => void mv.setView('page.ejs').put('title', title),
        ),
      )
      expect((await app.inject('/page?title=<b>')).body).toBe('<h1>&lt;b&gt;</h1>\n')
    })
  },
)

const showBook = action({ id: Type.Integer() }, ({ id }) => ({ id }))

describeBeside(
  '@fastify/autoload',
  () => {},
  (build) => {
    it("puts mappings under their folder's prefix", async () => {
      const { app } = await build()
      await app.register(autoload, { dir: fixture('routes'), options: { showBook } })
      expect((await app.inject('/books/7.json')).json()).toEqual({ id: 7 })
      expect((await app.inject('/books')).json()).toEqual(['a book'])
    })
  },
)

describeBeside(
  "the TypeBox provider's validator",
  (app) => void app.setValidatorCompiler(TypeBoxValidatorCompiler),
  (build) => {
    it('keeps plain schemas, and leaves constrained ones to us', async () => {
      const { app } = await build()
      const querystring = Type.Object({ n: Type.Integer({ minimum: 1 }) })
      app.post('/mixed', { schema: { querystring, body: Valid(Note) } }, ({ query, body }) => ({ ...query, ...body }))
      const post = (n: number, text: string) => app.inject({ method: 'POST', url: `/mixed?n=${n}`, payload: { text } })
      expect((await post(1, 'hi')).json()).toEqual({ n: 1, text: 'hi' })
      expect((await post(0, 'hi')).statusCode).toBe(400)
      expect((await post(1, ' ')).json().violations).toMatchObject([{ path: 'text', constraint: 'NotBlank' }])
      expect((await postNote(app, ' ')).statusCode).toBe(400)
    })
  },
)
