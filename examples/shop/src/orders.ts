import { Controller, Mapping, Post } from '@pergola/mapping'
import { action } from '@pergola/params'
import { NoRepeatSubmit } from '@pergola/validation'
import type { FastifyInstance } from 'fastify'
import { announce, findProduct } from './catalogue.js'
import { soldOut } from './errors.js'
import { Order } from './schemas.js'

@Controller('/orders')
export class OrderController {
  constructor(private readonly app: FastifyInstance) {}

  @Post
  @Mapping('', { preHandler: NoRepeatSubmit({ seconds: 3 }) })
  place = action({ order: Order }, async ({ order }, _request, reply) => {
    const { db, stomp, log } = this.app
    const { buyer, productId, quantity } = order

    const { id, product } = await db.tran(async () => {
      // One statement checks and takes the stock, so that two buyers cannot both get the last item.
      const taken = await db
        .table('products')
        .setInc('stock', -quantity)
        .setInc('revision', 1)
        .whereEq('id', productId)
        .andGte('stock', quantity)
        .update()
      const product = await findProduct(db, productId)
      if (taken === 0) throw soldOut(product.stock)
      return { id: await db.table('orders').insert({ ...order, price: product.price }), product }
    })

    const confirmation = { id, productId, name: product.name, price: product.price, quantity }
    await announce(this.app, product)
    await stomp.sendToUser(buyer, '/queue/orders', confirmation).catch((error: unknown) => log.warn(error))
    reply.code(201)
    return confirmation
  })
}
