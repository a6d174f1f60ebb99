import { Controller, Get, Mapping } from '@pergola/mapping'
import { action, type Upload } from '@pergola/params'
import type { Db } from '@pergola/weed'
import type { FastifyInstance } from 'fastify'
import { notFound } from './errors.js'
import { Id } from './schemas.js'

/** Pictures live in the database, so that every process has them. */
export async function storePicture(db: Db, picture: Upload | undefined): Promise<number | undefined> {
  return picture && db.table('pictures').insert({ type: picture.type, content: await picture.buffer() })
}

@Controller('/pictures')
export class PictureController {
  constructor(private readonly app: FastifyInstance) {}

  @Get
  @Mapping('{id}')
  one = action({ id: Id }, async ({ id }, _request, reply) => {
    const picture = await this.app.db.table('pictures').whereEq('id', id).getMap()
    if (picture === undefined) throw notFound(`picture ${id}`)
    // The type is only the uploader's claim, so the browser must not guess another. A new picture gets a new id.
    reply
      .type(String(picture.type))
      .header('x-content-type-options', 'nosniff')
      .header('cache-control', 'max-age=31536000, immutable')
    return picture.content
  })
}
