import swagger from '@fastify/swagger'
import { describe, expect, it } from 'vitest'
import { ask, createApp } from './app.js'

async function pathsOf(declare, pluginOptions = {}, swaggerOptions = {}) {
  const app = await createApp(pluginOptions)
  await app.register(swagger, { openapi: {}, ...swaggerOptions })
  declare(app)
  await app.ready()
  return { app, paths: app.swagger().paths }
}

describe('OpenAPI', () => {
  it.each([
    ['/a/{id}', '/a/{id}', ['id']],
    ['/a/{id}.json', '/a/{id}.json', ['id']],
    ['/a/{from}-{to}/{rest_}', '/a/{from}-{to}/{rest_}', ['from', 'to', 'rest_']],
    ['/a/**', '/a/{wildcard}', ['wildcard']],
    ['/a/**/*.js', '/a/{wildcard}/{wildcard2}.js', ['wildcard', 'wildcard2']],
    ['/items?/?', '/items', []],
    ['/?', '/', []],
    ['/job:run({id})', '/job:run%28{id}%29', ['id']],
  ])('shows %s once, as %s, and no helper route', async (pattern, path, names) => {
    const { paths } = await pathsOf((app) => app.mapping(pattern, { method: 'GET' }, () => ''))
    expect(Object.keys(paths)).toEqual([path])
    expect(Object.keys(paths[path])).toEqual(['get'])
    expect((paths[path].get.parameters ?? []).map(({ name }) => name)).toEqual(names)
  })

  it("adds a wildcard to declared parameters, and keeps the application's transform", async () => {
    const params = { type: 'object', properties: { id: { type: 'integer' } } }
    const transform = ({ schema, url }) => ({ schema, url: `/v1${url}` })
    const declare = (app) =>
      app.mapping('/{id}/*.js', { method: 'GET', schema: { params } }, (request) => request.params)
    const { app, paths } = await pathsOf(declare, {}, { transform })
    expect(paths['/v1/{id}/{wildcard}.js'].get.parameters).toMatchObject([{ name: 'id' }, { name: 'wildcard' }])
    expect(await ask(app, '/7/a.js')).toBe('{"id":7}')
  })

  it.each([
    [{ consumes: 'text/csv' }, 'text/csv'],
    [{ multipart: true }, 'multipart/form-data'],
  ])('shows the content types of %j', async (options, type) => {
    const schema = { body: { type: 'object' }, response: { 200: { type: 'string' } } }
    const { paths } = await pathsOf((app) =>
      app.mapping('/a', { ...options, method: 'POST', produces: 'text/html', schema }, () => ''),
    )
    expect(Object.keys(paths['/a'].post.requestBody.content)).toEqual([type])
    expect(Object.keys(paths['/a'].post.responses[200].content)).toEqual(['text/html'])
  })

  it('shows a mapping of every method under those that OpenAPI 3.0 knows, and still serves the others', async () => {
    const { app, paths } = await pathsOf((app) => app.mapping('/a', () => 'any'))
    expect(Object.keys(paths['/a']).sort()).toEqual(['delete', 'get', 'options', 'patch', 'post', 'put', 'trace'])
    expect((await app.inject({ method: 'QUERY', url: '/a', payload: {} })).body).toBe('any')
  })

  it('shows the envelope around the response schema', async () => {
    const user = { type: 'object', properties: { name: { type: 'string' } } }
    const schema = { response: { 200: { ...user, description: 'A user' } } }
    const { app, paths } = await pathsOf((app) => app.mapping('/a', { schema }, () => ({ name: 'Ann' })), {
      envelope: true,
    })
    for (const method of ['get', 'post']) {
      expect(paths['/a'][method].responses[200]).toMatchObject({
        description: 'A user',
        content: { 'application/json': { schema: { properties: { status: { type: 'integer' }, data: user } } } },
      })
    }
    expect((await app.inject('/a')).json().data).toEqual({ name: 'Ann' })
  })
})
