import { expect, it, vi } from 'vitest'
import { numbers, startServer } from './support/server.js'

async function startEcho() {
  const serverSides = []
  const { connect } = await startServer({}, (app) => {
    app.server.on('connection', (socket) => serverSides.push(socket))
    app.stomp.message('/app/echo', ({ body }) => `${body}`)
  })
  const sendAtOnce = (client, destination, bodies) => {
    client.socket._socket.cork()
    for (const body of bodies) client.send('SEND', { destination }, body)
    client.socket._socket.uncork()
  }
  return { connect, sendAtOnce, watchWrites: (index) => vi.spyOn(serverSides[index], 'write') }
}

it('writes the first reply to a burst at once, and the others together', async () => {
  const { connect, sendAtOnce, watchWrites } = await startEcho()
  const client = await connect()
  await client.subscribe('/app/echo')
  const write = watchWrites(0)
  sendAtOnce(client, '/app/echo', numbers(20))
  expect(await client.bodies(20)).toEqual(numbers(20))
  expect(write.mock.calls.map(([bytes]) => String(bytes).split('MESSAGE').length - 1)).toEqual([1, 19])
})

it('writes a published burst to a subscriber in one piece', async () => {
  const { connect, sendAtOnce, watchWrites } = await startEcho()
  const [subscriber, publisher] = [await connect(), await connect()]
  await subscriber.subscribe('/topic/news')
  const write = watchWrites(0)
  sendAtOnce(publisher, '/topic/news', numbers(20))
  expect(await subscriber.bodies(20)).toEqual(numbers(20))
  expect(write).toHaveBeenCalledOnce()
})
