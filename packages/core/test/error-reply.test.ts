import { addErrorRenderer, createViolationError, renderViolationError } from '@pergola/core'
import Fastify from 'fastify'
import { describe, expect, it } from 'vitest'

const violations = [
  { path: 'items[2].name', constraint: 'NotBlank', message: 'must not be blank', args: {} },
  { path: '', constraint: 'Assert', message: 'must add up', args: { total: 5n } },
]

async function fail(error: Error, { errorHandler = undefined, renderers = [renderViolationError] } = {}) {
  const app = Fastify()
  if (errorHandler) app.setErrorHandler(errorHandler)
  const options = {}
  for (const renderer of renderers) addErrorRenderer(options, renderer)
  app.get('/', options, () => {
    throw error
  })
  return app.inject('/')
}

describe('error renderers', () => {
  it("add the violations to Fastify's default body", async () => {
    const response = await fail(createViolationError(violations))
    expect(response.json()).toEqual({
      statusCode: 400,
      code: 'PGL_VALIDATION_FAILED',
      error: 'Bad Request',
      message: 'items[2].name: must not be blank; must add up',
      violations: [violations[0], { ...violations[1], args: { total: '5' } }],
    })
    expect(Number(response.headers['content-length'])).toBe(response.rawPayload.length)
  })

  it("leave the answer of the application's error handler alone", async () => {
    const errorHandler = (error, _request, reply) => reply.code(422).send({ at: error.validation[0].instancePath })
    const response = await fail(createViolationError(violations), { errorHandler })
    expect([response.statusCode, response.json()]).toEqual([422, { at: '/items/2/name' }])
  })

  it('still apply when that handler passes the error on', async () => {
    const errorHandler = (error, _request, reply) => reply.send(error)
    expect((await fail(createViolationError(violations), { errorHandler })).json().violations).toHaveLength(2)
  })

  it('leave other errors to Fastify', async () => {
    const response = await fail(new Error('boom'))
    expect(response.json()).toEqual({ statusCode: 500, error: 'Internal Server Error', message: 'boom' })
  })

  it('ask the earliest renderer first', async () => {
    const renderers = [() => ({ body: { first: true }, contentType: 'application/problem+json' }), renderViolationError]
    const response = await fail(createViolationError(violations), { renderers })
    expect(response.json()).toEqual({ first: true })
    expect(response.headers['content-type']).toBe('application/problem+json; charset=utf-8')
  })
})
