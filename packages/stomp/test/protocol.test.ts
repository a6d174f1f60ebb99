import { describe, expect, it } from 'vitest'
import { frame, openSocket } from './support/raw-client.js'
import { byLogin, gate, numbers, startServer } from './support/server.js'

describe('connecting', () => {
  it.each([
    [['v10.stomp', 'v11.stomp', 'v12.stomp'], 'v12.stomp'],
    [['token', 'v10.stomp', 'v11.stomp'], 'v11.stomp'],
    [['v10.stomp'], 'v10.stomp'],
    [[], ''],
  ])('answers the subprotocols %j with %j', async (protocols, chosen) => {
    const { socket } = await openSocket((await startServer()).url, { protocols })
    expect(socket.protocol).toBe(chosen)
  })

  it.each([
    ['CONNECT', '1.0,1.1,1.2', '1.2'],
    ['STOMP', '1.1, 1.0, 2.0', '1.1'],
    ['CONNECT', undefined, '1.0'],
  ])('answers %s accepting %s with %s', async (command, accepted, version) => {
    const client = await openSocket((await startServer()).url)
    client.send(command, { 'accept-version': accepted })
    expect((await client.next('CONNECTED')).headers.version).toBe(version)
  })

  it('lists its versions when there is none in common', async () => {
    const client = await openSocket((await startServer()).url)
    client.send('CONNECT', { 'accept-version': '2.0' })
    expect((await client.refusal('PGL_STOMP_UNSUPPORTED_VERSION')).headers.version).toBe('1.2,1.1,1.0')
  })

  it('needs CONNECT first', async () => {
    const client = await openSocket((await startServer()).url)
    client.send('SEND', { destination: '/topic/a' })
    expect((await client.refusal('PGL_STOMP_BAD_FRAME')).body).toContain('SEND before CONNECT')
  })

  it('needs CONNECT in time, also from a socket that sends heart-beats', async () => {
    const client = await openSocket((await startServer({ connectTimeout: 50 })).url)
    client.socket.send('\n')
    expect((await client.refusal('PGL_STOMP_TIMEOUT')).body).toContain('CONNECT')
  })

  it('escapes nothing in CONNECT and CONNECTED', async () => {
    const client = await (await startServer({ authenticate: byLogin })).connect({ login: 'corp\\ann:1' })
    expect(client.connected.headers['user-name']).toBe('corp\\ann:1')
  })

  it('lets no user name add a header or end the frame', async () => {
    const client = await (await startServer({ authenticate: () => 'ann\r\nversion:9\n\n\0ERROR' })).connect()
    expect(client.connected.lines.map((line) => line.split(':')[0])).toEqual([
      'version',
      'session',
      'heart-beat',
      'user-name',
    ])
    expect([client.connected.lines.join().includes('\0'), client.connected.body]).toEqual([false, ''])
  })
})

