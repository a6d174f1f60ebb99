import { connect } from 'node:http2'
import cors from '@fastify/cors'
import mapping from '@pergola/mapping'
import { describe, expect, it, onTestFinished } from 'vitest'
import { ask, createApp, createBareApp } from './app.js'

const PATTERNS = [
  ['/a/{x}', '/a/b.gz'],
  ['/a/*.gz', '/a/b.gz'],
]

describe.each(PATTERNS)('the methods of %s', (pattern, url) => {
  it('are all, when none is given', async () => {
    const app = await createApp()
    app.mapping(pattern, (request) => request.method)
    for (const method of ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'TRACE']) {
      expect(await ask(app, `${method} ${url}`)).toBe(method)
    }
    expect(await ask(app, `HEAD ${url}`)).toBe('')
  })

  it('include HEAD with GET, whatever Fastify does for its own routes', async () => {
    const app = await createApp({}, { exposeHeadRoutes: false })
    app.mapping(pattern, { method: 'get' }, () => 'four')
    const { statusCode, body, headers } = await app.inject({ method: 'HEAD', url })
    expect([statusCode, body, headers['content-length']]).toEqual([200, '', '4'])
  })

  it.each([[['GET', 'HEAD']], [['HEAD', 'GET']]])('give HEAD to its own mapping, declared as %j', async (methods) => {
    const app = await createApp()
    for (const method of methods)
      app.mapping(pattern, { method }, (_request, reply) => void reply.header('x-by', method))
    for (const method of methods) expect((await app.inject({ method, url })).headers['x-by']).toBe(method)
  })

  it('give 405 with Allow for another, before the body is read', async () => {
    const app = await createApp()
    app.mapping(pattern, { method: ['GET', 'PUT'] }, () => '')
    const response = await app.inject({ method: 'POST', url, payload: '<a/>', headers: { 'content-type': 'text/xml' } })
    expect([response.statusCode, response.headers.allow]).toEqual([405, 'GET, HEAD, PUT'])
    expect(response.json().code).toBe('PGL_MAPPING_METHOD_NOT_ALLOWED')
  })

  it('leave plain routes on the path alone, declared before or after', async () => {
    const app = await createApp()
    app.delete('/a/:id', () => 'before')
    app.mapping(pattern, { method: 'POST' }, () => '')
    app.put('/a/:id', () => 'after')
    app.get('/*', () => 'catch-all')
    const answers = await Promise.all(['DELETE', 'PUT', 'GET'].map((method) => ask(app, `${method} ${url}`)))
    expect(answers).toEqual(['before', 'after', 'catch-all'])
    expect((await app.inject({ method: 'PATCH', url })).headers.allow).toBe('DELETE, PUT, POST')
  })
})

describe('405', () => {
  const preflight = { origin: 'https://shop.example', 'access-control-request-method': 'POST' }

  it.each(['before', 'after'])('does not disturb CORS, registered %s', async (when) => {
    const app = await createApp()
    if (when === 'before') await app.register(cors)
    app.mapping('/a', { method: 'POST' }, () => '')
    if (when === 'after') await app.register(cors)
    const allowed = await app.inject({ method: 'OPTIONS', url: '/a', headers: preflight })
    expect([allowed.statusCode, allowed.headers['access-control-allow-origin']]).toEqual([204, '*'])
    const refused = await app.inject('/a')
    expect(refused.headers).toMatchObject({ allow: 'POST', 'access-control-allow-origin': '*' })
  })

  it.each(['before', 'after'])('lets /** stand beside the catch-all of CORS, registered %s', async (when) => {
    const app = await createApp()
    if (when === 'before') await app.register(cors)
    app.mapping('/**', () => 'any')
    if (when === 'after') await app.register(cors)
    expect((await app.inject({ method: 'OPTIONS', url: '/a', headers: preflight })).statusCode).toBe(204)
    expect(await ask(app, 'PUT /a')).toBe('any')
  })

  it("goes to the application's error handler, and leaves other paths to its not-found handler", async () => {
    const app = await createApp()
    app.setErrorHandler((error, _request, reply) => reply.code(200).send(error.code))
    app.setNotFoundHandler((_request, reply) => reply.code(200).send('lost'))
    app.mapping('/a/{x}', { method: 'GET' }, () => '')
    app.get('/plain', () => '')
    const answers = await Promise.all(['PUT /a/1', 'PUT /a/', '/a/', 'PUT /plain'].map((request) => ask(app, request)))
    expect(answers).toEqual(['PGL_MAPPING_METHOD_NOT_ALLOWED', 'lost', 'lost', 'lost'])
  })

  it('costs one route, however many mappings there are', async () => {
    const app = await createApp()
    let routes = 0
    app.addHook('onRoute', () => void routes++)
    for (let n = 0; n < 200; n++) app.controller(`/c${n}`, (c) => c.mapping('{id}', { method: 'POST' }, () => ''))
    expect(await ask(app, '/c199/1')).toBe(405)
    expect(routes).toBe(201)
  })

  it('comes from the scope that registered the plugin, among many', async () => {
    const app = createBareApp()
    for (let n = 0; n < 60; n++) {
      app.register(async (scope) => {
        await scope.register(mapping)
        scope.setErrorHandler((_error, _request, reply) => reply.code(200).send(`scope ${n}`))
        scope.mapping(`/m${n}/a`, { method: 'POST' }, () => '')
      })
    }
    app.get('/:any/b', () => 'plain')
    for (const n of [0, 30, 59]) expect(await ask(app, `/m${n}/a`)).toBe(`scope ${n}`)
    expect(await ask(app, '/m59/b')).toBe('plain')
  })

  it('answers GET where a body schema could not be checked', async () => {
    const app = await createApp()
    app.mapping('/a', { schema: { body: { type: 'object', required: ['x'] } } }, () => 'ran')
    expect([await ask(app, '/a'), await ask(app, 'POST /a')]).toEqual([405, 400])
  })

  it('answers HEAD under exposeHeadRoute: false', async () => {
    const app = await createApp()
    app.mapping('/a', { method: 'GET', exposeHeadRoute: false }, () => '')
    expect((await app.inject({ method: 'HEAD', url: '/a' })).headers.allow).toBe('GET')
  })
})

