import mapping from '@pergola/mapping'
import params, { action } from '@pergola/params'
import stomp from '@pergola/stomp'
import validation, { Field, NotBlank, Valid } from '@pergola/validation'
import weed from '@pergola/weed'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { describe, expect, it, onTestFinished } from 'vitest'
import { connectStomp } from '../support/stomp-client.js'

const PLUGINS = { mapping, params, validation, stomp, weed }
const NAMES = Object.keys(PLUGINS)
const Note = Type.Object({ text: Field(Type.String(), NotBlank()) })

async function register(scope, names = NAMES, options = {}) {
  for (const name of names) {
    await scope.register(PLUGINS[name], { ...(name === 'weed' && { url: 'sqlite::memory:' }), ...options[name] })
  }
}

// Wrapped, because a Fastify instance is a thenable.
async function appWith(names: string[]) {
  const app = createApp()
  await register(app, names)
  return { app }
}

function createApp() {
  const app = Fastify()
  onTestFinished(() => app.close())
  return app
}

const listen = (app) => app.listen({ host: '127.0.0.1', port: 0 })
const post = (app, url: string, payload: object) => app.inject({ method: 'POST', url, payload })

/** One action that needs all five plugins, on both transports. */
async function declareNotes(scope) {
  await scope.db.exec('CREATE TABLE notes (id INTEGER PRIMARY KEY, text TEXT)')
  const save = action({ note: Valid(Note) }, async ({ note }) => ({
    id: await scope.db.table('notes').setMap(note).insert(),
  }))
  scope.mapping('/notes', { method: 'POST' }, save)
  scope.mapping('/app/notes', { method: 'MESSAGE', to: '*:/topic/notes' }, save)
}

describe('each plugin alone', () => {
  it('mapping', async () => {
    const { app } = await appWith(['mapping'])
    app.mapping('/files/**/{name}.txt', (request) => request.params.name)
    expect((await app.inject('/files/a/b/c.txt')).body).toBe('c')
  })

  it('params', async () => {
    const { app } = await appWith(['params'])
    app.get(
      '/double/:n',
      action({ n: Type.Integer({ maximum: 9 }) }, ({ n }) => ({ n: n * 2 })),
    )
    expect((await app.inject('/double/4')).json()).toEqual({ n: 8 })
    expect((await app.inject('/double/10')).json().violations).toMatchObject([{ path: 'n', constraint: 'maximum' }])
  })

  it('validation', async () => {
    const { app } = await appWith(['validation'])
    app.post('/notes', { schema: { body: Valid(Note) } }, (request) => request.body)
    expect((await post(app, '/notes', { text: 'hi' })).json()).toEqual({ text: 'hi' })
    expect((await post(app, '/notes', { text: ' ' })).json().violations).toMatchObject([{ path: 'text' }])
  })

  it('stomp', async () => {
    const { app } = await appWith(['stomp'])
    app.stomp.message('/app/echo', { to: '*:/topic/echo' }, ({ body }) => body)
    const client = await connectStomp(await listen(app))
    const received = await client.subscribe('/topic/echo')
    await client.send('/app/echo', { n: 1 })
    await expect.poll(() => received).toEqual([{ n: 1 }])
  })

  it('weed', async () => {
    const { app } = await appWith(['weed'])
    expect(await app.db.sql('SELECT 1 + ?', 2).getValue()).toBe(3)
  })
})

describe('a missing plugin fails the boot', () => {
  it.each(['params', 'validation', 'stomp'])('without %s', async (missing) => {
    const { app } = await appWith(NAMES.filter((name) => name !== missing))
    await expect(declareNotes(app).then(() => app.ready())).rejects.toThrow(`the ${missing} plugin is not registered`)
  })
})

describe('all five', () => {
  const permutations = (items: string[]): string[][] =>
    items.length === 0
      ? [[]]
      : items.flatMap((first) => permutations(items.filter((item) => item !== first)).map((rest) => [first, ...rest]))

  it.each(permutations(NAMES))('work in the order %s, %s, %s, %s, %s', async (...order) => {
    const { app } = await appWith(order)
    await declareNotes(app)
    const client = await connectStomp(await listen(app))
    const received = await client.subscribe('/topic/notes')

    expect((await post(app, '/notes', { text: 'hi' })).json()).toEqual({ id: 1 })
    expect((await post(app, '/notes', { text: '' })).json().violations).toMatchObject([{ constraint: 'NotBlank' }])
    await client.send('/app/notes', { text: '' })
    await client.send('/app/notes', { text: 'there' })
    await expect.poll(() => received).toEqual([{ id: 2 }])
  })
})

