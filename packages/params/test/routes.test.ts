import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import { kGuard, kProvider } from '@pergola/core'
import { Type } from '@sinclair/typebox'
import { describe, expect, it, vi } from 'vitest'
import params, { action, Body, Context, Header, Locale, Param, Path, UploadedFile } from '../src/index.js'
import { bareApp, createApp, serve } from './support.js'

const withCode = (code: string) => expect.objectContaining({ code })

describe('an action', () => {
  it('is route options that can be spread, shared and wrapped', async () => {
    const app = await createApp()
    const shared = action({ n: Type.Integer() }, ({ n }) => ({ n, secret: 'x' }))
    app.addHook('onRoute', (route) => {
      const { handler } = route
      route.handler = (request, reply) => handler(request, reply.header('wrapped', 'yes'))
    })
    app.get('/a', shared)
    app.get('/b', {
      ...shared,
      schema: { response: { 200: Type.Object({ n: Type.Integer() }) }, headers: Type.Object({ own: Type.String() }) },
    })
    const response = await app.inject('/a?n=1')
    expect([response.json(), response.headers.wrapped]).toEqual([{ n: 1, secret: 'x' }, 'yes'])
    expect((await app.inject({ url: '/b?n=1', headers: { own: 'x' } })).json()).toEqual({ n: 1 })
    expect((await app.inject('/b?n=1')).json().code).toBe('FST_ERR_VALIDATION')
    expect((await app.inject({ method: 'HEAD', url: '/a?n=x' })).statusCode).toBe(400)
  })

  it('uses the nearest registration, and has its scope as `this`', async () => {
    const app = await createApp({ locale: { default: 'fr' } })
    const shared = action({ locale: Locale() }, function ({ locale }) {
      return `${this.prefix} ${locale}`
    })
    app.get('/', shared)
    for (const tag of ['de', 'ja', undefined]) {
      const child = async (scope) => {
        if (tag) await scope.register(params, { locale: { default: tag } })
        scope.get('/', shared)
      }
      app.register(child, { prefix: `/${tag ?? 'child'}` })
    }
    const answers = await Promise.all(['/', '/de', '/ja/', '/child'].map(async (url) => (await app.inject(url)).body))
    expect(answers).toEqual([' fr', '/de de', '/ja ja', '/child fr'])
  })

  it('stays synchronous, and a GET route gets no hook before its handler', async () => {
    const app = await createApp()
    let result: unknown
    let hooks: unknown[]
    app.addHook('onRoute', (route) => {
      const { handler, onRequest, preParsing, preValidation, preHandler } = route
      hooks = [onRequest, preParsing, preValidation, preHandler].filter(Boolean)
      route.handler = function (request, reply) {
        result = handler.call(this, request, reply)
        return result
      }
    })
    app.get(
      '/',
      action({ n: Type.Integer() }, ({ n }) => n),
    )
    await app.inject('/?n=1')
    expect([result, hooks]).toEqual([1, []])
  })

  it('gives a provided argument as the result when the handler returns nothing', async () => {
    class Model {
      static [kProvider] = { provide: () => new Model(), isResult: (model: Model) => model.n !== undefined }
      n?: number
    }
    const app = await createApp()
    const fill = ({ model, n }) => void Object.assign(model, { n })
    const declarations = { model: Model, n: Type.Optional(Type.Integer()) }
    app.get('/sync', action(declarations, fill)).get(
      '/async',
      action(declarations, async (args) => fill(args)),
    )
    const answers = await Promise.all(
      ['/sync?n=1', '/async?n=2', '/sync'].map(async (url) => (await app.inject(url)).body),
    )
    expect(answers).toEqual(['{"n":1}', '{"n":2}', ''])
  })
})

describe('a handler that returns undefined', () => {
  it.each<[string, (args, request, reply) => unknown, number, string]>([
    ['having done nothing', (_args) => {}, 200, ''],
    ['having set a status', (_args, _request, reply) => void reply.code(204), 204, ''],
    ['having sent', (_args, _request, reply) => void reply.send('sent'), 200, 'sent'],
    ['having sent a stream', (_args, _request, reply) => void reply.send(Readable.from(['a', 'b'])), 200, 'ab'],
    ['having sent, in a promise', async (_args, _request, reply) => void reply.send('sent'), 200, 'sent'],
  ])('%s gets one reply', async (_what, handler, status, body) => {
    const app = await createApp()
    const onSend = vi.fn(async () => void (await setImmediate()))
    app.get('/', { ...action({}, handler), onSend })
    const response = await app.inject('/')
    expect([response.statusCode, response.body, onSend.mock.calls.length]).toEqual([status, body, 1])
  })

  it('may reply later if it returns the reply', async () => {
    const app = await createApp()
    app.get(
      '/',
      action({ context: Context() }, ({ context: { reply } }) => {
        setTimeout(() => reply.send('late'))
        return reply
      }),
    )
    expect((await app.inject('/')).body).toBe('late')
  })
})

