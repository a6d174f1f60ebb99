import { Readable } from 'node:stream'
import { Controller, DownloadedFile, Get, Mapping, Patch, Post } from '@pergola/mapping'
import { action, Param } from '@pergola/params'
import { Valid } from '@pergola/validation'
import { Type } from '@sinclair/typebox'
import type { FastifyInstance } from 'fastify'
import { announce, findProduct } from './catalogue.js'
import { BYTE_ORDER_MARK, csvRow } from './csv.js'
import type { ProductsMapper } from './generated/mappers.js'
import { storePicture } from './pictures.js'
import { Create, type ENTITIES, Id, ListedProduct, Picture, Product, Update } from './schemas.js'
import { searchKey } from './search-key.js'

const PAGE_SIZE = 8
const CSV_BATCH_SIZE = 500

const Page = Type.Object({ items: Type.Array(ListedProduct), total: Type.Integer(), size: Type.Integer() })
const answers = (status: number, schema: object): { schema: { response: object } } => ({
  schema: { response: { [status]: schema } },
})

@Controller()
export class ProductController {
  constructor(private readonly app: FastifyInstance) {}

  @Get
  @Mapping('/products', answers(200, Page))
  list = action(
    { q: Param(Type.String({ maxLength: 80 }), { default: '' }), page: Param(Id, { default: 1 }) },
    async ({ q, page }) => {
      const products = this.app.db.mapper<ProductsMapper<typeof ENTITIES>>('shop.products')
      // In LIKE, % and _ would match anything.
      const text = searchKey(q).replace(/[%_!]/g, '!$&')
      const items = await products.search({ text, offset: (page - 1) * PAGE_SIZE, size: PAGE_SIZE })
      return { items, total: await products.count({ text }), size: PAGE_SIZE }
    },
  )

  @Get
  @Mapping('/products/{id}', answers(200, ListedProduct))
  one = action({ id: Id }, ({ id }) => findProduct(this.app.db, id))

  @Post
  @Mapping('/products', answers(201, ListedProduct))
  create = action(
    { product: Valid(Product, Create), picture: Type.Optional(Picture) },
    async ({ product, picture }, _request, reply) => {
      const { db } = this.app
      const created = await db.tran(async () => {
        const pictureId = await storePicture(db, picture)
        return findProduct(db, await db.table('products').insert({ ...columnsOf(product), pictureId }))
      })
      await announce(this.app, created)
      reply.code(201).header('location', `/products/${created.id}`)
      return created
    },
  )

  @Patch
  @Mapping('/products/{id}', answers(200, ListedProduct))
  update = action(
    { product: Valid(Product, Update), picture: Type.Optional(Picture) },
    async ({ product, picture }) => {
      const { db } = this.app
      const updated = await db.tran(async () => {
        const row = db.table('products').whereEq('id', product.id)
        // Writing first locks the row, so the picture that is read next is the one being replaced.
        await row.clone().setInc('revision', 1).update(columnsOf(product))
        const current = await findProduct(db, product.id)
        const pictureId = await storePicture(db, picture)
        if (pictureId === undefined) return current
        await row.update({ pictureId })
        await db.table('pictures').whereEq('id', current.pictureId).delete()
        return { ...current, pictureId }
      })
      await announce(this.app, updated)
      return updated
    },
  )

  @Get
  @Mapping('/products.csv', { produces: 'text/csv; charset=utf-8' })
  download(): DownloadedFile {
    return new DownloadedFile(Readable.from(this.csvLines()), { name: 'products.csv' })
  }

  /** In batches, so that a slow download holds neither the whole table nor a connection. */
  private async *csvLines(): AsyncGenerator<string> {
    yield BYTE_ORDER_MARK + csvRow(['id', 'name', 'price', 'stock'])
    for (let lastId: number | undefined = 0; lastId !== undefined; ) {
      const query = this.app.db.table('products').whereGt('id', lastId).orderByAsc('id').limit(CSV_BATCH_SIZE)
      const batch: ListedProduct[] = await query.getList(ListedProduct)
      for (const { id, name, price, stock } of batch) yield csvRow([id, name, price, stock])
      lastId = batch.at(-1)?.id
    }
  }
}

/** What was left out stays `undefined`, which a write skips. */
function columnsOf({ name, price, stock }: { name?: string; price?: string; stock?: number }): Record<string, unknown> {
  // Validation has allowed ten digits at most, which a float rounds back exactly.
  return { name, searchKey: name && searchKey(name), price: price && Number(price).toFixed(2), stock }
}