describe('two sibling scopes', () => {
  it('keep their own options, databases and subscribers', async () => {
    const app = createApp()
    const scopes = {}
    const optionsByPrefix = {
      a: { mapping: { envelope: true }, params: { limits: { parameters: 1 } }, stomp: { path: '/socket' } },
      b: { validation: { format: 'problem' } },
    }
    for (const [prefix, options] of Object.entries(optionsByPrefix)) {
      app.register(
        async (scope) => {
          scopes[prefix] = scope
          await register(scope, NAMES, options)
          await scope.db.exec(`CREATE TABLE only_in_${prefix} (id INTEGER)`)
          scope.mapping(
            '/notes',
            { method: 'POST' },
            action({ note: Valid(Note) }, ({ note }) => note),
          )
        },
        { prefix: `/${prefix}` },
      )
    }
    const url = await listen(app)

    expect((await post(app, '/a/notes', { text: 'hi' })).json()).toMatchObject({ status: 200, data: { text: 'hi' } })
    expect((await post(app, '/b/notes', { text: 'hi' })).json()).toEqual({ text: 'hi' })
    expect((await post(app, '/a/notes', {})).headers['content-type']).toContain('application/json')
    expect((await post(app, '/b/notes', {})).headers['content-type']).toContain('application/problem+json')

    const headers = { 'content-type': 'application/x-www-form-urlencoded' }
    const postForm = (url: string) => app.inject({ method: 'POST', url, headers, payload: 'text=hi&more=1' })
    expect([(await postForm('/a/notes')).statusCode, (await postForm('/b/notes')).statusCode]).toEqual([413, 200])

    const tablesOf = (scope) => scope.db.sql('SELECT name FROM sqlite_master').getArray('name')
    expect([await tablesOf(scopes.a), await tablesOf(scopes.b)]).toEqual([['only_in_a'], ['only_in_b']])

    const inA = await (await connectStomp(url, { path: '/a/socket' })).subscribe('/topic/news')
    const inB = await (await connectStomp(url, { path: '/b/ws' })).subscribe('/topic/news')
    await scopes.a.stomp.sendTo('/topic/news', { from: 'a' })
    await scopes.b.stomp.sendTo('/topic/news', { from: 'b' })
    await expect.poll(() => [inA, inB]).toEqual([[{ from: 'a' }], [{ from: 'b' }]])

    expect(['mapping', 'controller', 'stomp', 'db'].filter((name) => app.hasDecorator(name))).toEqual([])
  })
})

describe('a plain route', () => {
  const json = { 'content-type': 'application/json' }
  const REQUESTS = [
    { method: 'POST', url: '/plain', payload: { n: '1', extra: true } },
    { method: 'POST', url: '/plain', payload: { n: 'x' } },
    { method: 'POST', url: '/plain', headers: json, payload: '{"n":' },
    { method: 'POST', url: '/plain', headers: json, payload: '' },
    { method: 'POST', url: '/plain', headers: json, payload: '{"n":1,"__proto__":{"x":1}}' },
    { method: 'POST', url: '/plain', headers: { 'content-type': 'text/json' }, payload: '{"n":1}' },
    { method: 'POST', url: '/plain', headers: { 'content-type': 'application/x-www-form-urlencoded' }, payload: 'n=1' },
    { method: 'POST', url: '/plain', headers: { 'content-type': 'multipart/form-data; boundary=b' }, payload: '--b--' },
    {
      method: 'POST',
      url: '/missing',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      payload: 'n=1',
    },
    { method: 'GET', url: '/plain' },
    { method: 'GET', url: '/missing' },
  ]

  /** The route's answers, and what `printRoutes` shows of its hooks. */
  async function observe(setUp) {
    const app = createApp()
    await setUp(app)
    const handler = ({ body }) => body
    app.post('/plain', { schema: { body: Type.Object({ n: Type.Integer() }) } }, handler)
    const answers = []
    for (const request of REQUESTS) {
      const { statusCode, body, headers } = await app.inject(request)
      answers.push({ statusCode, body, headers: { ...headers, date: undefined } })
    }
    const lines = app.printRoutes({ method: 'POST', includeHooks: true, commonPrefix: false }).split('\n')
    const below = lines.slice(lines.findIndex((line) => line.includes('/plain')) + 1)
    return {
      answers,
      hooks: below.slice(
        0,
        below.findIndex((line) => !line.includes('•')),
      ),
    }
  }

  const pergola = (scope) => register(scope).then(() => declareNotes(scope))

  it('outside our scope answers as in an application without us, through the same hooks', async () => {
    expect(await observe((app) => app.register(pergola))).toEqual(await observe(() => {}))
  })

  it('inside our scope does too', async () => {
    expect(await observe(pergola)).toEqual(await observe(() => {}))
  })
})
