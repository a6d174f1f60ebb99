import { kGuard, kMappedRoute } from '@pergola/core'
import mapping from '@pergola/mapping'
import { describe, expect, it } from 'vitest'
import { actionOf, ask, coded, createApp, createBareApp } from './app.js'

describe('app.controller', () => {
  it.each([
    ['/user', '', ['/user'], ['/user/']],
    ['user', '', ['/user'], ['/user/']],
    ['/user', '/', ['/user/'], ['/user']],
    ['/user', '/?', ['/user', '/user/'], ['/']],
    ['user', 'list', ['/user/list'], ['/userlist']],
    ['/user/', '/list', ['/user/list'], ['/user//list']],
    ['/user/', '', ['/user/'], ['/user']],
    ['/', '/?', ['/'], []],
    ['/users?', '{id}', ['/user/1', '/users/1'], ['/users/']],
    ['/a:b', '*.js', ['/a:b/c.js'], ['/ax/c.js']],
  ])('under %j, %j is %j', async (prefix, path, served, missed) => {
    const app = await createApp()
    app.controller(prefix, (controller) => controller.mapping(path, { method: 'GET' }, () => 'hit'))
    for (const url of served) expect([await ask(app, url), await ask(app, `HEAD ${url}`)]).toEqual(['hit', ''])
    for (const url of served) expect(await ask(app, `PUT ${url}`)).toBe(405)
    for (const url of missed) expect(await ask(app, url)).toBe(404)
  })

  it('nests in controllers and Fastify prefixes, with their variables', async () => {
    const app = await createApp()
    app.register(
      async (api) => {
        api.controller('/org/{org}', async (org) => {
          await org.register(async (files) => files.mapping('**/{name}.txt', (request) => request.params), {
            prefix: 'f',
          })
          org.controller('{team}-team', (team) => team.mapping('{id}', (request) => request.params))
          org.get('/plain', (request) => request.params)
        })
      },
      { prefix: '/:lang(^\\w\\w$)/' },
    )
    expect(await ask(app, '/en/org/acme/f/a/b.txt')).toBe('{"lang":"en","org":"acme","name":"b"}')
    expect(await ask(app, '/en/org/acme/red-team/7')).toBe('{"lang":"en","org":"acme","team":"red","id":"7"}')
    expect(await ask(app, '/en/org/acme/plain')).toBe('{"lang":"en","org":"acme"}')
    expect(await ask(app, '/eng/org/acme/f/a/b.txt')).toBe(404)
  })

  it('keeps hooks to itself, and shows them the variables of its path', async () => {
    const app = await createApp()
    app.controller('/org/{org}', (org) => {
      org.addHook('onRequest', async (request, reply) => {
        if (request.params.org !== 'mine') return reply.code(403).send()
      })
      org.mapping('**/*.txt', () => 'secret')
    })
    app.mapping('/**', () => 'open')
    const urls = ['/org/mine/a/b.txt', '/org/yours/a/b.txt', '/org/yours/a/b.css']
    expect(await Promise.all(urls.map((url) => ask(app, url)))).toEqual(['secret', 403, 'open'])
  })

  it('refuses a plain route under a path that Fastify cannot express', async () => {
    const app = await createApp()
    app.controller('/{team}-team', (team) => team.get('/x', () => ''))
    await expect(app.ready()).rejects.toEqual(coded('PGL_MAPPING_BAD_PREFIX', 'GET /x'))
  })
})

