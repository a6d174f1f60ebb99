import { setImmediate } from 'node:timers/promises'
import { describe, expect, it, vi } from 'vitest'
import { Check, Logined, NotNull, Valid } from '../src/index.js'
import { Create, createApp, post, summarize, User } from './support.js'

const violations = [{ path: 'name', constraint: 'NotBlank', message: 'must not be blank', args: {} }]

async function setUp(options, configure = (_app) => {}) {
  const app = await createApp(options)
  const handler = vi.fn(() => 'handled')
  configure(app)
  app.post('/', { schema: { body: Valid(User, Create) } }, handler)
  app.post('/check', { preHandler: Check('a', NotNull()) }, handler)
  app.post('/private', { onRequest: Logined({ checker: () => false }) }, handler)
  return { app, handler }
}

describe('formats', () => {
  it('problem follows RFC 9457, for guards too', async () => {
    const { app } = await setUp({ format: 'problem' })
    const response = await post(app, '/', {})
    expect(response.headers['content-type']).toBe('application/problem+json; charset=utf-8')
    expect(response.json()).toEqual({
      type: 'about:blank',
      title: 'Bad Request',
      status: 400,
      detail: 'name: must not be blank',
      code: 'PGL_VALIDATION_FAILED',
      violations,
    })
    expect((await post(app, '/private')).json()).toMatchObject({
      title: 'Unauthorized',
      status: 401,
      detail: 'Log in first',
    })
  })

  it('envelope has status, message, data and timestamp', async () => {
    const { app } = await setUp({ format: 'envelope', clock: () => 1234 })
    const response = await post(app, '/', {})
    expect([response.statusCode, response.json()]).toEqual([
      400,
      { status: 400, message: 'name: must not be blank', data: violations, timestamp: 1234 },
    ])
    expect((await post(app, '/private')).json()).toEqual({
      status: 401,
      message: 'Log in first',
      data: null,
      timestamp: 1234,
    })
  })

  it("give way to the application's error handler", async () => {
    const { app } = await setUp({ format: 'problem' }, (app) =>
      app.setErrorHandler((error, _request, reply) => reply.code(418).send(summarize(error.violations))),
    )
    const response = await post(app, '/', {})
    expect([response.statusCode, response.json()]).toEqual([418, ['name:NotBlank']])
  })
})

describe('onFailure', () => {
  const slowSending = (app) => app.addHook('onSend', () => setImmediate())

  it.each([
    ['returns a body', (found) => summarize(found), 400, '["name:NotBlank"]'],
    ['sets a status', async (_found, _request, reply) => reply.code(200) && { ok: false }, 200, '{"ok":false}'],
    ['sends and returns nothing', (_found, _request, reply) => void reply.code(422).send('no'), 422, 'no'],
    ['returns the reply', async (_found, request, reply) => reply.code(422).send(request.url), 422, '/'],
    ['only looks', () => {}, 400, expect.stringContaining('"violations"')],
    ['throws', () => JSON.parse('{'), 500, expect.stringContaining('Internal Server Error')],
    ['rejects with nothing', () => Promise.reject(), 500, expect.stringContaining('Internal Server Error')],
  ])('%s', async (_name, onFailure, status, body) => {
    const { app, handler } = await setUp({ onFailure }, slowSending)
    const response = await post(app, '/', {})
    expect([response.statusCode, response.body]).toEqual([status, body])
    expect(handler).not.toHaveBeenCalled()
  })

  it('answers for Check, but not for the other guards', async () => {
    const { app, handler } = await setUp({
      onFailure: (found, _request, reply) => reply.code(422).send(summarize(found)),
    })
    expect((await post(app, '/check')).json()).toEqual(['a:NotNull'])
    expect((await post(app, '/private')).statusCode).toBe(401)
    expect(handler).not.toHaveBeenCalled()
  })
})
