import type { Action, InboundMessage } from '@pergola/core'
import mapping, {
  Consumes,
  Controller,
  DownloadedFile,
  Get,
  Mapping,
  Message,
  ModelAndView,
  Multipart,
  Post,
  To,
} from '@pergola/mapping'
import { type Static, type TSchema, Type } from '@sinclair/typebox'
import Fastify, {
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  type FastifyTypeProvider,
} from 'fastify'
import { expectTypeOf } from 'vitest'
import type { WebSocket } from 'ws'

declare const anAction: Action
const app = Fastify()
await app.register(mapping, { defaultMethod: 'ALL', envelope: ({ status, data }) => ({ code: status, data }) })
// @ts-expect-error: not an option
await app.register(mapping, { envelop: true })

// The pattern types the variables, and the method types the handler.
app.mapping('/a/{id}/{rest_}', function (request, reply) {
  expectTypeOf(request.params.id).toEqualTypeOf<string>()
  expectTypeOf(request.params.rest_).toEqualTypeOf<string>()
  expectTypeOf(request.params.fromPrefix).toEqualTypeOf<string | undefined>()
  expectTypeOf(reply).toEqualTypeOf<FastifyReply>()
  expectTypeOf(this).toEqualTypeOf<FastifyInstance>()
})
app.mapping('/{id}', { method: ['GET', 'PUT'], onRequest: async (request) => void request.url }, (request) => {
  expectTypeOf(request.params.id).toEqualTypeOf<string>()
  return new DownloadedFile(request.url, { root: 'files' })
})
app.mapping<{ Body: { name: string }; Params: { id: number } }>('/{id}', { method: 'POST' }, (request) => {
  expectTypeOf(request.body.name).toEqualTypeOf<string>()
  expectTypeOf(request.params.id).toEqualTypeOf<number>()
})
app.mapping('/app/{room}', { method: 'MESSAGE', to: '*:/topic/a' }, (message) => {
  expectTypeOf(message).toExtend<InboundMessage>()
  expectTypeOf(message.params.room).toEqualTypeOf<string>()
})
app.mapping('/app/{room}', { method: 'ALL' }, (input, reply) => {
  expectTypeOf(input.params.room).toEqualTypeOf<string>()
  expectTypeOf(reply).toEqualTypeOf<FastifyReply | undefined>()
  // @ts-expect-error: a message has no URL
  return input.url
})
app.mapping('/{room}', { method: 'WEBSOCKET' }, (socket, request) => {
  socket.on('message', (data) => socket.send(`${request.params.room} ${data.byteLength}`))
})
app.mapping('/ws', { method: 'WEBSOCKET' }, (socket: WebSocket) => socket.ping())
app.mapping('/a', (request: FastifyRequest) => request.url)
app.mapping('/a', anAction).mapping('/b', { method: 'ALL' }, { ...anAction, bodyLimit: 1 })
// @ts-expect-error: not an option
app.mapping('/a', { methods: 'GET' }, () => '')
// @ts-expect-error: not a handler
app.mapping('/a', 'text')

// A type provider reads the schema, in controllers too.
interface TypeBoxProvider extends FastifyTypeProvider {
  validator: this['schema'] extends TSchema ? Static<this['schema']> : unknown
}
const typed = app.withTypeProvider<TypeBoxProvider>()
typed.controller('/user', (user) => {
  const schema = { params: Type.Object({ id: Type.Integer() }), body: Type.Object({ name: Type.String() }) }
  user.mapping('{id}', { method: 'PUT', schema }, (request) => {
    expectTypeOf(request.params.id).toEqualTypeOf<number>()
    expectTypeOf(request.body.name).toEqualTypeOf<string>()
  })
})
expectTypeOf(typed).toExtend<FastifyInstance>()

abstract class Crud<Item> {
  protected abstract items: Item[]
  @Get list(): Item[] {
    return this.items
  }
}

@Controller('/user', { onRequest: async () => {} })
@Consumes('application/json')
class Users extends Crud<string> {
  protected items = []
  @Get @Mapping('{id}') one = anAction
  @Post('upload', { bodyLimit: 1 }) @Multipart upload = (request: FastifyRequest) => request.body
  @Message @Mapping('chat') @To('*:/topic/chat') get chat() {
    return anAction
  }
  @Get('page') page() {
    return new ModelAndView('page.ejs').put('title', 'Users')
  }
  // @ts-expect-error: neither a function nor an action
  @Get name = 'users'
  // @ts-expect-error: stands on a class
  @Controller wrong() {}
}
app.controller(new Users()).controller('/v2', new Users())
// @ts-expect-error: needs an instance
app.controller(Users)
