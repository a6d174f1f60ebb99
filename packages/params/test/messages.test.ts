import { text } from 'node:stream/consumers'
import { kAction, type MessageExchange } from '@pergola/core'
import { Type } from '@sinclair/typebox'
import { describe, expect, it } from 'vitest'
import { action, Body, Context, Cookie, Header, Locale } from '../src/index.js'
import { bareApp, createApp } from './support.js'

/** Prepares an action as a message transport does, with a real request behind the session. */
async function prepare(target: ReturnType<typeof action>) {
  const app = await createApp()
  const session = { id: 's1', user: 'ann', attributes: new Map(), close() {}, request: undefined }
  app.get('/', async (request) => {
    session.request = request
  })
  await app.inject({ url: '/', headers: { cookie: 'theme=dark', 'accept-language': 'de' } })
  const invoke = target[kAction].prepareForMessages(app, 'MESSAGE /app/test')

  function deliver(raw: string, { params = {}, headers = { 'content-type': 'application/json' } as object } = {}) {
    const body = raw === '' ? undefined : headers['content-type'] === 'application/json' ? JSON.parse(raw) : raw
    const exchange = { transport: 'message', destination: '/app/test', params, headers, query: headers, session, body }
    const message = { ...exchange, rawBody: Buffer.from(raw), args: undefined } as MessageExchange
    return { result: invoke(message), message }
  }
  return { deliver, session }
}

describe('an action on a message', () => {
  it('binds destination variables, then the body, then frame headers, synchronously', async () => {
    const Chat = Type.Object({ room: Type.Integer(), text: Type.String(), urgent: Type.Boolean() })
    const { deliver } = await prepare(action({ chat: Chat }, ({ chat }) => chat))
    const headers = { 'content-type': 'application/json', text: 'header', urgent: 'yes' }
    const { result, message } = deliver('{"room":9,"text":"hi"}', { params: { room: '7' }, headers })
    expect(result).toEqual({ room: 7, text: 'hi', urgent: true })
    expect(message.args).toEqual({ chat: result })
    expect(() => deliver('{"room":"x"}')).toThrow('room: must be an integer; text: is required; urgent: is required')
  })

  it("has the frame's headers, and the session's request, cookies and language", async () => {
    const declarations = {
      trace: Header(Type.String(), { name: 'x-TRACE' }),
      theme: Cookie(Type.String()),
      locale: Locale(),
      context: Context(),
    }
    const { deliver, session } = await prepare(action(declarations, (args, request) => ({ ...args, request })))
    const { request, context, ...args } = deliver('', { headers: { 'X-Trace': 't' } }).result as never
    expect(args).toEqual({ trace: 't', theme: 'dark', locale: 'de' })
    expect(request).toBe(session.request)
    expect([context.transport, context.session.user, context.reply, context.param('theme')]).toEqual([
      'message',
      'ann',
      undefined,
      'dark',
    ])
  })

  it('takes raw bodies, forms and long integers', async () => {
    const raw = await prepare(action({ body: Body.text(), n: Body(Type.Integer()) }, (args) => args))
    expect(raw.deliver(' 12', { headers: {} }).result).toEqual({ body: ' 12', n: 12 })
    const stream = await prepare(action({ body: Body.stream() }, ({ body }) => text(body)))
    expect(await stream.deliver('[1]').result).toBe('[1]')
    const { deliver } = await prepare(action({ ids: Type.Array(Type.BigInt()) }, ({ ids }) => ids))
    expect(deliver('[9007199254740993]').result).toEqual([9007199254740993n])
    expect(deliver('ids[]=1', { headers: { 'content-type': 'application/x-www-form-urlencoded' } }).result).toEqual([
      1n,
    ])
  })

  it('gets a reply on which status and headers are harmless and send gives the result', async () => {
    const sync = await prepare(
      action({}, (_args, _request, reply) => void reply.code(201).header('a', 'b').send('one')),
    )
    expect(sync.deliver('').result).toBe('one')
    const async = await prepare(action({}, async (_args, _request, reply) => reply.status(201).type('a/b').send('two')))
    expect(await async.deliver('').result).toBe('two')
    const failing = await prepare(action({}, (_args, _request, reply) => reply.send(new Error('refused'))))
    expect(() => failing.deliver('')).toThrow('refused')
  })

  it('gets a coded error for the rest of the reply', async () => {
    const { deliver } = await prepare(action({}, (_args, _request, reply) => reply.redirect('/')))
    expect(() => deliver('')).toThrow(
      expect.objectContaining({
        code: 'PGL_PARAMS_NO_REPLY_ON_MESSAGE',
        message: expect.stringContaining('reply.redirect'),
      }),
    )
  })

  it('cannot be prepared without the plugin', () => {
    expect(() => action({}, () => {})[kAction].prepareForMessages(bareApp(), 'MESSAGE /app/x')).toThrow(
      'MESSAGE /app/x uses action(), but the params plugin is not registered',
    )
  })
})
