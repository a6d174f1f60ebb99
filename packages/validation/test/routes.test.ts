import formbody from '@fastify/formbody'
import { Type } from '@sinclair/typebox'
import { describe, expect, it } from 'vitest'
import validation, {
  Assert,
  Field,
  isViolationError,
  Length,
  Max,
  Min,
  NotBlank,
  NotNull,
  Size,
  Valid,
} from '../src/index.js'
import { Create, coded, createApp, createBareApp, post, summarize, Update, User } from './support.js'

const echoBody = (request) => ({ body: request.body })
const created = { schema: { body: Valid(User, Create) } }

describe('plain routes', () => {
  it('name a body that is missing or of the wrong type', async () => {
    const app = await createApp()
    app.post('/', created, echoBody)
    expect((await app.inject({ method: 'POST', url: '/' })).json().message).toBe('body: is required')
    expect((await post(app, '/', [])).json().message).toBe('body: must be an object')
  })

  it("answer 400 with every violation, in Fastify's error shape", async () => {
    const app = await createApp()
    app.post('/', created, echoBody)
    expect((await post(app, '/', { name: 'Ana' })).json()).toEqual({ body: { name: 'Ana' } })
    const response = await post(app, '/', { email: 'x', name: 'far too long a name', id: 1 })
    expect(response.statusCode).toBe(400)
    expect(response.json()).toEqual({
      statusCode: 400,
      code: 'PGL_VALIDATION_FAILED',
      error: 'Bad Request',
      message: 'id: must be left out; name: must be at most 10 characters long; email: must be an email address',
      violations: [
        { path: 'id', constraint: 'Null', message: 'must be left out', args: {} },
        {
          path: 'name',
          constraint: 'Length',
          message: 'must be at most 10 characters long',
          args: { min: 0, max: 10 },
        },
        { path: 'email', constraint: 'Email', message: 'must be an email address', args: {} },
      ],
    })
  })

  const everyPart = {
    params: Type.Object({ shop: Type.Integer() }),
    body: Valid(User, Update),
    querystring: Type.Object({ page: Field(Type.Integer({ default: 1 }), Min(1)) }),
    headers: Type.Object({ 'X-Retries': Field(Type.Integer(), NotNull(), Max(3)) }),
  }

  it('check all four parts together, up to the limit', async () => {
    for (const [options, expected] of [
      [{}, ['shop:type', 'id:NotNull', 'page:Min', 'x-retries:NotNull']],
      [{ maxViolations: 2 }, ['shop:type', 'id:NotNull']],
      [{ failFast: true }, ['shop:type']],
    ]) {
      const app = await createApp(options)
      app.post('/:shop', { schema: everyPart }, echoBody)
      expect(summarize((await post(app, '/x?page=0', {})).json().violations)).toEqual(expected)
    }
  })

  it('convert text and fill in defaults before preHandler hooks', async () => {
    const app = await createApp()
    app.addHook('preHandler', async ({ params, query, headers, body }, reply) =>
      reply.send([params, query, headers['x-retries'], body]),
    )
    app.post('/:shop', { schema: everyPart }, echoBody)
    const response = await post(app, '/7?page=', { id: '5' }, { headers: { 'X-Retries': '2' } })
    expect(response.json()).toEqual([{ shop: 7 }, { page: 1 }, 2, { id: 5 }])
  })

  it('convert every kind of text value', async () => {
    const app = await createApp()
    const query = Type.Object({
      ids: Field(Type.Array(Type.Integer()), Size({ max: 2 })),
      on: Field(Type.Boolean()),
      day: Field(Type.Date()),
      big: Field(Type.BigInt()),
      size: Field(Type.Union([Type.Literal('all'), Type.Integer()])),
      level: Field(Type.Union([Type.Literal(1), Type.Literal(2)])),
      code: Field(Type.String()),
      tags: Type.Array(Type.String(), { default: [] }),
    })
    const seen = []
    app.get('/', { schema: { query } }, (request) => {
      seen.push(structuredClone({ ...request.query }))
      return request.query.tags.push('changed')
    })
    await app.inject('/?ids=4&on=yes&day=2030-01-31&big=9007199254740993&size=all&level=2&code=007')
    await app.inject('/?ids=4&ids=5&size=3&on=&code=')
    expect(seen).toEqual([
      {
        ids: [4],
        on: true,
        day: new Date('2030-01-31'),
        big: 9007199254740993n,
        size: 'all',
        level: 2,
        code: '007',
        tags: [],
      },
      { ids: [4, 5], size: 3, code: '', tags: [] },
    ])
    expect((await app.inject('/?ids=9007199254740993&level=3')).json().message).toBe(
      'ids[0]: is an integer too large to hold exactly; level: must be one of: 1, 2',
    )
    expect((await app.inject({ method: 'HEAD', url: '/?on=maybe' })).statusCode).toBe(400)
  })

  it('read a form as they read JSON, and keep null as null', async () => {
    const app = await createApp()
    await app.register(formbody)
    app.post('/', { schema: { body: User } }, echoBody)
    const form = await post(app, '/', 'id=&name=Ana', {
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
    })
    expect(form.json()).toEqual({ body: { name: 'Ana' } })
    expect((await post(app, '/', { id: null, name: null })).json()).toEqual({ body: { id: null, name: null } })
    const rounded = await post(app, '/', '{"id":9007199254740993}', { headers: { 'content-type': 'application/json' } })
    expect(rounded.json().message).toBe('id: is an integer too large to hold exactly')
  })

  it('convert inside unions, records and recursive schemas, and refuse 100,000 levels', async () => {
    const app = await createApp()
    const Shape = Type.Recursive((This) =>
      Type.Union([
        Type.Object({
          kind: Type.Literal('dot'),
          at: Type.Record(Type.String(), Field(Type.Number())),
          code: Type.String({ default: '1' }),
        }),
        Type.Object({ kind: Type.Literal('box'), of: This, code: Type.Integer({ default: 2 }) }),
      ]),
    )
    app.post('/', { schema: { body: Shape }, bodyLimit: 2 ** 23 }, echoBody)
    expect((await post(app, '/', { kind: 'box', of: { kind: 'dot', at: { x: '1.5' } } })).json().body).toEqual({
      kind: 'box',
      code: 2,
      of: { kind: 'dot', at: { x: 1.5 }, code: '1' },
    })
    const deep = `${'{"kind":"box","of":'.repeat(100_000)}1${'}'.repeat(100_000)}`
    const response = await post(app, '/', deep, { headers: { 'content-type': 'application/json' } })
    expect(response.json().violations).toMatchObject([{ constraint: 'maxDepth' }])
  })

  it('take a schema for each media type, and refuse the others', async () => {
    const app = await createApp()
    app.post('/', { schema: { body: { content: { 'application/json': { schema: Valid(User, Update) } } } } }, echoBody)
    expect(summarize((await post(app, '/', {})).json().violations)).toEqual(['id:NotNull'])
    expect((await post(app, '/', 'text', { headers: { 'content-type': 'text/plain' } })).statusCode).toBe(415)
  })

  it('hand the violations over under attachValidation', async () => {
    const app = await createApp({ onFailure: () => 'not reached' })
    app.post('/', { ...created, attachValidation: true }, ({ validationError: error }) =>
      isViolationError(error)
        ? [summarize(error.violations), error.validationContext, error.validation[0].instancePath]
        : 'valid',
    )
    expect((await post(app, '/', {})).json()).toEqual([['name:NotBlank'], 'body', '/name'])
    expect((await post(app, '/', { name: 'a' })).body).toBe('valid')
  })

  it('give async rules the request, and turn their failure into a 500', async () => {
    const app = await createApp()
    const mine = Assert(async (name: string, request) =>
      name === 'boom' ? Promise.reject() : name === `shop ${request.params.shop + 1}`,
    )
    app.post(
      '/:shop',
      { schema: { ...everyPart, headers: Type.Object({}), body: Type.Object({ name: Field(Type.String(), mine) }) } },
      echoBody,
    )
    expect((await post(app, '/1', { name: 'shop 2' })).statusCode).toBe(200)
    expect(summarize((await post(app, '/1?page=0', { name: 'other' })).json().violations)).toEqual([
      'name:Assert',
      'page:Min',
    ])
    expect((await post(app, '/1', { name: 'boom' })).statusCode).toBe(500)
  })

  it('validate after every preValidation hook, also one that a later plugin adds', async () => {
    const app = await createApp()
    app.addHook('onRoute', (route) => {
      route.preValidation = [...route.preValidation, async (request) => void Object.assign(request.body, { name: ' ' })]
    })
    app.post('/', created, echoBody)
    expect((await post(app, '/', { name: 'Ana' })).statusCode).toBe(400)
  })

  it('share one schema object between routes and prefixes', async () => {
    const app = await createApp()
    const routes = async (scope) => void scope.post('/', created, echoBody)
    await app.register(routes, { prefix: '/a' }).register(routes, { prefix: '/b' })
    for (const url of ['/a', '/a/', '/b']) expect((await post(app, url, {})).statusCode).toBe(400)
    expect(Object.keys(created.schema)).toEqual(['body'])
  })
})

