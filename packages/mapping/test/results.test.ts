import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import view from '@fastify/view'
import { kProvider } from '@pergola/core'
import { DownloadedFile, ModelAndView } from '@pergola/mapping'
import ejs from 'ejs'
import { describe, expect, it } from 'vitest'
import { ask, createApp } from './app.js'

const JSON_TYPE = 'application/json; charset=utf-8'

describe.each([
  ['synchronous', (handler) => handler],
  ['async', (handler) => async (request, reply) => handler(request, reply)],
])('the result of a %s handler', (_kind, as) => {
  it.each([
    ['<b>', '<b>', 'text/plain; charset=utf-8'],
    ['', '', 'text/plain; charset=utf-8'],
    [{ a: 1 }, '{"a":1}', JSON_TYPE],
    [0, '0', JSON_TYPE],
    [null, 'null', JSON_TYPE],
    [undefined, '', undefined],
  ])('%j is sent as %j', async (result, body, type) => {
    const app = await createApp()
    app.mapping(
      '/a',
      as(() => result),
    )
    const response = await app.inject('/a')
    expect([response.statusCode, response.body, response.headers['content-type']]).toEqual([200, body, type])
  })

  it('passes through the response schema', async () => {
    const app = await createApp()
    const response = { 200: { type: 'object', properties: { name: { type: 'string' } } } }
    app.mapping(
      '/a',
      { schema: { response } },
      as(() => ({ name: 'Ann', password: 'x' })),
    )
    expect(await ask(app, '/a')).toBe('{"name":"Ann"}')
  })

  it.each([
    ['has sent text', (_request, reply) => void reply.send('mine')],
    ['has sent a stream', (_request, reply) => void reply.send(Readable.from(['mi', 'ne']))],
    [
      'returns the reply',
      (_request, reply) => {
        setTimeout(() => reply.send('mine'), 5)
        return reply
      },
    ],
    [
      'writes to the raw reply',
      (_request, reply) => {
        reply.raw.write('mi')
        setTimeout(() => reply.raw.end('ne'), 5)
      },
    ],
  ])('is left alone when it %s, even while a hook holds the reply up', async (_case, handler) => {
    const app = await createApp({ envelope: true })
    let sends = 0
    app.addHook('onSend', async () => {
      sends++
      await setImmediate()
    })
    app.mapping('/a', as(handler))
    expect(await ask(app, '/a')).toBe('mine')
    expect(sends).toBeLessThan(2)
  })
})

it('a synchronous handler is answered without a promise in between', async () => {
  const app = await createApp({ envelope: true })
  const order = []
  app.addHook('onSend', (_request, _reply, _payload, done) => {
    order.push('sent')
    done()
  })
  app.mapping('/{x}.gz', () => {
    queueMicrotask(() => order.push('microtask'))
    return { a: 1 }
  })
  await app.inject('/a.gz')
  expect(order).toEqual(['sent', 'microtask'])
})

it.each([new ModelAndView('a', { secret: 1 }), new DownloadedFile('/secret')])(
  'a plain route does not give %o away as JSON',
  async (result) => {
    const app = await createApp()
    app.get('/a', () => result)
    expect((await app.inject('/a')).json()).toMatchObject({ statusCode: 500, code: 'PGL_MAPPING_NOT_RENDERED' })
  },
)

describe('ModelAndView', () => {
  const engine = { engine: { ejs }, root: fileURLToPath(new URL('views', import.meta.url)) }

  it('is rendered by the engine, and never enveloped', async () => {
    const app = await createApp({ envelope: true })
    app.mapping('/a', () => new ModelAndView('page.ejs', { title: 'x' }).put('title', 'Tea & <cake>'))
    await app.register(view, engine)
    const { body, headers } = await app.inject('/a')
    expect([body, headers['content-type']]).toEqual(['<h1>Tea &amp; &lt;cake&gt;</h1>\n', 'text/html; charset=utf-8'])
  })

  it('uses the viewProperty, the status and the type that the mapping produces', async () => {
    const app = await createApp({ viewProperty: 'mail' })
    await app.register(view, { ...engine, propertyName: 'mail' })
    app.mapping('/a', { produces: 'text/xml' }, async (_request, reply) => {
      reply.code(201)
      return new ModelAndView().setView('page.ejs').putAll({ title: 'T' })
    })
    const { statusCode, body, headers } = await app.inject('/a')
    expect([statusCode, body, headers['content-type']]).toEqual([201, '<h1>T</h1>\n', 'text/xml; charset=utf-8'])
  })

  it('without a view is its model as JSON, whatever the names', async () => {
    const app = await createApp()
    app.mapping('/a', () => new ModelAndView().put('__proto__', 1))
    expect(await ask(app, '/a')).toBe('{"__proto__":1}')
  })

  it('gives 500 for a missing template, and names the plugin when that is missing', async () => {
    const app = await createApp()
    app.mapping('/a', () => new ModelAndView('page.ejs'))
    app.controller('/b', async (b) => {
      await b.register(view, engine)
      b.mapping('', () => new ModelAndView('absent.ejs'))
    })
    expect((await app.inject('/a')).json()).toMatchObject({ statusCode: 500, code: 'PGL_MAPPING_VIEW_MISSING' })
    expect(await ask(app, '/b')).toBe(500)
  })

  it('as an argument is new each time, and the result only once filled', () => {
    const { provide, isResult } = ModelAndView[kProvider]
    expect([provide().setView('a'), provide().put('a', 1), provide()].map(isResult)).toEqual([true, true, false])
  })
})