describe('the boot', () => {
  const hello = action({}, () => 'hello')

  it('fails when the plugin is missing, not awaited or in a sibling scope', async () => {
    const setups = [() => {}, (app) => app.register(params), (app) => app.register(async (one) => one.register(params))]
    for (const setUp of setups) {
      const app = bareApp()
      setUp(app)
      app.get('/hello', hello)
      await expect(app.ready()).rejects.toThrow('GET /hello uses action(), but the params plugin is not registered')
    }
  })

  it('leaves a request to fail closed if the route replaced the schema', async () => {
    const app = bareApp()
    app.get('/', { ...hello, schema: {} })
    expect((await app.inject('/')).json()).toMatchObject({ statusCode: 500, code: 'PGL_CORE_PLUGIN_MISSING' })
  })

  it('still reports the failure of a plugin registered before a route', async () => {
    const app = await createApp()
    app.register(async () => Promise.reject(new Error('broken plugin')))
    app.post('/', hello)
    await expect(app.ready()).rejects.toThrow('broken plugin')
  })

  it('fails for a guard that cannot work', async () => {
    const prepare = (_scope, place: string) => {
      throw new Error(`no checker at ${place}`)
    }
    const app = await createApp()
    app.post('/pay', { ...hello, preHandler: Object.assign(async () => {}, { [kGuard]: { name: 'Guard', prepare } }) })
    await expect(app.ready()).rejects.toThrow('no checker at POST /pay')
  })

  it.each([
    [{ limit: {} }, 'UNKNOWN_OPTION'],
    [{ limits: { filesize: 1 } }, 'UNKNOWN_OPTION'],
    [{ limits: { fileSize: '1mb' } }, 'BAD_OPTION'],
    [{ limits: { parts: Infinity } }, 'BAD_OPTION'],
    [{ limits: { depth: 100_000 } }, 'BAD_OPTION'],
    [{ uploadDirectory: '' }, 'BAD_OPTION'],
    [{ locale: { supported: ['en'], default: 'de' } }, 'BAD_OPTION'],
  ])('fails for the options %j', async (options, code) => {
    await expect(createApp(options as object)).rejects.toEqual(withCode(`PGL_PARAMS_${code}`))
  })

  it('fails for a second registration in one scope', async () => {
    const app = await createApp()
    await expect(app.register(params).ready()).rejects.toEqual(withCode('PGL_PARAMS_ALREADY_REGISTERED'))
  })

  it.each([
    [{ id: Path(Type.Integer()) }, 'INVALID_ACTION'],
    [{ a: Body.stream(), b: Body.text() }, 'INVALID_ACTION'],
    [{ a: Body.text(), b: UploadedFile() }, 'INVALID_ACTION'],
    [{ user: Type.Object({ token: Header(Type.String()) }) }, 'UNSUPPORTED_SCHEMA'],
  ])('fails for arguments that cannot work (%#)', async (declarations, code) => {
    await expect(serve(declarations, '/:other')).rejects.toEqual(withCode(`PGL_PARAMS_${code}`))
  })

  it.each<[() => unknown, string]>([
    [() => action(Type.Object({}) as never, () => {}), 'INVALID_ACTION'],
    [() => action({ context: Context as never }, () => {}), 'INVALID_ACTION'],
    [() => action({}, undefined), 'INVALID_ACTION'],
    [() => Param(Header(Type.String())), 'INVALID_ACTION'],
    [() => Param(Type.String(), { nmae: 'x' } as object), 'UNKNOWN_OPTION'],
    [() => Header(Type.String(), 'X-Token' as never), 'BAD_OPTION'],
    [() => UploadedFile({ accept: 'png' }), 'BAD_OPTION'],
    [() => Locale({ supported: ['not a tag'] }), 'BAD_OPTION'],
  ])('is not reached with %s', (declare, code) => {
    expect(declare).toThrow(withCode(`PGL_PARAMS_${code}`))
  })
})