describe('what is not ours', () => {
  it('leaves a route without constraints exactly as it was', async () => {
    const app = await createApp()
    const schema = { body: Type.Object({ a: Type.Integer() }) }
    const routes = []
    app.addHook('onRoute', (route) => void routes.push(route))
    app.post('/', { schema }, echoBody)
    expect((await post(app, '/', {})).json().code).toBe('FST_ERR_VALIDATION')
    expect(routes[0].schema).toBe(schema)
    expect(Object.keys(routes[0]).filter((name) => /^(on|pre)[A-Z]|Compiler/.test(name))).toEqual([])
  })

  it("leaves raw JSON Schema to Ajv, and plain parts to the route's own compiler", async () => {
    const app = await createApp()
    app.post('/raw', { schema: { ...created.schema, querystring: { type: 'object', required: ['q'] } } }, echoBody)
    const validatorCompiler = () => () => ({ error: new Error('own compiler') })
    app.post('/own', { schema: { ...created.schema, querystring: Type.Object({}) }, validatorCompiler }, echoBody)
    expect((await post(app, '/raw', { name: 'a' })).json().code).toBe('FST_ERR_VALIDATION')
    expect((await post(app, '/own', { name: 'a' })).json().message).toBe('own compiler')
    expect((await post(app, '/own', {})).json().code).toBe('PGL_VALIDATION_FAILED')
  })
})

