import swagger from '@fastify/swagger'
import { action, Body, Cookie, Header, Param, UploadedFile } from '@pergola/params'
import {
  DecimalMin,
  Default,
  Email,
  Field,
  group,
  NotBlank,
  NotNull,
  Null,
  OneOf,
  Past,
  Size,
  Valid,
} from '@pergola/validation'
import { Validator } from '@seriousme/openapi-schema-validator'
import { Type } from '@sinclair/typebox'
import { expect, it } from 'vitest'
import { describeBeside } from './application.js'

const Create = group('Create', Default)
const Update = group('Update', Default)
const Member = Type.Object({
  id: Field(Type.Integer(), Null({ groups: [Create] }), NotNull({ groups: [Update] })),
  name: Field(Type.String(), NotBlank({ groups: [Create] })),
  email: Field(Type.String(), Email()),
  born: Field(Type.Date(), Past()),
  fee: Field(Type.Number(), DecimalMin('0', { inclusive: false })),
  role: Field(Type.String(), OneOf(['guest', 'owner'])),
  tags: Field(Type.Array(Type.String()), Size({ max: 3 })),
})

function declareRoutes(app) {
  const handler = () => ({})
  app.mapping('/members', { method: 'POST' }, action({ member: Valid(Member, Create) }, handler))
  app.mapping(
    '/members',
    { method: 'PUT', envelope: true, schema: { response: { 200: Type.Object({ ok: Type.Boolean() }) } } },
    action({ member: Valid(Member, Update) }, handler),
  )
  app.post(
    '/plain',
    { schema: { body: Valid(Member, Create), querystring: Type.Object({ q: Field(Type.String(), NotBlank()) }) } },
    handler,
  )
  app.mapping(
    '/members/{id}/photos',
    { method: 'POST' },
    action({ id: Type.BigInt(), photos: Type.Array(UploadedFile()) }, handler),
  )
  app.mapping('/raw', { method: 'POST', consumes: 'text/csv' }, action({ text: Body.text() }, handler))
  app.mapping(
    '/any/{kind}/**/{name}.json',
    action(
      {
        kind: Type.String(),
        name: Type.String(),
        page: Param(Type.Integer(), { default: 1 }),
        token: Header(Type.String()),
        theme: Cookie(Type.Optional(Type.String())),
      },
      handler,
    ),
  )
}

for (const version of ['3.0.3', '3.1.0']) {
  describeBeside(
    `@fastify/swagger for OpenAPI ${version}`,
    (app) => app.register(swagger, { openapi: { openapi: version } }),
    (build) => {
      it("gives a valid document, with each route's own required fields and no helper route", async () => {
        const { app } = await build()
        declareRoutes(app)
        await app.ready()
        const document = JSON.parse(JSON.stringify(app.swagger()))

        expect(await new Validator().validate(document)).toEqual({ valid: true })
        expect(Object.keys(document.paths).sort()).toEqual([
          '/any/{kind}/{wildcard}/{name}.json',
          '/members',
          '/members/{id}/photos',
          '/notes',
          '/plain',
          '/raw',
        ])
        const required = ({ requestBody }) => requestBody.content['application/json'].schema.required
        const { '/members': members, '/plain': plain } = document.paths
        expect([members.post, members.put, plain.post].map(required)).toEqual([['name'], ['id'], ['name']])
      })
    },
  )
}
