import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import '@pergola/mapping'
import { action } from '@pergola/params'
import { Default, Field, group, NotNull, Null, Valid } from '@pergola/validation'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { expectTypeOf } from 'vitest'

const Create = group('Create', Default)
const Update = group('Update', Default)
const User = Type.Object({ id: Field(Type.Integer(), Null({ groups: [Create] }), NotNull({ groups: [Update] })) })

const app = Fastify().withTypeProvider<TypeBoxTypeProvider>()

app.put('/plain', { schema: { body: Valid(User, Update) } }, ({ body }) => {
  expectTypeOf(body.id).toEqualTypeOf<number>()
})

app.mapping('/mapped', { method: 'POST', schema: { body: Valid(User, Create) } }, ({ body }) => {
  expectTypeOf(body.id).toEqualTypeOf<null | undefined>()
})

app.put(
  '/action',
  action({ user: Valid(User, Update) }, ({ user }) => {
    expectTypeOf(user.id).toEqualTypeOf<number>()
  }),
)
