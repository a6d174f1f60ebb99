import assert from 'node:assert/strict'
import { Agent, request } from 'node:http'
import { json } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { openSession } from './stomp-session.js'

/** One kind of work. Each turn checks its answers, so that a server which only refuses cannot pass as flat. */
export interface Traffic {
  name: string
  perSecond: number
  turn(origin: string, count: number): Promise<void>
}

export const agent = new Agent({ keepAlive: true })

const FILE = Buffer.alloc(1536 * 1024, 'x')
const FORM_TYPE = 'multipart/form-data; boundary=soak'
const FORM = Buffer.concat([
  Buffer.from('--soak\r\nContent-Disposition: form-data; name="file"; filename="a.bin"\r\n\r\n'),
  FILE,
  Buffer.from('\r\n--soak--\r\n'),
])
/** Far more than `maxOutboundBytes` and the kernel's buffers hold. */
const MAX_FLOOD_MESSAGES = 1000

function call(method: string, url: string, body: string | Buffer = '', type = 'application/json') {
  return new Promise<{ status?: number; body: unknown }>((resolve, reject) => {
    request(url, { method, agent, headers: body.length > 0 ? { 'content-type': type } : {} }, (response) => {
      json(response).then((answer) => resolve({ status: response.statusCode, body: answer }), reject)
    })
      .on('error', reject)
      .end(body)
  })
}

async function useNotes(origin: string, count: number): Promise<void> {
  const url = `${origin}/notes/${count % 100}`
  const answers = [
    await call('PUT', url, JSON.stringify({ text: `note ${count}`, author: 'ann@example.com' })),
    await call('GET', url),
    await call('PUT', url, JSON.stringify({ text: ' ', author: `nobody ${count}` })),
    await call('GET', `${origin}/missing/${count}`),
  ]
  assert.deepEqual(
    answers.map(({ status }) => status),
    [200, 200, 400, 404],
  )
}

async function upload(origin: string): Promise<void> {
  const { body } = await call('POST', `${origin}/uploads`, FORM, FORM_TYPE)
  assert.deepEqual(body, { size: FILE.length, spooled: true })
}

async function abortUpload(origin: string): Promise<void> {
  const headers = { 'content-type': FORM_TYPE, 'content-length': FORM.length }
  const outgoing = request(`${origin}/uploads`, { method: 'POST', headers, agent: false }).on('error', () => {})
  await new Promise((resolve) => outgoing.write(FORM.subarray(0, -1000), resolve))
  await sleep(20)
  outgoing.destroy()
}

/** A session with names of its own, which leaves in one of three ways while it holds a transaction and a message. */
async function visit(origin: string, count: number): Promise<void> {
  const { client, socket, closed, confirmed } = await openSession(origin, `visitor-${count}`)
  const expected = [`/topic/chat/${count}*`, '/user/queue/said', '/user/app/errors', `/queue/visit-${count}`]
  const heard = expected.map((destination) => new Promise((resolve) => client.subscribe(destination, resolve)))
  client.subscribe('/queue/changes', () => {}, { ack: 'client-individual', 'prefetch-count': '1' })
  client.publish({ destination: `/app/chat/${count}`, body: '{"text":"hello"}' })
  client.publish({ destination: `/app/chat/${count}`, body: '{"text":""}' })
  client.publish({ destination: `/queue/visit-${count}`, body: 'once' })
  await confirmed((headers) =>
    client.publish({ destination: '/topic/never', headers: { ...headers, transaction: client.begin().id } }),
  )
  await Promise.all(heard)
  if (count % 3 === 0) socket.terminate()
  else if (count % 3 === 1) client.subscribe('/topic/admin', () => {})
  else await client.deactivate()
  await closed
}

async function stall(origin: string, count: number): Promise<void> {
  const user = `stalled-${count}`
  const { client, socket, closed, confirmed } = await openSession(origin, user)
  await confirmed((headers) => client.subscribe('/topic/flood', () => {}, headers))
  socket.pause()
  for (let sent = 0; ; sent++) {
    assert.ok(sent < MAX_FLOOD_MESSAGES, 'The stalled subscriber was never dropped')
    const { body } = await call('POST', `${origin}/flood/${user}`)
    if ((body as { dropped: boolean }).dropped) break
    await sleep(10)
  }
  socket.terminate()
  await closed
}

export const TRAFFIC: Traffic[] = [
  { name: 'sets of four HTTP requests', perSecond: 25, turn: useNotes },
  { name: 'uploads', perSecond: 2, turn: upload },
  { name: 'aborted uploads', perSecond: 2, turn: abortUpload },
  { name: 'STOMP sessions', perSecond: 15, turn: visit },
  { name: 'stalled subscribers', perSecond: 0.2, turn: stall },
]

/** A session that stays for the whole run, and empties the queues. Gives a check that it is still being served. */
export async function startResident(origin: string): Promise<() => Promise<void>> {
  const { client, confirmed } = await openSession(origin, 'resident')
  let received = 0
  client.subscribe('/topic/*/**', () => received++)
  for (const queue of ['/queue/changes', '/queue/changes.dlq']) {
    await confirmed((headers) => client.subscribe(queue, (message) => message.ack(), { ...headers, ack: 'client' }))
  }
  return async () => {
    await confirmed((headers) => client.publish({ destination: '/topic/alive', headers }))
    assert.ok(received > 0, 'The resident subscriber got no message')
    received = 0
  }
}
