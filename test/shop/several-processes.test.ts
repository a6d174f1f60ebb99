import { randomUUID } from 'node:crypto'
import { Redis } from 'ioredis'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { describeEachDatabase } from '../support/databases.js'
import { describeWithService, uniqueName } from '../support/services.js'
import { type Shop, startShop } from '../support/shop.js'
import { connectStomp } from '../support/stomp-client.js'

describeWithService('redis', 'with REDIS_URL', (redisUrl) => {
  describeEachDatabase('two shop processes, started at once', (database) => {
    const prefix = uniqueName()
    const shops: Shop[] = []
    beforeAll(async () => {
      const env = { DATABASE_URL: database.url, REDIS_URL: redisUrl, REDIS_PREFIX: prefix }
      await Promise.all([0, 1].map(async () => shops.push(await startShop(env))))
    })
    afterAll(async () => {
      for (const shop of shops) await shop.stop()
      const redis = new Redis(redisUrl)
      for (const key of await redis.keys(`${prefix}*`)) await redis.del(key)
      redis.disconnect()
    })

    const add = async (stock: number) =>
      (await shops[0].request('POST', '/products', { name: 'Kite', price: '3', stock })).body.id
    const orderOnBoth = (count: number, order: () => object) =>
      Promise.all(Array.from({ length: count }, (_, index) => shops[index % 2].request('POST', '/orders', order())))
    const accepted = (answers: { status: number }[]) => answers.filter(({ status }) => status === 201).length

    it('seed once', async () => {
      expect((await shops[1].request('GET', '/products')).body.total).toBe(12)
    })

    it("reach each other's clients", async () => {
      const buyer = randomUUID()
      const productId = await add(2)
      const client = await connectStomp(shops[1].url, { connectHeaders: { buyer } })
      const [changes, notices] = [
        await client.subscribe('/topic/products'),
        await client.subscribe('/user/queue/orders'),
      ]
      const { body } = await shops[0].request('POST', '/orders', { buyer, productId, quantity: 1 })
      await expect.poll(() => notices).toEqual([body])
      expect(changes.at(-1)).toMatchObject({ id: productId, stock: 1 })
    })

    it('take a repeated order once', async () => {
      const order = { buyer: randomUUID(), productId: await add(50), quantity: 1 }
      expect(accepted(await orderOnBoth(10, () => order))).toBe(1)
    })

    it('never oversell', async () => {
      const productId = await add(9)
      const answers = await orderOnBoth(40, () => ({ buyer: randomUUID(), productId, quantity: 1 }))
      expect(accepted(answers)).toBe(9)
      expect(answers.filter(({ body }) => body.code === 'SHOP_SOLD_OUT')).toHaveLength(31)
    })
  })
})