describe('the options of a mapping', () => {
  it("reach Fastify, merged with an action's", async () => {
    const app = await createApp()
    const kOwn = Symbol('own')
    const routes = []
    const calls = []
    const note = (name: string) => async () => void calls.push(name)
    app.addHook('onRoute', (route) => void routes.push(route))
    app.decorate('who', 'the scope')
    const action = actionOf(
      function (request) {
        return { ...request.routeOptions.config, who: this.who }
      },
      { [kOwn]: 1, config: { b: 2 }, schema: { summary: 'S' }, onRequest: note('action') },
    )
    const options = { method: 'POST', bodyLimit: 5, config: { a: 1 }, schema: { tags: ['T'] }, onRequest: note('own') }
    app.mapping('/{x}.gz', { ...options, multipart: false }, action)

    expect((await app.inject({ method: 'POST', url: '/a.gz' })).json()).toMatchObject({ a: 1, b: 2, who: 'the scope' })
    expect(calls).toEqual(['own', 'action'])
    expect(routes[0]).toMatchObject({ schema: { summary: 'S', tags: ['T'] } })
    expect(routes[0][kOwn]).toBe(1)
    expect(routes[0][kMappedRoute]).toEqual({ pattern: '/{x}.gz', variables: ['x'], multipart: false })
    expect((await app.inject({ method: 'POST', url: '/a.gz', payload: { too: 'long' } })).statusCode).toBe(413)
  })

  it('check the variables of any pattern against a params schema', async () => {
    const app = await createApp()
    const params = { type: 'object', properties: { n: { type: 'integer' } } }
    app.mapping('/{n}.gz', { schema: { params } }, (request) => request.params)
    expect([await ask(app, '/7.gz'), await ask(app, '/x.gz')]).toEqual(['{"n":7}', 400])
  })

  it.each([
    [{ methods: 'GET' }, 'UNKNOWN_OPTION', 'methods'],
    [{ method: 'FETCH' }, 'BAD_OPTION', 'FETCH'],
    [{ method: [] }, 'BAD_OPTION', 'empty'],
    [{ method: 'SOCKET' }, 'BAD_OPTION', 'raw TCP'],
    [{ method: ['GET', 'WEBSOCKET'] }, 'BAD_OPTION', 'alone'],
    [{ to: '*:/topic/a' }, 'BAD_OPTION', 'MESSAGE or ALL'],
    [{ method: 'MESSAGE', consumes: 'text/plain' }, 'BAD_OPTION', 'needs an HTTP method'],
    [{ consumes: 'json' }, 'BAD_OPTION', 'consumes'],
    [{ consumes: 'multipart/form-data', multipart: false }, 'BAD_OPTION', 'multipart'],
    [{ produces: 'text/plain; a=\r\nb: c' }, 'BAD_OPTION', 'produces'],
    [{ multipart: 'yes' }, 'BAD_OPTION', 'multipart'],
    [{ envelope: 'yes' }, 'BAD_OPTION', 'envelope'],
    ['GET', 'BAD_TARGET', 'options'],
  ])('are refused when they are %j', async (options, code, message) => {
    const app = await createApp()
    expect(() => app.mapping('/a', options, () => '')).toThrow(coded(`PGL_MAPPING_${code}`, message))
  })

  it("may be another plugin's, once named", async () => {
    const app = await createApp({ extraRouteOptions: ['audit'] })
    const seen = []
    app.addHook('onRoute', (route) => void seen.push(route.audit))
    app.mapping('/a', { method: 'POST', audit: 'full' }, () => '')
    expect(seen[0]).toBe('full')
  })

  it('need a handler', async () => {
    const app = await createApp()
    expect(() => app.mapping('/a', { method: 'GET' })).toThrow(coded('PGL_MAPPING_BAD_TARGET', '/a'))
  })

  it.each(['route', 'scope'])('fail at boot with a guard on the %s that cannot work', async (where) => {
    const app = await createApp()
    const prepare = (_scope, place: string) => {
      throw new Error(`No lock for ${place}`)
    }
    const guard = Object.assign(async () => {}, { [kGuard]: { name: 'Lock', prepare } })
    app.controller('/pay', (pay) => {
      if (where === 'scope') pay.addHook('preHandler', guard)
      pay.mapping('{id}', { method: 'POST', preHandler: where === 'route' ? guard : [] }, () => '')
    })
    await expect(app.ready()).rejects.toThrow('No lock for POST /pay/{id}')
  })
})

describe('the plugin', () => {
  it.each([
    [{ envelop: true }, 'UNKNOWN_OPTION'],
    [{ defaultMethod: 'ANY' }, 'BAD_OPTION'],
    [{ envelope: {} }, 'BAD_OPTION'],
  ])('refuses %j', async (options, code) => {
    await expect(createApp(options)).rejects.toEqual(coded(`PGL_MAPPING_${code}`))
  })

  it('has its own options in each scope that registers it', async () => {
    const app = createBareApp()
    const area = (options) => async (scope) => {
      await scope.register(mapping, options)
      scope.mapping('/x', () => 'x')
    }
    app.register(area({ defaultMethod: 'PUT' }), { prefix: '/a' })
    app.register(
      async (scope) => {
        await area({})(scope)
        scope.register(area({ defaultMethod: 'GET' }), { prefix: '/c' })
      },
      { prefix: '/b' },
    )
    const requests = ['PUT /a/x', '/a/x', 'POST /b/x', '/b/c/x', 'POST /b/c/x']
    expect(await Promise.all(requests.map((request) => ask(app, request)))).toEqual(['x', 405, 'x', 'x', 405])
    expect(app.hasDecorator('mapping')).toBe(false)
  })
})
