import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { connect as connectTcp } from 'node:net'
import { json } from 'node:stream/consumers'
import { createDb } from '@pergola/weed'
import { describe, expect, it, onTestFinished } from 'vitest'
import { usePrefix } from '../../packages/stomp/test/support/engines.js'
import { connect } from '../../packages/stomp/test/support/raw-client.js'
import { describeEachDatabase } from '../support/databases.js'
import { describeWithService } from '../support/services.js'
import { startShop } from '../support/shop.js'

async function start(env) {
  const shop = await startShop(env)
  onTestFinished(() => shop.stop('SIGKILL'))
  return shop
}

describeEachDatabase('kill -9 on the shop', (database) => {
  it('loses no acknowledged order, and leaves none half made', { timeout: 180_000 }, async () => {
    const [env, stock, acknowledged] = [{ DATABASE_URL: database.url }, 100_000, []]
    let shop = await start(env)
    const productId = (await shop.request('POST', '/products', { name: 'Kite', price: '3', stock })).body.id

    for (const killAfter of [40, 97, 171]) {
      const keepOrdering = async () => {
        for (let count = 0; count < 1000; count++) {
          const order = { buyer: randomUUID(), productId, quantity: 1 + (count % 3) }
          const answer = await shop.request('POST', '/orders', order).catch(() => undefined)
          if (answer === undefined) return
          expect(answer.status).toBe(201)
          const total = acknowledged.push({ id: answer.body.id, buyer: order.buyer, quantity: order.quantity })
          if (total === killAfter) await shop.stop('SIGKILL')
        }
      }
      await Promise.all(Array.from({ length: 8 }, keepOrdering))
      expect(acknowledged.length).toBeGreaterThanOrEqual(killAfter)
      shop = await start(env)
    }

    const db = createDb({ url: database.url })
    onTestFinished(() => db.close())
    const stored = await db.sql('SELECT id, buyer, quantity FROM orders').getMapList()
    expect(stored).toEqual(expect.arrayContaining(acknowledged))
    const sold = stored.reduce((sum, { quantity }) => sum + quantity, 0)
    expect((await shop.request('GET', `/products/${productId}`)).body.stock).toBe(stock - sold)
  })
})

/** An order whose headers the shop has read, on a keep-alive connection. Its body is sent by `finish`. */
async function beginOrder(url) {
  const agent = new Agent({ keepAlive: true })
  onTestFinished(() => agent.destroy())
  const headers = { 'content-type': 'application/json', expect: '100-continue' }
  const outgoing = request(`${url}/orders`, { method: 'POST', agent, headers }).on('error', () => {})
  await once(outgoing, 'continue')
  return async function finish() {
    outgoing.end(JSON.stringify({ buyer: randomUUID(), productId: 1, quantity: 2 }))
    const [response] = await once(outgoing, 'response')
    return { status: response.statusCode, body: await json(response) }
  }
}

function drainsAndExits(environment) {
  it('finishes a request in flight, closes sockets with 1001 and exits with 0', async () => {
    const shop = await start({ DATABASE_URL: 'sqlite::memory:', ...environment() })
    // An idle keep-alive connection, and one that a browser has opened ahead of need.
    await shop.request('GET', '/products')
    const unused = connectTcp(Number(new URL(shop.url).port), '127.0.0.1').on('error', () => {})
    onTestFinished(() => void unused.destroy())
    const client = await connect(`${shop.url.replace('http', 'ws')}/ws`)
    await client.subscribe('/topic/products')
    const finishOrder = await beginOrder(shop.url)

    const exited = shop.stop('SIGTERM')
    expect((await client.closed).code).toBe(1001)
    // npm passes on a signal that its whole process group has already had.
    void shop.stop('SIGTERM')
    expect(await finishOrder()).toMatchObject({ status: 201, body: { productId: 1, quantity: 2 } })
    expect(await exited).toBe(0)
    expect(shop.output().trim().split('\n')).toHaveLength(1)
  })
}

describe('SIGTERM to the shop', () => {
  drainsAndExits(() => ({}))

  it('does not wait for ever for a request that never ends', async () => {
    const shop = await start({ DATABASE_URL: 'sqlite::memory:' })
    await beginOrder(shop.url)
    expect(await shop.stop('SIGTERM')).toBe(1)
    expect(shop.output()).toContain('did not finish')
  })
})

describeWithService('redis', 'SIGTERM to the shop with REDIS_URL', (url) => {
  drainsAndExits(() => ({ REDIS_URL: url, REDIS_PREFIX: usePrefix(url) }))
})

describeEachDatabase('SIGTERM to the shop', (database) => drainsAndExits(() => ({ DATABASE_URL: database.url })))
