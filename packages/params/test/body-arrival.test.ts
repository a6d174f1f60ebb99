import { AsyncLocalStorage } from 'node:async_hooks'
import { once } from 'node:events'
import { connect } from 'node:net'
import { text } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { Type } from '@sinclair/typebox'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { action } from '../src/index.js'
import { createApp } from './support.js'

const bodyOf = (name: string) => Buffer.from(JSON.stringify({ name }))

function headOf(length: number, connection = 'close') {
  const lines = ['POST / HTTP/1.1', 'host: test', 'content-type: application/json', `content-length: ${length}`]
  return Buffer.from(`${lines.join('\r\n')}\r\nconnection: ${connection}\r\n\r\n`)
}

const requestOf = (name: string, connection?: string) =>
  Buffer.concat([headOf(bodyOf(name).length, connection), bodyOf(name)])

async function listen(onRequest = (_request, _reply, done) => done(), respond = (name: string): unknown => name) {
  const app = await createApp()
  const seen = { names: [] as string[], errors: [] as string[], aborts: 0 }
  app.addHook('onRequest', onRequest)
  app.addHook('onError', async (_request, _reply, error) => void seen.errors.push(error.code))
  app.addHook('onRequestAbort', async (_request) => void seen.aborts++)
  app.post(
    '/',
    action({ name: Type.String() }, ({ name }) => {
      seen.names.push(name)
      return `<${respond(name)}>`
    }),
  )
  await app.listen({ host: '127.0.0.1', port: 0 })

  async function open() {
    const socket = connect({ host: '127.0.0.1', port: app.server.address().port, noDelay: true })
    onTestFinished(() => void socket.destroy())
    await once(socket, 'connect')
    return socket
  }
  /** Sends each packet by itself, and gives what the handler answered. */
  async function send(...packets: Buffer[]) {
    const socket = await open()
    const replies = text(socket)
    for (const packet of packets) {
      socket.write(packet)
      await setTimeout(10)
    }
    return Array.from((await replies).matchAll(/<(.*?)>/g), ([, answer]) => answer)
  }
  return { seen, open, send }
}

const ARRIVALS: Record<string, (body: Buffer) => Buffer[]> = {
  'with its headers': (body) => [Buffer.concat([headOf(body.length), body])],
  'after its headers': (body) => [headOf(body.length), body],
  'cut inside a character': (body) => [Buffer.concat([headOf(body.length), body.subarray(0, 10)]), body.subarray(10)],
}

describe.each(Object.keys(ARRIVALS))('a body that arrives %s', (arrival) => {
  const packetsOf = (name: string) => ARRIVALS[arrival](bodyOf(name))

  it.each([1, 5000, 40_000])('is read whole at %i characters', async (length) => {
    const name = '张'.repeat(length)
    expect(await (await listen()).send(...packetsOf(name))).toEqual([name])
  })

  it('is read after a hook that takes its time', async () => {
    const { send } = await listen((_request, _reply, done) => void setTimeout(50).then(() => done()))
    expect(await send(...packetsOf('张三'))).toEqual(['张三'])
  })

  it('is read after a hook that has set an encoding', async () => {
    const { send } = await listen(({ raw }, _reply, done) => {
      raw.setEncoding('utf8')
      done()
    })
    expect(await send(...packetsOf('张三'))).toEqual(['张三'])
  })

  it('also reaches a hook that listens in', async () => {
    const chunks: Buffer[] = []
    const { send } = await listen(({ raw }, _reply, done) => {
      raw.on('data', (chunk) => chunks.push(chunk))
      done()
    })
    expect(await send(...packetsOf('张三'))).toEqual(['张三'])
    expect(Buffer.concat(chunks)).toEqual(bodyOf('张三'))
  })

  it('ends and closes its request, which does not count as aborted', async () => {
    const events: string[] = []
    const { send, seen } = await listen(({ raw }, _reply, done) => {
      for (const event of ['end', 'close', 'aborted']) raw.on(event, () => events.push(event))
      done()
    })
    await send(...packetsOf('张三'))
    expect([events, seen.aborts]).toEqual([['end', 'close'], 0])
  })

  it('reaches the handler in the async context of its own hooks', async () => {
    const storage = new AsyncLocalStorage<string>()
    const { send } = await listen(
      (request, _reply, done) => storage.run(request.headers['content-length'], done),
      () => storage.getStore(),
    )
    const names = Array.from({ length: 10 }, (_, index) => '张'.repeat(index + 1))
    const answers = await Promise.all(names.map((name) => send(...packetsOf(name))))
    expect(answers).toEqual(names.map((name) => [String(bodyOf(name).length)]))
  })
})

describe('a small body', () => {
  it('keeps its turn among pipelined requests', async () => {
    const { send, seen } = await listen()
    const names = ['a', 'b', 'c']
    const pipeline = names.map((name) => requestOf(name, name === 'c' ? 'close' : 'keep-alive'))
    expect([await send(Buffer.concat(pipeline)), seen.names]).toEqual([names, names])
  })

  it('is answered when the client has closed its own side', async () => {
    const socket = await (await listen()).open()
    expect(await text(socket.end(requestOf('a')))).toMatch(/<a>$/)
  })

  it('is acted on when the client leaves without waiting', async () => {
    const { open, seen } = await listen()
    const socket = await open()
    socket.write(requestOf('a'), () => socket.destroy())
    await vi.waitFor(() => expect(seen.names).toEqual(['a']))
  })

  it('is refused when the client leaves in the middle of it', async () => {
    const { open, seen } = await listen()
    const socket = await open()
    socket.write(requestOf('a').subarray(0, -1), () => socket.destroy())
    await vi.waitFor(() => expect(seen).toMatchObject({ names: [], errors: ['PGL_PARAMS_INCOMPLETE_BODY'] }))
  })

  it('is refused when a hook takes it away, rather than waited for', async () => {
    const { send, seen } = await listen(({ raw }, _reply, done) => {
      process.nextTick(() => raw.resume())
      done()
    })
    await send(requestOf('a'))
    expect(seen).toMatchObject({ names: [], errors: ['PGL_PARAMS_INCOMPLETE_BODY'] })
  })
})