describe('frames', () => {
  async function subscribed(headers = {}) {
    const client = await (await startServer()).connect(headers)
    await client.subscribe('/topic/a')
    return client
  }

  it('may be split at every byte', async () => {
    const client = await subscribed()
    for (const byte of Buffer.from(frame('SEND', { destination: '/topic/a', é: '😀' }, 'Café')))
      client.socket.send(Buffer.of(byte))
    expect(await client.next()).toMatchObject({ body: 'Café', headers: { é: '😀' }, binary: false })
  })

  it('may be packed together with CONNECT, with CRLF and heart-beats between', async () => {
    const client = await openSocket((await startServer()).url)
    const frames = [
      frame('CONNECT', { 'accept-version': '1.2' }),
      frame('SUBSCRIBE', { id: 'a\\cb', destination: '/topic/a' }),
      frame('SEND', { destination: '/topic/a' }, 'one'),
      frame('SEND', { destination: '/topic/a' }, 'two'),
    ]
    client.socket.send(frames.join('\n\n').replaceAll('\n', '\r\n'))
    expect(await client.next()).toMatchObject({ body: 'one', headers: { subscription: 'a\\cb' } })
    expect(await client.bodies(1)).toEqual(['two'])
  })

  it('count content-length in bytes, with NULs in the body', async () => {
    const client = await subscribed()
    await client.publish('/topic/a', 'é\0é', { 'content-length': 5 })
    expect(await client.next()).toMatchObject({ body: 'é\0é', headers: { 'content-length': '5' } })
  })

  it('keep the first of repeated headers, untrimmed', async () => {
    const client = await subscribed()
    client.socket.send('SEND\ndestination:/topic/a\ndestination:/topic/b\na: one \na:two\nempty:\nempty:x\n\n\0')
    expect((await client.next()).lines.filter((line) => /^(a|empty):/.test(line))).toEqual(['a: one ', 'empty:'])
  })

  it("are escaped for each subscriber's version", async () => {
    const { app, connect } = await startServer()
    const clients = await Promise.all(['1.2', '1.1', '1.0'].map((version) => connect({ 'accept-version': version })))
    for (const client of clients) await client.subscribe('/topic/a')
    await app.stomp.sendTo('/topic/a', undefined, { headers: { 'ack:x': 'a:b\\c\r\nd' } })
    const lines = await Promise.all(clients.map(async (client) => (await client.next()).lines.at(-2)))
    expect(lines).toEqual(['ack\\cx:a\\cb\\\\c\\r\\nd', 'ack\\cx:a\\cb\\\\c\r\\nd', 'ack\\cx:a:b\\c\\r\\nd'])
  })

  it('need no subscription id in STOMP 1.0', async () => {
    const client = await (await startServer()).connect({ 'accept-version': undefined })
    await client.request('SUBSCRIBE', { destination: '/topic/a' })
    await client.publish('/topic/a', 'one', { path: 'C:\\temp' })
    await client.request('UNSUBSCRIBE', { destination: '/topic/a' })
    await client.publish('/topic/a', 'two')
    expect(await client.drain()).toMatchObject([{ body: 'one', headers: { path: 'C:\\temp' } }])
  })

  it('get a receipt for DISCONNECT, and nothing after it takes effect', async () => {
    const { connect } = await startServer()
    const [leaver, watcher] = [await connect(), await connect()]
    await watcher.subscribe('/topic/a')
    leaver.socket.send(frame('DISCONNECT', { receipt: 'bye' }) + frame('SEND', { destination: '/topic/a' }))
    expect((await leaver.next('RECEIPT')).headers['receipt-id']).toBe('bye')
    expect([(await leaver.closed).code, await watcher.drain()]).toEqual([1000, []])
  })

  it.each([
    ['FLY\nreceipt:r\n\n', 'unknown command "FLY"'],
    ['send\nreceipt:r\n\n', 'unknown command "send"'],
    ['CONNECT\nreceipt:r\n\n', 'already connected'],
    ['SEND\nreceipt:r\n\n', 'needs the header "destination"'],
    ['SEND\nno colon\nreceipt:r\n\n', 'name:value'],
    ['SEND\na:\\t\nreceipt:r\n\n', '\\t is not an escape'],
    ['SEND\nreceipt:r\ncontent-length:-1\n\n', 'content-length is not'],
    ['SEND\nreceipt:r\ncontent-length:1\n\né', 'counts bytes'],
    ['SEND\nreceipt:r\ndestination:/topic/a\ntransaction:t\n\n', 'no transaction "t"'],
    ['SEND\nreceipt:r\ndestination:/elsewhere\n\n', 'must start with /topic/ or'],
    ['SEND\nreceipt:r\ndestination:/topic/a\\nb\n\n', 'control character'],
    ['SUBSCRIBE\nreceipt:r\ndestination:/topic/a\n\n', 'needs the header "id"'],
    ['SUBSCRIBE\nreceipt:r\nid:/topic/a\ndestination:/topic/b\n\n', 'is in use'],
    ['SUBSCRIBE\nreceipt:r\nid:1\ndestination:/queue/*\n\n', 'no wildcards'],
    ['SUBSCRIBE\nreceipt:r\nid:1\ndestination:/queue/a\nack:never\n\n', 'ack must be'],
    ['SUBSCRIBE\nreceipt:r\nid:1\ndestination:/queue/a\nprefetch-count:x\n\n', 'prefetch-count'],
    ['ACK\nreceipt:r\nid:1\n\n', 'not the "ack" header'],
    ['BEGIN\nreceipt:r\ntransaction:t\n\nbody', 'cannot have a body'],
    ['BEGIN\ntransaction:t\n\n\0BEGIN\nreceipt:r\ntransaction:t\n\n', 'already begun'],
    ['COMMIT\nreceipt:r\ntransaction:t\n\n', 'no transaction "t"'],
  ])('that are faulty get an ERROR and a close: %j', async (text, cause) => {
    const client = await subscribed()
    client.socket.send(`${text}\0`)
    const error = await client.next('ERROR')
    expect(error.body).toContain(cause)
    expect([error.headers['receipt-id'], (await client.closed).code]).toEqual(['r', 1002])
  })

  it('take effect in the order sent, whatever hooks and handlers wait for', async () => {
    const delay = (n) => new Promise((resolve) => setTimeout(resolve, (n * 7) % 5))
    let calls = 0
    const later = (result) => () => delay(calls++).then(() => result)
    const options = { authenticate: later('ann'), authorize: later(true), onSubscribe: later(undefined) }
    const { url } = await startServer(options, (app) =>
      app.stomp.message('/app/a', { to: '*:/topic/a' }, ({ body }) => delay(body).then(() => body)),
    )
    const client = await openSocket(url)
    client.send('CONNECT', { 'accept-version': '1.2' })
    client.send('SUBSCRIBE', { id: 'a', destination: '/topic/a' })
    for (const n of numbers(60)) client.send('SEND', { destination: n % 3 ? '/app/a' : '/topic/a' }, n)
    expect(await client.bodies(60)).toEqual(numbers(60))
  })

  it('get their receipt only once they have taken effect', async () => {
    const [started, finish] = [gate(), gate()]
    const { app, connect } = await startServer({}, (app) =>
      app.stomp.message('/app/a', () => {
        started.open()
        return finish.opened
      }),
    )
    const client = await connect()
    await client.subscribe('/topic/marker')
    client.send('SEND', { destination: '/app/a', receipt: 'r' })
    await started.opened
    await app.stomp.sendTo('/topic/marker', '')
    await client.next()
    expect(client.frames).toEqual([])
    finish.open()
    expect((await client.next('RECEIPT')).headers['receipt-id']).toBe('r')
  })
})

