import { get } from 'node:http'
import { text } from 'node:stream/consumers'
import mapping from '@pergola/mapping'
import { describe, expect, it } from 'vitest'
import { ask, coded, createApp, createBareApp } from './app.js'

async function paramsOf(pattern: string, url: string, routerOptions = {}) {
  const app = await createApp({}, { routerOptions })
  app.mapping(pattern, (request) => request.params)
  const answer = await ask(app, url)
  return typeof answer === 'string' ? JSON.parse(answer) : answer
}

async function appWith(patterns: string[], routerOptions = {}) {
  const app = await createApp({}, { routerOptions })
  for (const pattern of patterns) app.mapping(pattern, { method: 'GET' }, () => pattern)
  return app
}

describe('a pattern', () => {
  it.each([
    ['/shop/{sku}', '/shop/A-1.x', { sku: 'A-1.x' }],
    ['/shop/{sku}', '/shop/', 404],
    ['/shop/{sku}/stock', '/shop//stock', 404],
    ['/shop/{sku}', '/shop/a/b', 404],
    ['/shop/{sku-id}', '/shop/7', { 'sku-id': '7' }],
    ['/shop/{名}', '/shop/7', { 名: '7' }],
    ['/docs/{rest_}', '/docs/a/b.md?x=1', { rest_: 'a/b.md' }],
    ['/docs/{rest_}', '/docs/', 404],
    ['/docs/{dir_}/index', '/docs/a/b/index', { dir_: 'a/b' }],
    ['/tag/*', '/tag/', {}],
    ['/tag/*', '/tag/a/b', 404],
    ['/tag/**', '/tag/a/b', {}],
    ['/tag/**', '/tag', 404],
    ['/{org}/**', '/acme/a/b', { org: 'acme' }],
    ['/x/**/{leaf}.css', '/x/1/2/site.css', { leaf: 'site' }],
    ['/items?', '/item', {}],
    ['/items?', '/items', {}],
    ['/{name}.html?', '/a.htm', { name: 'a' }],
    ['/{file}.json', '/a.b.json', { file: 'a.b' }],
    ['/{file}.json', '/.json', 404],
    ['/api/v{n}', '/api/v2', { n: '2' }],
    ['/api/v{n}', '/api/v', 404],
    ['/{from}-{to}', '/a-b-c', { from: 'a-b', to: 'c' }],
    ['/job:run', '/job:run', {}],
    ['/job:run', '/jobs', 404],
    ['/job/{id}:run', '/job/7:run', { id: '7' }],
    ['/urn:{id}', '/urn:7', { id: '7' }],
    ['/People(1)', '/People(1)', {}],
    ['/People({id})', '/People(7)', { id: '7' }],
    ['/a.b+', '/aXbb', 404],
    ['/Shop', '/shop', 404],
    ['/shop', '/shop/', 404],
    ['/{a}.TXT', '/a.txt', 404],
    ['/café/{x}.txt', '/caf%C3%A9/th%C3%A9%20vert.txt', { x: 'thé vert' }],
    ['/100%/{x}.txt', '/100%25/a%252Fb.txt', { x: 'a%2Fb' }],
    ['/f/{x}.txt', '/f/a%2Fb%3F%0A.txt', { x: 'a/b?\n' }],
    ['/f/{a}F{b}', '/f/x%2Fy', 404],
    ['/f/{x}.txt', '/f/%E0%A4%A.txt', 400],
  ])('%s on %s gives %j', async (pattern, url, expected) => {
    expect(await paramsOf(pattern, url)).toEqual(expected)
  })

  it.each([
    [{ caseSensitive: false }, '/Über/{x}.TXT', '/%C3%BCBER/MiXed.txt', { x: 'MiXed' }],
    [{ ignoreTrailingSlash: true }, '/{x}.txt', '/a.txt/', { x: 'a' }],
    [{ ignoreTrailingSlash: true }, '/{x}.txt/', '/a.txt', { x: 'a' }],
    [{ ignoreTrailingSlash: true }, '/shop/?', '/shop/', {}],
    [{ ignoreDuplicateSlashes: true }, '/a/{x}.txt', '/a///b.txt', { x: 'b' }],
    [{ useSemicolonDelimiter: true }, '/{x}.txt', '/a.txt;jsessionid=1', { x: 'a' }],
    [{ compile: true }, '/a/**/{x}.txt', '/a/b/c.txt', { x: 'c' }],
  ])('follows the router option %j: %s on %s', async (routerOptions, pattern, url, expected) => {
    expect(await paramsOf(pattern, url, routerOptions)).toEqual(expected)
  })

  it('matches a request target in absolute form', async () => {
    const app = await appWith(['/a/*.txt'])
    const address = await app.listen({ host: '127.0.0.1', port: 0 })
    const response = await new Promise((resolve) => get(address, { path: `${address}/a/b.txt?c` }, resolve))
    expect(await text(response)).toBe('/a/*.txt')
  })

  it('that the router can express is a plain route', async () => {
    const app = await appWith(['/a/{id}', '/v{n}/b', '/c/**', '/ds?', '/e:f'])
    for (const url of ['/a/:id', '/v:n/b', '/c/*', '/d', '/ds', '/e::f']) {
      expect(app.hasRoute({ method: 'GET', url }), url).toBe(true)
    }
  })

  it('that it cannot express shows in printRoutes', async () => {
    const app = await appWith(['/a/**/{id}.json'])
    await app.ready()
    expect(app.printRoutes()).toContain('/a/**/{id}.json')
  })

  it('that would make a regular expression backtrack for ever still gets an answer', async () => {
    const optionals = `/o/${'a?'.repeat(40)}${'a'.repeat(40)}`
    const app = await appWith([`/s/${'**a'.repeat(20)}b*`, optionals])
    expect(await ask(app, `/s/${'a'.repeat(15_000)}`)).toBe(404)
    expect(await ask(app, `/o/${'a'.repeat(40)}`)).toBe(optionals)
  })

  it('with a rule in a variable is refused', async () => {
    await expect(appWith(['/{id:\\d+}'])).rejects.toEqual(coded('PGL_CORE_BAD_PATTERN'))
  })
})

