import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import { Type } from '@sinclair/typebox'
import { describe, expect, it, vi } from 'vitest'
import params, { action, Body, Context, Cookie, Header, Param, UploadedFile } from '../src/index.js'
import { bareApp } from './support.js'

const ok = () => 'ok'
const User = Type.Object({
  id: Type.Integer(),
  name: Type.String({ maxLength: 9 }),
  address: Type.Optional(Type.Object({ city: Type.String() })),
})
const summary = (operation) => operation.parameters.map((one) => `${one.in} ${one.name}${one.required ? '' : '?'}`)
const bodyOf = (operation, type = 'application/json') => operation.requestBody.content[type].schema

describe.each(['3.0.3', '3.1.0'])('OpenAPI %s', (openapi) => {
  /** The paths of the document, which must be valid. */
  async function document(addRoutes: (app) => unknown, swaggerOptions = {}) {
    const app = bareApp()
    const plugins = [
      [params, {}],
      [swagger, { openapi: { openapi }, ...swaggerOptions }],
    ]
    for (const [plugin, options] of openapi === '3.0.3' ? plugins : plugins.reverse())
      await app.register(plugin, options)
    addRoutes(app)
    await app.ready()
    const written = JSON.parse(JSON.stringify(app.swagger()))
    const validator = new Validator()
    expect(await validator.validate(structuredClone(written))).toEqual({ valid: true })
    expect(JSON.stringify(written)).not.toMatch(/"type":"(?:Date|bigint|undefined|RegExp|Uint8Array)"/)
    return { ...written.paths, schemas: written.components.schemas }
  }

  it('shows parameters by source, and a body where the method has one', async () => {
    const edit = action(
      {
        user: User,
        page: Param(Type.Integer(), { name: 'p', default: 1 }),
        token: Header(Type.String({ description: 'Who calls' }), { name: 'X-Token' }),
        theme: Type.Optional(Cookie(Type.String())),
        context: Context(),
      },
      ok,
    )
    const paths = await document((app) => app.get('/:org/:id', edit).post('/:org/:id', edit).delete('/:org/:id', edit))
    const { get, post, delete: remove } = paths['/{org}/{id}']
    const common = ['path org', 'path id', 'header X-Token', 'cookie theme?']
    expect(summary(get)).toEqual(['query name', 'query address.city?', 'query p?', ...common])
    expect(summary(remove)).toEqual(summary(get))
    expect([get.requestBody, remove.requestBody]).toEqual([undefined, undefined])
    expect(summary(post)).toEqual(common)
    expect(post.parameters.slice(1, 3)).toMatchObject([{ schema: { type: 'integer' } }, { description: 'Who calls' }])
    expect(Object.keys(post.requestBody.content)).toEqual(['application/json', 'application/x-www-form-urlencoded'])
    expect(bodyOf(post)).toEqual({
      type: 'object',
      required: ['name'],
      properties: {
        name: { type: 'string', maxLength: 9 },
        address: { type: 'object', required: ['city'], properties: { city: { type: 'string' } } },
        p: { type: 'integer', default: 1 },
      },
    })
  })

  it('shows files as multipart', async () => {
    const upload = action(
      { cover: UploadedFile(), pages: Type.Optional(Type.Array(UploadedFile())), title: Type.String() },
      ok,
    )
    const { post } = (await document((app) => app.post('/', upload)))['/']
    const binary = { type: 'string', format: 'binary' }
    expect(Object.keys(post.requestBody.content)).toEqual(['multipart/form-data'])
    expect(bodyOf(post, 'multipart/form-data')).toEqual({
      type: 'object',
      required: ['cover', 'title'],
      properties: { cover: binary, pages: { type: 'array', items: binary }, title: { type: 'string' } },
    })
  })

  it('shows whole bodies, with the other parameters in the query string', async () => {
    const paths = await document((app) => {
      app.post('/list', action({ ids: Body(Type.Array(Type.Integer())), dry: Type.Boolean() }, ok))
      app.post('/text', action({ text: Body.text() }, ok)).put('/stream', action({ data: Body.stream() }, ok))
      app.post('/none', action({}, ok))
    })
    expect(bodyOf(paths['/list'].post)).toEqual({ type: 'array', items: { type: 'integer' } })
    expect(summary(paths['/list'].post)).toEqual(['query dry'])
    expect(bodyOf(paths['/text'].post, 'text/plain')).toEqual({ type: 'string' })
    expect(bodyOf(paths['/stream'].put, 'application/octet-stream')).toEqual({ type: 'string', format: 'binary' })
    expect(paths['/none'].post.requestBody).toBeUndefined()
  })

  it('shows the query string for a route that mixes GET and POST', async () => {
    const paths = await document((app) =>
      app.route({ ...action({ n: Type.Integer() }, ok), method: ['GET', 'POST'], url: '/' }),
    )
    expect(Object.values(paths['/']).map(summary)).toEqual([['query n'], ['query n']])
  })

  it("writes TypeBox's own types in standard terms", async () => {
    const Tree = Type.Recursive((This) => Type.Object({ n: Type.Integer(), kids: Type.Array(This) }))
    const declarations = {
      at: Param(Type.Date({ minimumTimestamp: 0 }), { default: new Date(0) }),
      big: Type.BigInt({ exclusiveMinimum: 0n }),
      price: Type.Number({ exclusiveMinimum: 0, examples: [1.5] }),
      size: Type.Union([Type.Literal('s'), Type.Literal('m')]),
      maybe: Type.Union([Type.RegExp(/^a/), Type.Undefined(), Type.Null()]),
      point: Type.Tuple([Type.Number(), Type.Date()]),
      shared: Type.Array(Type.Ref('Shared')),
      tree: Tree,
      rest: Type.Record(Type.String(), Type.Date()),
    }
    const paths = await document((app) => {
      app.addSchema(Type.Object({ a: Type.String() }, { $id: 'Shared' }))
      app
        .post('/', action(declarations, ok))
        .get('/', action(declarations, ok))
        .put('/', action({ tree: Body(Tree) }, ok))
    })
    const { properties, additionalProperties } = bodyOf(paths['/'].post)
    expect(properties).toMatchObject({
      at: { type: 'string', format: 'date-time', default: '1970-01-01T00:00:00.000Z' },
      big: { type: 'integer', format: 'int64', minimum: 1 },
      price: { minimum: 0, not: { enum: [0] }, example: 1.5 },
      size: { type: 'string', enum: ['s', 'm'] },
    })
    expect(additionalProperties).toEqual({ type: 'string', format: 'date-time' })
    const referenced = ({ $ref }) => paths.schemas[$ref.split('/').at(-1)]
    expect(referenced(properties.shared.items).properties).toHaveProperty('a')
    expect(referenced(bodyOf(paths['/'].put).allOf[0]).properties).toHaveProperty('kids')
    expect(paths['/'].get.parameters.find(({ name }) => name === 'rest').content).toHaveProperty('application/json')
  })

  it("keeps the route's own schema and the application's transform, and compiles no validator", async () => {
    const compile = vi.fn(() => () => true)
    const schema = { tags: ['users'], consumes: ['text/json'], headers: Type.Object({ own: Type.String() }) }
    const route = { ...action({ n: Type.Integer(), token: Header(Type.String()) }, ok), schema }
    const transform = ({ schema, url }) => ({ schema: { ...schema, summary: url }, url })
    const { post } = (await document((app) => app.setValidatorCompiler(compile).post('/', route), { transform }))['/']
    expect(post).toMatchObject({ tags: ['users'], summary: '/' })
    expect(summary(post)).toEqual(['header token', 'header own'])
    expect(bodyOf(post, 'text/json').required).toEqual(['n'])
    expect(compile.mock.calls.map(([{ httpPart }]) => httpPart)).toEqual(['headers'])
  })
})