describe('transactions', () => {
  it('hold SENDs until COMMIT, and drop them at ABORT or a disconnect', async () => {
    const { app, connect } = await startServer({}, (app) =>
      app.stomp.message('/app/a', { to: '*:/topic/a' }, async () => 'handled'),
    )
    const [sender, watcher] = [await connect(), await connect()]
    await watcher.subscribe('/topic/a')
    for (const transaction of ['kept', 'aborted', 'abandoned']) {
      await sender.request('BEGIN', { transaction })
      await sender.publish('/app/a', '', { transaction })
      await sender.publish('/topic/a', transaction, { transaction })
    }
    expect(await watcher.drain()).toEqual([])
    await sender.request('ABORT', { transaction: 'aborted' })
    await sender.request('COMMIT', { transaction: 'kept' })
    sender.socket.close()
    await expect.poll(() => app.stomp.sessions()).toHaveLength(1)
    const messages = await watcher.drain()
    expect(messages.map(({ body, headers }) => [body, headers.transaction])).toEqual([
      ['handled', undefined],
      ['kept', undefined],
    ])
  })

  it.each([
    ['ACK', 'second'],
    ['NACK', 'first'],
  ])('hold %s', async (command, next) => {
    const client = await (await startServer()).connect()
    await client.subscribe('/queue/a', { ack: 'client', 'prefetch-count': 1 })
    for (const body of ['first', 'second']) await client.publish('/queue/a', body)
    const id = (await client.next()).headers.ack
    for (const [end, expected] of [
      ['ABORT', []],
      ['COMMIT', [next]],
    ]) {
      await client.request('BEGIN', { transaction: 't' })
      await client.request(command, { id, transaction: 't' })
      expect(await client.drain()).toEqual([])
      await client.request(end, { transaction: 't' })
      expect(await client.drainBodies()).toEqual(expected)
    }
  })
})
