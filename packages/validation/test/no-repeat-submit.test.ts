import multipart from '@fastify/multipart'
import { describe, expect, it } from 'vitest'
import { Check, memoryLock, NoRepeatSubmit, NotNull } from '../src/index.js'
import { createApp, post } from './support.js'

async function setUp(guardOptions = {}, pluginOptions = {}, prepare = async (_app) => {}) {
  const app = await createApp(pluginOptions)
  await prepare(app)
  app.route({
    method: ['POST', 'PUT'],
    url: '/:what',
    preHandler: NoRepeatSubmit({ seconds: 60, ...guardOptions }),
    handler: (request, reply) =>
      request.headers['x-fail'] ? reply.code(Number(request.headers['x-fail'])).send() : 'ok',
  })
  const submit = async (more = {}) => (await post(app, '/pay', { a: 1, b: 2 }, more)).statusCode
  return { app, submit }
}

function upload(content: string, note = 'n') {
  const payload = new FormData()
  payload.append('note', note)
  payload.append('file', new Blob([content]), 'a.txt')
  return { payload }
}

describe('NoRepeatSubmit', () => {
  it('answers a repeat with 409 and Retry-After, whatever the order of its keys', async () => {
    const { app, submit } = await setUp()
    expect(await submit()).toBe(200)
    const response = await post(app, '/pay', { b: 2, a: 1 })
    expect(response.json()).toMatchObject({ statusCode: 409, code: 'PGL_VALIDATION_REPEATED_SUBMIT' })
    expect(Number(response.headers['retry-after'])).toSatisfy(
      (seconds) => Number.isInteger(seconds) && seconds >= 1 && seconds <= 60,
    )
  })

  it('lets exactly one of 50 concurrent requests pass', async () => {
    const { submit } = await setUp()
    const statuses = await Promise.all(Array.from({ length: 50 }, () => submit()))
    expect(statuses.sort()).toEqual([200, ...Array(49).fill(409)])
  })

  it('tells methods, paths, callers, parameters and bodies apart', async () => {
    const { submit } = await setUp({}, {}, async (app) => {
      app.addHook(
        'onRequest',
        async (request) => void Object.assign(request, { user: { id: request.headers['x-user'] } }),
      )
    })
    const variants = [
      {},
      { method: 'PUT' },
      { url: '/refund' },
      { url: '/pay?a=1' },
      { payload: { a: 1, b: '2' } },
      { payload: { a: 1, b: '\ud800' } },
      { payload: { a: 1, b: '\ud801' } },
      { remoteAddress: '192.0.2.1' },
      { headers: { authorization: 'Bearer a' } },
      { headers: { cookie: 'sid=a' } },
      { headers: { 'x-user': 'ana' } },
    ]
    for (const expected of [200, 409]) {
      for (const variant of variants) expect(await submit(variant), JSON.stringify(variant)).toBe(expected)
    }
  })

  it('lets a repeat through once the time is up', async () => {
    const { submit } = await setUp({ seconds: 0.05 })
    await submit()
    await expect.poll(submit).toBe(200)
  })

  it('is released when the request fails, but not by a refused repeat', async () => {
    const { submit } = await setUp()
    const statuses = []
    for (const headers of [{ 'x-fail': 500 }, { 'x-fail': 422 }, {}, {}, {}]) statuses.push(await submit({ headers }))
    expect(statuses).toEqual([500, 422, 200, 409, 409])
  })

  it('is released by a failure that the application answers with 200', async () => {
    const app = await createApp({ onFailure: (_violations, _request, reply) => reply.code(200).send('invalid') })
    app.setErrorHandler((error, _request, reply) => reply.code(200).send(error.code ?? error.message))
    app.post('/', { preHandler: [NoRepeatSubmit({ seconds: 60 }), Check('a', NotNull())] }, () => {
      throw new Error('broken')
    })
    const answers = []
    for (const payload of [{}, {}, { a: 1 }, { a: 1 }]) answers.push((await post(app, '/', payload)).body)
    expect(answers).toEqual(['invalid', 'invalid', 'broken', 'broken'])
  })

  it('takes a key, and the usual one where that gives none', async () => {
    const { submit } = await setUp({ key: (request) => request.headers['idempotency-key'] })
    const headers = { 'idempotency-key': 'k' }
    expect([
      await submit({ headers }),
      await submit({ headers, payload: { other: 1 } }),
      await submit(),
      await submit(),
    ]).toEqual([200, 409, 200, 409])
  })

  it("takes the application's idea of a caller", async () => {
    const { submit } = await setUp({}, { caller: (request) => request.headers['x-token'] })
    const from = (token: string, remoteAddress: string) => submit({ headers: { 'x-token': token }, remoteAddress })
    expect([await from('a', '192.0.2.1'), await from('b', '192.0.2.1'), await from('a', '192.0.2.2')]).toEqual([
      200, 200, 409,
    ])
  })

  it('does not block itself when it stands on both scope and route', async () => {
    const { submit } = await setUp(
      {},
      {},
      async (app) => void app.addHook('preHandler', NoRepeatSubmit({ seconds: 60 })),
    )
    expect([await submit(), await submit()]).toEqual([200, 409])
  })

  it.each([true, 'keyValues'])('reads the files that @fastify/multipart attaches as %s', async (attachFieldsToBody) => {
    const { submit } = await setUp({}, {}, (app) => app.register(multipart, { attachFieldsToBody }))
    const statuses = []
    for (const form of [upload('one'), upload('two'), upload('one', 'other'), upload('one')])
      statuses.push(await submit(form))
    expect(statuses).toEqual([200, 200, 200, 409])
  })

  it('refuses to guess at a body that is unparsed or a stream', async () => {
    const { app } = await setUp({}, {}, async (app) => {
      await app.register(multipart)
      app.addContentTypeParser('application/octet-stream', (_request, stream, done) => done(null, stream))
    })
    for (const more of [upload('one'), { payload: 'one', headers: { 'content-type': 'application/octet-stream' } }]) {
      expect((await post(app, '/pay', undefined, more)).json()).toMatchObject({
        statusCode: 500,
        code: 'PGL_VALIDATION_BODY_UNREADABLE',
      })
    }
    expect((await post(app, '/pay')).statusCode).toBe(200)
  })

  it('takes a body of any depth', async () => {
    const { submit } = await setUp()
    const deep = {
      payload: `${'['.repeat(100_000)}${']'.repeat(100_000)}`,
      headers: { 'content-type': 'application/json' },
    }
    expect([await submit(deep), await submit(deep)]).toEqual([200, 409])
  })
})

describe('memoryLock', () => {
  it('answers 503 when it is full, and forgets no live key', async () => {
    const { submit } = await setUp({}, { lock: memoryLock({ maxEntries: 1 }) })
    expect([await submit(), await submit({ url: '/other' }), await submit()]).toEqual([200, 503, 409])
  })

  it('makes room as keys expire', async () => {
    const { submit } = await setUp({ seconds: 0.02 }, { lock: memoryLock({ maxEntries: 1 }) })
    await submit()
    await expect.poll(() => submit({ url: '/other' })).toBe(200)
  })

  it('is released only by the owner', () => {
    const lock = memoryLock()
    lock.acquire('k', 'first', 60_000)
    lock.release('k', 'second')
    expect(lock.acquire('k', 'third', 60_000)).toBeGreaterThan(0)
  })
})