describe('the most specific pattern', () => {
  const winners = {
    '/f/me': '/f/me',
    '/f/a.tar.gz': '/f/{x}.tar.gz',
    '/f/a.gz': '/f/{x}.gz',
    '/f/you': '/f/{x}',
    '/f/': '/f/*',
    '/f/a.gz/b': '/f/{x}.gz/**',
    '/f/a/b': '/f/{x}/b',
    '/f/a/c': '/f/*/c',
    '/f/a/a/z': '/f/**/z',
    '/f/a/a/a': '/f/**',
    '/f//b': '/f/**',
    '/g/me': '/{y}/me',
    '/g/you': '/**',
  }
  const patterns = [...new Set(Object.values(winners))]

  it.each([
    ['in order', patterns],
    ['in reverse', patterns.toReversed()],
  ])('wins when declared %s, each in a scope with its own registration', async (_order, declared) => {
    const app = createBareApp()
    for (const pattern of declared) {
      app.register(async (scope) => {
        await scope.register(mapping)
        scope.addHook('onSend', async (_request, _reply, payload) => `${payload} in ${pattern}`)
        scope.mapping(pattern, { method: 'GET' }, () => pattern)
      })
    }
    for (const [url, pattern] of Object.entries(winners)) expect(await ask(app, url)).toBe(`${pattern} in ${pattern}`)
  })

  it('is chosen among those with the method', async () => {
    const app = await appWith(['/f/me', '/f/{x}.gz'])
    app.mapping('/f/*', { method: 'POST' }, () => 'posted')
    expect([await ask(app, 'POST /f/me'), await ask(app, 'POST /f/a.gz')]).toEqual(['posted', 'posted'])
  })

  it("holds against the application's own routes", async () => {
    const app = await appWith(['/f/{x}.gz', '/f/*.js', '/g/{x}', '/g/**', '/h/*.js'])
    for (const url of ['/f/me.gz', '/f/:id', '/g/', '/h/*']) app.get(url, () => `plain ${url}`)
    const urls = ['/f/me.gz', '/f/a.gz', '/f/a.js', '/g/', '/h/a.js', '/h/a.css']
    expect(await Promise.all(urls.map((url) => ask(app, url)))).toEqual([
      'plain /f/me.gz',
      '/f/{x}.gz',
      'plain /f/:id',
      'plain /g/',
      '/h/*.js',
      'plain /h/*',
    ])
  })

  it('wins among more patterns than one node of the router holds', async () => {
    const numbers = Array.from({ length: 70 }, (_, n) => n)
    const families = (n: number) => [`/a/*.e${n}`, `/b/{x}.e${n}`, `/**/{x}/*/e${n}`]
    const app = await appWith(['/c/{x}/{y}/{z}', ...numbers.flatMap(families)])
    for (const n of numbers) {
      const answers = await Promise.all([`/a/q.e${n}`, `/b/q.e${n}`, `/c/q//e${n}`].map((url) => ask(app, url)))
      expect(answers).toEqual(families(n))
    }
  })

  it('gives 414 for a variable over maxParamLength, rather than passing to a wider pattern', async () => {
    const app = await appWith(['/f/{x}', '/g/{x}.gz', '/**'], { maxParamLength: 20 })
    const long = 'x'.repeat(21)
    const answers = await Promise.all([`/f/${long}`, `/g/${long}.gz`, `/h/${long}`].map((url) => ask(app, url)))
    expect(answers).toEqual([414, 414, '/**'])
  })
})

describe('duplicates', () => {
  it.each([
    ['/a/{x}', '/a/{y}', {}],
    ['/a/**/{x}.gz', '/a/**/{y}.gz', {}],
    ['/a/?', '/a/', {}],
    ['/a', '/A', { caseSensitive: false }],
    ['/a', '/a/', { ignoreTrailingSlash: true }],
  ])('%s and %s fail at boot, naming both', async (first, second, routerOptions) => {
    const error = await appWith([first, second], routerOptions).catch((thrown) => thrown)
    expect(error).toEqual(coded('PGL_MAPPING_DUPLICATE', `GET ${first} (`))
    expect(error.message).toContain(`GET ${second} (`)
    expect(error.message).toMatch(/paths\.test\.ts:\d+\)/)
  })

  it('are found across scopes, and where one takes every method', async () => {
    const app = await createApp()
    app.controller('/a', (a) => a.mapping('b', () => 'any'))
    app.controller((root) => root.mapping('/a/b', { method: 'PUT' }, () => 'put'))
    await expect(app.ready()).rejects.toEqual(coded('PGL_MAPPING_DUPLICATE', 'answer PUT'))
  })

  it('are not routes with different constraints', async () => {
    const app = await createApp()
    for (const version of ['1.0.0', '2.0.0']) app.mapping('/{x}.gz', { constraints: { version } }, () => version)
    expect((await app.inject({ url: '/a.gz', headers: { 'accept-version': '1.x' } })).body).toBe('1.0.0')
    expect((await app.inject({ url: '/a.gz', headers: { 'accept-version': '2.x' } })).body).toBe('2.0.0')
    expect(await ask(app, '/a.gz')).toBe(404)
  })
})
