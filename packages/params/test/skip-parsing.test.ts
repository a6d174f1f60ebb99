import { connect } from 'node:http2'
import { text } from 'node:stream/consumers'
import { Type } from '@sinclair/typebox'
import type { FastifyRequest } from 'fastify'
import { describe, expect, it, onTestFinished } from 'vitest'
import { skipParsing } from '../src/body/skip-parsing.js'
import { action, Header } from '../src/index.js'
import { bareApp, createApp, FORM, JSON_TYPE } from './support.js'

const echo = action({ name: Type.String(), token: Header(Type.String()) }, (args, { headers }) => ({
  ...args,
  type: headers['content-type'],
  added: headers.added,
}))

const HOOKS: Record<string, (request: FastifyRequest) => unknown> = {
  'leaves the headers alone': () => {},
  'sets request.headers': (request) => Object.assign(request, { headers: { added: request.headers.token } }),
  "adds to Node's headers": (request) => Object.assign(request.raw.headers, { added: request.headers.token }),
  "freezes Node's headers": (request) => Object.freeze(request.raw.headers),
}

async function serveOver(protocol: string, hook: (request: FastifyRequest) => unknown) {
  const app = await createApp({}, { http2: protocol === 'HTTP/2' } as never)
  app.addHook('onRequest', async (request) => void hook(request)).post('/', echo)
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  if (protocol !== 'HTTP/2') {
    return async (headers: Record<string, string>, body: string) =>
      (await fetch(url, { method: 'POST', headers, body })).text()
  }
  const session = connect(url)
  onTestFinished(() => session.destroy())
  return (headers: object, body: string) => text(session.request({ ':method': 'POST', ...headers }).end(body))
}

describe.each(['HTTP/1.1', 'HTTP/2'])('concurrent requests over %s', (protocol) => {
  it.each(Object.keys(HOOKS))('each keep their own headers after a hook that %s', async (kind) => {
    const post = await serveOver(protocol, HOOKS[kind])
    const sent = Array.from({ length: 20 }, (_, index) => ({
      name: `name${index}`,
      token: `token${index}`,
      type: `${FORM['content-type']}; request=${index}`,
      added: /sets|adds/.test(kind) ? `token${index}` : undefined,
    }))
    const replies = sent.map(({ name, token, type }) => post({ token, 'content-type': type }, `name=${name}`))
    expect((await Promise.all(replies)).map((reply) => JSON.parse(reply))).toEqual(sent)
  })
})

describe('the headers of a request whose body an action has read', () => {
  const request = { method: 'POST', url: '/', headers: { ...FORM, token: 'outer' }, payload: 'name=a' } as const

  it('stay apart from those of a request that its handler injects', async () => {
    const app = await createApp()
    const inner = { ...request, url: '/inner', headers: { ...JSON_TYPE, token: 'inner' }, payload: '{"name":"b"}' }
    app.post('/inner', echo).post(
      '/',
      action({}, async (_args, outer) => [(await app.inject(inner)).json(), outer.headers]),
    )
    expect((await app.inject(request)).json()).toMatchObject([
      { token: 'inner', type: 'application/json' },
      request.headers,
    ])
  })

  it("still follow Node's after a hook has set some of its own", async () => {
    const app = await createApp()
    app.addHook('onRequest', async (request) => void HOOKS['sets request.headers'](request))
    app.addHook('preHandler', async ({ raw }) => void Object.assign(raw.headers, { token: 'renewed' }))
    expect((await app.post('/', echo).inject(request)).json()).toMatchObject({ token: 'renewed', added: 'outer' })
  })

  it('are there when Fastify does not look at them, for a POST declared to have no body', async () => {
    const app = await createApp()
    app.addHttpMethod('POST', { hasBody: false, overrideExisting: true } as never).post('/', echo)
    expect((await app.inject(request)).json()).toMatchObject({ name: 'a', token: 'outer' })
  })

  it.each(Object.keys(HOOKS))('come back when `done` throws within another, after a hook that %s', async (kind) => {
    const app = bareApp()
    const requests: FastifyRequest[] = []
    app.post('/', async (request) => {
      HOOKS[kind](request)
      return requests.push(request)
    })
    for (const token of ['first', 'second']) {
      await app.inject({ ...request, headers: { ...JSON_TYPE, token }, payload: JSON.stringify(token) })
    }
    const headersNow = () => requests.map(({ headers }) => ({ ...headers }))
    const before = headersNow()
    const fail = () => {
      throw new Error('from done')
    }
    expect(() => skipParsing(requests[0], () => skipParsing(requests[1], fail))).toThrow('from done')
    expect(headersNow()).toEqual(before)
  })

  it('give a coded error, not a hang, if a parser runs all the same', async () => {
    const app = await createApp()
    app.addHook('onRoute', (route) => {
      const addHook = () => Object.assign(route, { preParsing: [route.preParsing, async () => {}].flat() })
      app.after(() => void addHook())
    })
    app.post('/', echo)
    const url = await app.listen({ host: '127.0.0.1', port: 0 })
    const response = await fetch(url, { method: 'POST', headers: JSON_TYPE, body: '{"name":"a"}' })
    expect(await response.json()).toMatchObject({ statusCode: 500, code: 'PGL_PARAMS_BODY_ALREADY_READ' })
  })
})
