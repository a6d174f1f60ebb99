import { setImmediate } from 'node:timers/promises'
import { describe, expect, it, onTestFinished } from 'vitest'
import { forkScript, nextMessage, stopProcess } from '../../../test/support/processes.js'
import { connect, frame } from './support/raw-client.js'
import { numbers } from './support/server.js'

const LIMIT = 'PGL_STOMP_LIMIT_EXCEEDED'
const FULL = 'PGL_STOMP_QUEUE_FULL'
/** A header that the server drops, so that it counts against no limit once the frame has been read. */
const PADDING = { ack: 'x'.repeat(15_000) }

async function startSmallNode() {
  const execArgv = ['--max-old-space-size=256', '--expose-gc']
  const child = forkScript(new URL('support/small-node.ts', import.meta.url), { execArgv })
  onTestFinished(() => stopProcess(child))
  const origin = await nextMessage<string>(child)
  const held = async () => (await fetch(`${origin}/held`)).json()
  const atStart = (await held()).mebibytes
  return {
    held,
    connect: () => connect(`${origin.replace('http', 'ws')}/ws`),
    grownMiB: async () => (await held()).mebibytes - atStart,
  }
}

/** Sends frames a hundred to a message, until there have been `count` or the server has closed. */
async function pour(client, count, make) {
  for (let from = 0; from < count && client.socket.readyState === client.socket.OPEN; from += 100) {
    const frames = numbers(100).map((offset) => make(from + Number(offset)))
    await new Promise((resolve) => client.socket.send(frames.join(''), resolve))
    // Lets the client read, or a reset could take the server's refusal with it.
    await setImmediate()
  }
}

describe('under a heap of 256 MB', () => {
  it('ten times a limit is refused by name, and the server goes on', async () => {
    const { connect } = await startSmallNode()
    const megabyte = 'x'.repeat(1_000_000)
    const floods = [
      ['maxFrameBytes', LIMIT, 1000, (n) => (n === 0 ? 'SEND\ndestination:/topic/a\n\n' : 'x'.repeat(10_000))],
      ['maxHeaderBytes', LIMIT, 1000, () => 'x'.repeat(160)],
      ['maxSubscriptions', LIMIT, 2560, (id) => frame('SUBSCRIBE', { id, destination: `/topic/${id}/*` })],
      ['maxQueueLength', FULL, 100_000, () => frame('SEND', { destination: '/queue/long' })],
      ['maxQueues', FULL, 10_000, (n) => frame('SEND', { destination: `/queue/${n}` })],
      ['maxQueuedBytes', FULL, 64_000, (n) => (n % 100 ? '' : frame('SEND', { destination: '/queue/1' }, megabyte))],
    ]
    for (const [name, code, count, make] of floods) {
      const client = await connect()
      await pour(client, count, make)
      expect((await client.refusal(code)).body).toContain(`limits.${name})`)
    }
    await (await connect()).publish('/topic/a')
  })

  it('queues that are full of empty messages hold about maxQueuedBytes', async () => {
    const { connect, grownMiB } = await startSmallNode()
    const client = await connect()
    await pour(client, 1_000_000, (n) => frame('SEND', { destination: `/queue/${n % 500}` }))
    expect((await client.refusal(FULL)).body).toContain('limits.maxQueuedBytes')
    expect(await grownMiB()).toBeLessThan(80)
  })

  it('a queued message does not hold the frame that it came in', async () => {
    const { connect, grownMiB } = await startSmallNode()
    const client = await connect()
    const headers = { destination: '/queue/a-long-name', custom: 'a value of some length', ...PADDING }
    await pour(client, 4000, () => frame('SEND', headers))
    await client.drain()
    expect(await grownMiB()).toBeLessThan(10)
  })

  it("a session's wildcard subscriptions remember little between them", async () => {
    const { connect, grownMiB } = await startSmallNode()
    const client = await connect()
    client.onMessage = () => {}
    for (const id of numbers(100)) client.send('SUBSCRIBE', { id, destination: `/topic/${id}/*` })
    const destination = (n) => `/topic/${n % 100}/${n}`.padEnd(1000, 'x')
    for (let from = 0; from < 20_000; from += 2000) {
      await pour(client, 2000, (n) =>
        frame('SEND', { destination: destination(from + n), ...(from >= 18_000 && PADDING) }),
      )
      await client.drain()
    }
    expect(await grownMiB()).toBeLessThan(6)
  })

  it.each([
    ['headers', { custom: PADDING.ack }, 1],
    ['frames', PADDING, 2],
  ])('messages that wait for authorize do not pile up their %s', async (_what, headers, sessionsLeft) => {
    const { connect, grownMiB, held } = await startSmallNode()
    const [subscriber, sender] = [await connect(), await connect()]
    await subscriber.subscribe('/topic/*')
    await pour(sender, 4000, () => frame('SEND', { destination: '/topic/undecided', ...headers }))
    await sender.drain()
    expect(await grownMiB()).toBeLessThan(20)
    await expect.poll(async () => (await held()).sessions).toBe(sessionsLeft)
  })

  it('a client that pings and never reads the pongs is dropped', async () => {
    const { connect, held } = await startSmallNode()
    const { socket } = await connect()
    socket.pause()
    const payload = Buffer.alloc(125)
    for (let batch = 0; batch < 400 && socket.readyState === socket.OPEN; batch++) {
      for (let count = 0; count < 1000; count++) socket.ping(payload)
      await new Promise((resolve) => socket.ping(payload, true, resolve))
    }
    await expect.poll(async () => (await held()).connections).toBe(0)
  })

  it('what a slow reader has yet to read holds no more memory than its size', async () => {
    const { connect, grownMiB } = await startSmallNode()
    const [slow, sender] = [await connect(), await connect()]
    await slow.subscribe('/topic/a')
    slow.socket.pause()
    // Fills the kernel's buffers, so that the rest waits in the process.
    while ((await grownMiB()) < 2) await sender.publish('/topic/a', 'x'.repeat(1_000_000))
    const before = await grownMiB()
    for (let count = 0; count < 3000; count++) {
      // The receipt uses up Node's shared pool of small buffers, as other traffic would.
      const receipt = 'r'.repeat(3500)
      sender.send('SEND', { destination: '/topic/a', receipt })
      await sender.next('RECEIPT')
    }
    expect((await grownMiB()) - before).toBeLessThan(6)
  })
})