describe('boot', () => {
  it.each([
    ['a Field', () => User],
    ['a Field that only a constraint gives meaning', () => Field(Type.Any(), NotNull())],
    ['a shared schema', (app) => app.addSchema({ ...User, $id: 'User' }) && Type.Array(Type.Ref('User'))],
  ])('fails for %s where the plugin is missing', async (_name, body) => {
    const app = createBareApp()
    await app.register(async (sibling) => sibling.register(validation))
    app.post('/', { schema: { body: body(app) } }, echoBody)
    await expect(app.ready()).rejects.toThrow(/register-the-pergola-validation-plugin-before-this-route/)
  })

  it.each([
    [true, /register-the-pergola-validation-plugin/],
    [false, /Call addSchema\(\) before/],
  ])('fails for a shared schema that comes after its route, with strict: %s', async (strict, message) => {
    const app = await createApp({}, { ajv: { customOptions: { strict } } })
    app.post('/', { schema: { body: Type.Ref('User') } }, echoBody).addSchema({ ...User, $id: 'User' })
    await expect(app.ready()).rejects.toThrow(message)
  })

  it('fails for a keyword that cannot be enforced, naming the route', async () => {
    const app = await createApp()
    app.post('/users', { schema: { body: Field(Type.String({ transform: ['trim'] })) } }, echoBody)
    await expect(app.ready()).rejects.toMatchObject(coded('VALIDATION_UNSUPPORTED_SCHEMA', 'POST /users (body)'))
  })

  it.each([
    [{ failfast: true }, 'UNKNOWN_OPTION'],
    [{ format: 'xml' }, 'BAD_OPTION'],
    [{ onFailure: 422 }, 'BAD_OPTION'],
    [{ lock: {} }, 'BAD_OPTION'],
    [{ whitelist: ['10.0.0.0/33'] }, 'BAD_OPTION'],
    [{ blacklist: ['010.1'] }, 'BAD_OPTION'],
  ])('fails for the options %j', async (options, code) => {
    await expect(createApp(options)).rejects.toMatchObject(coded(`VALIDATION_${code}`))
  })
})

describe('shared schemas', () => {
  it('keep their constraints and groups through addSchema', async () => {
    const app = await createApp()
    app.addSchema({ ...User, $id: 'User' })
    app.addSchema(Valid(Type.Object({ user: Type.Ref('User') }, { $id: 'Edit' }), Update))
    app.post('/create', { schema: { body: Valid(Type.Ref('User'), Create) } }, echoBody)
    app.post('/edit', { schema: { body: { $ref: 'Edit#' } } }, echoBody)
    expect(summarize((await post(app, '/create', {})).json().violations)).toEqual(['name:NotBlank'])
    expect(summarize((await post(app, '/edit', { user: {} })).json().violations)).toEqual(['user.id:NotNull'])
  })

  it("resolve in the route's own scope", async () => {
    const app = await createApp()
    const body = Type.Object({ text: Type.Ref('Text') })
    for (const [prefix, rule] of [
      ['/a', NotBlank()],
      ['/b', Length({ min: 2 })],
    ]) {
      app.register(
        async (scope) =>
          void scope.addSchema(Field(Type.String({ $id: 'Text' }), rule)).post('/', { schema: { body } }, echoBody),
        { prefix },
      )
    }
    expect(summarize((await post(app, '/a', { text: ' ' })).json().violations)).toEqual(['text:NotBlank'])
    expect(summarize((await post(app, '/b', { text: ' ' })).json().violations)).toEqual(['text:Length'])
  })
})

describe('scopes', () => {
  it('run by the nearest registration, and validate once', async () => {
    const app = await createApp()
    let calls = 0
    const schema = {
      body: Type.Object({
        email: Field(
          User.properties.email,
          Assert(() => ++calls > 0),
        ),
      }),
    }
    app.post('/outer', { schema }, echoBody)
    await app.register(async (child) => {
      await child.register(validation, { locale: 'zh', overrides: { Email: (text: string) => text.endsWith('.cn') } })
      child.post('/inner', { schema }, echoBody)
    })
    expect((await post(app, '/outer', { email: 'a@mail.test' })).statusCode).toBe(200)
    expect((await post(app, '/inner', { email: 'a@mail.test' })).json().message).toBe('email: 须为电子邮箱地址')
    expect(calls).toBe(2)
  })
})