describe('content types', () => {
  async function post(options, type: string | undefined, payload = '{}') {
    const app = await createApp()
    app.addContentTypeParser('*', { parseAs: 'string' }, async (_request, body) => body)
    app.mapping('/a', options, () => 'taken')
    return (await app.inject({ method: 'POST', url: '/a', payload, headers: type ? { 'content-type': type } : {} }))
      .statusCode
  }

  it.each([
    [{ consumes: 'application/json' }, 'Application/JSON ; charset=UTF-8', 200],
    [{ consumes: 'Application/JSON;charset=utf-8' }, 'application/json', 200],
    [{ consumes: 'application/json' }, 'application/json-seq', 415],
    [{ consumes: 'application/json' }, 'text/plain', 415],
    [{ consumes: 'application/json' }, undefined, 415],
    [{ consumes: ['text/csv', 'image/*'] }, 'image/png', 200],
    [{ multipart: false }, 'Multipart/Form-Data; boundary=x', 415],
    [{ multipart: false }, 'text/plain', 200],
    [{ multipart: true }, 'text/plain', 200],
    [{ multipart: true, consumes: 'text/csv' }, 'multipart/form-data; boundary=x', 200],
    [{}, 'multipart/form-data; boundary=x', 200],
  ])('%j answers %s with %i', async (options, type, status) => {
    expect(await post(options, type)).toBe(status)
  })

  it('are not asked of a request without a body', async () => {
    expect(await post({ consumes: 'text/csv' }, 'text/plain', '')).toBe(200)
  })

  it('are checked on HTTP/2, where a body may come unannounced', async () => {
    const app = await createApp({}, { http2: true })
    app.mapping('/*.csv', { consumes: 'text/csv' }, () => '')
    const client = connect(await app.listen({ host: '127.0.0.1', port: 0 }))
    onTestFinished(() => client.destroy())
    const request = client.request({ ':method': 'POST', ':path': '/a.csv', 'content-type': 'text/plain' }).end('a')
    expect(await new Promise((resolve) => request.resume().on('response', resolve))).toMatchObject({ ':status': 415 })
  })

  it.each([
    ['text/csv', 'a,b', 'text/csv; charset=utf-8'],
    ['text/csv; charset=gbk', Buffer.from('a'), 'text/csv; charset=gbk'],
    ['application/hal+json', { a: 1 }, 'application/hal+json; charset=utf-8'],
    ['image/png', Buffer.from('a'), 'image/png'],
  ])('come from produces: %s', async (produces, result, type) => {
    const app = await createApp()
    app.mapping('/a', { produces }, () => result)
    expect((await app.inject('/a')).headers['content-type']).toBe(type)
  })

  it('are JSON for an error, whatever the mapping produces', async () => {
    const app = await createApp()
    app.mapping('/a', { produces: 'text/html' }, () => Promise.reject(new Error('<b>')))
    expect((await app.inject('/a')).headers['content-type']).toBe('application/json; charset=utf-8')
  })
})
