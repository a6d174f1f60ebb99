import { describe, expect, it } from 'vitest'
import { BROKERS } from '../../packages/stomp/test/support/brokers.js'
import { usePrefix } from '../../packages/stomp/test/support/engines.js'
import { gate, startServer } from '../../packages/stomp/test/support/server.js'
import { describeWithService } from '../support/services.js'

const TOTAL = 100_000
const BATCH = 500
const WORKERS = 3
const QUEUE = '/queue/jobs'

/** Every limit is at its default, so what fails five times has to turn up in the dead-letter queue. */
function holdsAcrossCrashes(startNodes) {
  it('loses none of 100,000 accepted messages', { timeout: 600_000 }, async () => {
    const nodes = await startNodes()
    const handled = new Set<number>()
    const counts = { crashes: 0, redelivered: 0 }
    const finished = gate()
    let progress = gate()

    async function work(index) {
      for (let life = 0; handled.size < TOTAL; life++) {
        const client = await nodes[(index + life) % nodes.length].connect()
        let left = 500 + ((life * 397 + index * 131) % 1000)
        client.onMessage = ({ body, headers }) => {
          if (left-- > 0) {
            if (headers.redelivered) counts.redelivered++
            handled.add(Number(body))
            client.send('ACK', { id: headers.ack })
            if (handled.size === TOTAL) finished.open()
            return progress.open()
          }
          // It crashes holding this message, and those behind it, which only a redelivery can save.
          if (left === -1) counts.crashes++
          client.socket.terminate()
        }
        const ack = index % 2 === 0 ? 'client-individual' : 'client'
        for (const destination of [QUEUE, `${QUEUE}.dlq`]) {
          client.send('SUBSCRIBE', { id: destination, destination, ack, 'prefetch-count': 100 })
        }
        await Promise.race([client.closed, finished.opened])
      }
    }

    async function produce() {
      for (let sent = 0; sent < TOTAL; sent += BATCH) {
        while (sent - handled.size > 4000) {
          progress = gate()
          await progress.opened
        }
        const { stomp } = nodes[(sent / BATCH) % nodes.length].app
        await Promise.all(Array.from({ length: BATCH }, (_, offset) => stomp.sendTo(QUEUE, String(sent + offset))))
      }
    }

    await Promise.all([produce(), ...Array.from({ length: WORKERS }, (_, index) => work(index))])
    expect(Array.from({ length: TOTAL }, (_, n) => n).filter((n) => !handled.has(n))).toEqual([])
    expect(counts.crashes).toBeGreaterThan(60)
    expect(counts.redelivered).toBeGreaterThanOrEqual(counts.crashes)
  })
}

describe('a queue in memory whose consumers crash', () => holdsAcrossCrashes(async () => [await startServer()]))

for (const engine of ['redis', 'rabbitmq'] as const) {
  describeWithService(engine, `a queue on ${engine} whose consumers crash`, (url) =>
    holdsAcrossCrashes(() => {
      const prefix = usePrefix(url)
      return Promise.all([0, 1].map(() => startServer({ broker: BROKERS[engine](url, prefix) })))
    }),
  )
}
