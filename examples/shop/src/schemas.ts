import { UploadedFile } from '@pergola/params'
import {
  Default,
  Digits,
  Field,
  group,
  Length,
  NotBlank,
  NotNull,
  Null,
  Pattern,
  Positive,
  Range,
} from '@pergola/validation'
import { type Static, Type } from '@sinclair/typebox'

export const Create = group('Create', Default)
export const Update = group('Update', Default)

/** As far as an INTEGER column goes. */
export const Id = Type.Integer({ minimum: 1, maximum: 2 ** 31 - 1 })

/** What a client sends. An update may leave out what it does not change. */
export const Product = Type.Object({
  id: Field(Id, Null({ groups: [Create] }), NotNull({ groups: [Update] })),
  name: Field(
    Type.String(),
    NotBlank({ groups: [Create] }),
    NotBlank({ groups: [Update], ifPresent: true }),
    Length({ max: 80 }),
    Pattern(/^[^\p{Cc}\p{Cs}]*$/u, { message: '{product.name.oneLine}' }),
  ),
  // Text, because a float cannot hold every price exactly.
  price: Field(
    Type.String({ examples: ['49.90'] }),
    NotNull({ groups: [Create] }),
    NotNull({ groups: [Update], ifPresent: true }),
    Positive(),
    Digits({ integer: 8, fraction: 2 }),
  ),
  stock: Field(Type.Integer(), NotNull({ ifPresent: true }), Range({ max: 1_000_000 })),
})

export const Picture = UploadedFile({ maxSize: 2 * 1024 * 1024, accept: ['image/png', 'image/jpeg', 'image/webp'] })

/** What a client gets. `revision` counts the changes, so that a late message cannot undo a newer one. */
export const ListedProduct = Type.Object({
  id: Type.Integer(),
  name: Type.String(),
  price: Type.String(),
  stock: Type.Integer(),
  pictureId: Type.Union([Type.Integer(), Type.Null()]),
  revision: Type.Integer(),
})
export type ListedProduct = Static<typeof ListedProduct>

/** What `:return` can name in the mapper files. */
export const ENTITIES = { ListedProduct }

export const Order = Type.Object({
  buyer: Field(
    Type.String({ description: 'The secret that the buyer also sends in the `buyer` header of CONNECT' }),
    NotNull(),
    Pattern('[\\w-]{16,64}'),
  ),
  productId: Id,
  quantity: Field(Type.Integer(), NotNull(), Range({ min: 1, max: 100 })),
})

export const MESSAGES = {
  en: { 'product.name.oneLine': 'must be one line of text' },
  'zh-CN': { 'product.name.oneLine': '必须是单行文本' },
}
