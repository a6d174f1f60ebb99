import type { Action } from '@pergola/core'
import stomp, { redisBroker, type StompMessage, type StompSession } from '@pergola/stomp'
import Fastify, { type FastifyInstance } from 'fastify'
import { expectTypeOf } from 'vitest'

const app = Fastify()

await app.register(stomp, {
  broker: redisBroker({ url: 'redis://localhost' }),
  authenticate: async ({ request, headers }) => headers.login ?? request.ip,
  authorize({ session, command }) {
    expectTypeOf(session).toEqualTypeOf<StompSession>()
    expectTypeOf(command).toEqualTypeOf<'SEND' | 'SUBSCRIBE'>()
    return true
  },
  limits: { maxHeaders: 10 },
})
// @ts-expect-error: not a limit
await app.register(stomp, { limits: { maxFrames: 10 } })
// @ts-expect-error: false would read as "refused", so it is no user name
await app.register(stomp, { authenticate: () => false })

app.stomp.message('/app/{room}/{path_}', function ({ params, body }) {
  expectTypeOf(params).toEqualTypeOf<Readonly<Record<'room' | 'path_', string>>>()
  expectTypeOf(body).toBeUnknown()
  expectTypeOf(this).toEqualTypeOf<FastifyInstance>()
})
// @ts-expect-error: the pattern has no such variable
app.stomp.message('/app/{room}', { to: '*' }, ({ params }) => params.name)
app.stomp.message<{ text: string }>('/app/a', ({ body }) => expectTypeOf(body.text).toBeString())
app.stomp.message('/app/{room}', ({ body, params }: StompMessage<{ text: string }>) => body.text + params.room)

declare const action: Action
app.stomp.message('/app/a', action)
app.stomp.message('/app/a', { to: ['.', 'user'], onSubscribe: true }, action)
// @ts-expect-error: not an option
app.stomp.message('/app/a', { too: '*' }, action)

expectTypeOf(app.stomp.sendTo('/topic/a', {}, { headers: { n: 1 } })).toEqualTypeOf<Promise<void>>()
for (const session of app.stomp.sessions()) await app.stomp.sendToSession(session, '/queue/a', 1)
// @ts-expect-error: an anonymous session has no user
await app.stomp.sendToUser(app.stomp.sessions()[0].user, '/queue/a', 1)
