import { describe, expect, it } from 'vitest'
import { BROKERS } from '../../packages/stomp/test/support/brokers.js'
import { usePrefix } from '../../packages/stomp/test/support/engines.js'
import { startServer } from '../../packages/stomp/test/support/server.js'
import { describeWithService } from '../support/services.js'
import { connectStomp } from '../support/stomp-client.js'

const PRINTABLE = [`'`, '"', '`', '$', '$&', '?', '${room}', '${.text}', '{key}', '__proto__', 'constructor']
// No backslash before an n: @stomp/stompjs unescapes that twice.
PRINTABLE.push('a:b', '\\', '#', '%', '%2F', '%252F', '%s', 'a b', '\u2028', '日本語😀')
const LINE_BREAKS = ['a\rb', 'a\nack:1', 'a\r\n\r\nMESSAGE']
const WITH_NUL = 'a\0MESSAGE\ndestination:/topic/a\n\n'

/** Gives the array into which the client's messages will be pushed. */
async function listen({ client, subscribe }, destinations) {
  const messages = []
  for (const destination of destinations) client.subscribe(destination, (message) => messages.push(message))
  await subscribe('/topic/ready')
  return messages
}

function keepsText(brokerOf) {
  const start = async (options = {}, declare = undefined) => {
    const server = await startServer({ broker: brokerOf(), ...options }, declare)
    return {
      ...server,
      stomp: server.app.stomp,
      join: (headers?) => connectStomp(server.url, { connectHeaders: headers }),
    }
  }

  it.each(['/topic/a', '/queue/a'])('in the headers and body of a message to %s', async (destination) => {
    const { stomp, join } = await start()
    const messages = await listen(await join(), [destination])
    const texts = [...PRINTABLE, ...LINE_BREAKS].map((text) => `<${text}>`)
    for (const text of texts) await stomp.sendTo(destination, text + WITH_NUL, { headers: { note: text } })
    await expect.poll(() => messages.length).toBe(texts.length)
    expect(messages.map(({ headers, body }) => [headers.note, body])).toEqual(
      texts.map((text) => [text, text + WITH_NUL]),
    )
    expect(new Set(messages.map(({ headers }) => Object.keys(headers).join())).size).toBe(1)
    await expect(stomp.sendTo(destination, '', { headers: { note: WITH_NUL } })).rejects.toMatchObject({
      code: 'PGL_STOMP_BAD_MESSAGE',
    })
  })

  it('in the names of headers', async () => {
    const client = await (await start()).connect()
    const lines = ['__proto__:a', 'constructor:b', 'a\\nack\\c1:c', '{key}:d']
    for (const destination of ['/topic/a', '/queue/a']) {
      await client.subscribe(destination)
      client.socket.send(`SEND\ndestination:${destination}\n${lines.join('\n')}\n\n\0`)
      expect((await client.next()).lines.slice(3, -1)).toEqual(lines)
    }
  })

  it.each(['topic', 'queue'])('in the name of a %s', async (kind) => {
    const { stomp, join } = await start()
    const destinations = PRINTABLE.map((text) => `/${kind}/${text}x`)
    const messages = await listen(await join(), destinations)
    for (const destination of destinations) await stomp.sendTo(destination, destination)
    await expect.poll(() => messages.length).toBe(destinations.length)
    const bySubscription = messages.map(({ headers, body }) => [headers.subscription, headers.destination, body])
    expect(bySubscription.sort()).toEqual(destinations.map((name, index) => [`sub-${index}`, name, name]).sort())
    for (const text of [...LINE_BREAKS, WITH_NUL]) {
      await expect(stomp.sendTo(`/${kind}/${text}`, '')).rejects.toMatchObject({ code: 'PGL_STOMP_BAD_DESTINATION' })
    }
  })

  it('in user names, each of which gets its own messages alone', async () => {
    const names = [...PRINTABLE, ...LINE_BREAKS, WITH_NUL, '*', '.', 'user', '/', 'a', 'a/b', 'a%2Fb', 'a%252Fb']
    const { stomp, connect } = await start({ authenticate: ({ headers }) => names[headers.login] }, (app) =>
      app.stomp.message('/app/tell', { to: '${.name}:/queue/a' }, ({ body }) => ({ name: names[body] })),
    )
    const clients = await Promise.all(names.map((_name, login) => connect({ login })))
    for (const client of clients) await client.subscribe('/user/**')
    for (const [index, name] of names.entries()) {
      await stomp.sendToUser(name, '/queue/a', { name })
      await clients[0].publish('/app/tell', String(index))
    }
    for (const [index, name] of names.entries()) {
      expect(await clients[index].drainBodies()).toEqual(Array(2).fill(JSON.stringify({ name })))
    }
  })
}

describe('text stays text in memory', () => {
  keepsText(() => undefined)

  it("as the user's name in a reply to /user/{name}/…", async () => {
    const names = ['a/b', 'a%2Fb', 'a%252Fb', '100%']
    const { connect } = await startServer({ authenticate: ({ headers }) => headers.login }, (app) =>
      app.stomp.message('/app/tell', { to: '*:/user/${.name}/queue/a' }, ({ body }) => ({ name: body })),
    )
    const clients = await Promise.all(names.map((login) => connect({ login })))
    for (const client of clients) await client.subscribe('/user/queue/a')
    for (const name of names.slice(1)) await clients[0].publish('/app/tell', name)
    expect(await Promise.all(clients.map((client) => client.drainBodies()))).toEqual([
      [],
      ...names.slice(1).map((name) => [JSON.stringify({ name })]),
    ])
  })
})

for (const engine of ['redis', 'rabbitmq'] as const) {
  describeWithService(engine, `text stays text on ${engine}`, (url) =>
    keepsText(() => BROKERS[engine](url, usePrefix(url))),
  )
}
