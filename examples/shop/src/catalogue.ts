import type { Db } from '@pergola/weed'
import type { FastifyInstance } from 'fastify'
import { notFound } from './errors.js'
import { ListedProduct } from './schemas.js'

export async function findProduct(db: Db, id: number): Promise<ListedProduct> {
  const product = await db.table('products').whereEq('id', id).getItem(ListedProduct)
  if (product === undefined) throw notFound(`product ${id}`)
  return product
}

/** Tells every open page. The change is already stored, so a broker that is down must not fail the request. */
export async function announce(app: FastifyInstance, product: ListedProduct): Promise<void> {
  await app.stomp.sendTo('/topic/products', product).catch((error: unknown) => app.log.warn(error))
}
