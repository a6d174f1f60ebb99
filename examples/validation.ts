import validation, { Default, Email, Field, group, NotBlank, NotNull, Null, Valid, validate } from '@pergola/validation'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'

const Create = group('Create', Default)
const Update = group('Update', Default)

const User = Type.Object({
  id: Field(Type.Integer(), Null({ groups: [Create] }), NotNull({ groups: [Update] })),
  name: Field(Type.String(), NotBlank({ groups: [Create] })),
  email: Field(Type.String(), Email()),
})

// Without Fastify. Under Update, `id` is a number and no longer optional.
const result = validate(Valid(User, Update), { id: 7 })
if (result.valid) console.log(result.value.id.toFixed(1))

// On a plain route.
const app = Fastify()
await app.register(validation)
app.post('/users', { schema: { body: Valid(User, Create) } }, (request) => request.body)

const response = await app.inject({ method: 'POST', url: '/users', payload: { name: ' ', email: 'nowhere' } })
console.log(response.statusCode, response.json().message)
