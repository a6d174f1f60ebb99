import { expect, onTestFinished } from 'vitest'
import { multipart, type Shop } from '../support/shop.js'
import { connectStomp } from '../support/stomp-client.js'

/** One path through all five plugins, and a restart. */
export async function walkFirstPath(start: () => Promise<Shop>) {
  let shop = await start()
  onTestFinished(async () => void (await shop.stop()))
  const count = async () => (await shop.request('GET', '/products')).body.total
  const seeded = await count()
  expect(seeded).toBeGreaterThan(0)
  const received = await (await connectStomp(shop.url)).subscribe('/topic/products')

  const table = { name: 'Café table', price: '49.90' }
  const created = []
  for (const body of [table, new URLSearchParams(table), multipart(table)]) {
    const response = await shop.request('POST', '/products', body)
    expect(response).toMatchObject({ status: 201, body: { ...table, id: expect.any(Number) } })
    created.push(response.body)
  }
  await expect.poll(() => received).toEqual(created)

  const refused = await shop.request('POST', '/products', { id: 5, name: ' ', price: '-1' })
  expect(refused.status).toBe(400)
  expect(refused.body.violations.map(({ path }) => path)).toEqual(['id', 'name', 'price'])
  expect(await count()).toBe(seeded + 3)

  expect(await shop.request('GET', `/products/${created[0].id}`)).toEqual({ status: 200, body: created[0] })
  expect(await shop.request('GET', '/products/abc')).toMatchObject({
    status: 400,
    body: { violations: [{ path: 'id' }] },
  })

  await shop.stop()
  shop = await start()
  for (const product of created) expect((await shop.request('GET', `/products/${product.id}`)).body).toEqual(product)
  expect(await count()).toBe(seeded + 3)
}
