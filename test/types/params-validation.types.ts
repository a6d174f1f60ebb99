import { action, Header, Param, type Upload, UploadedFile } from '@pergola/params'
import { Default, Field, group, Min, NotBlank, NotNull, Valid } from '@pergola/validation'
import { Type } from '@sinclair/typebox'
import { expectTypeOf } from 'vitest'

const Update = group('Update', Default)
const User = Type.Object({ id: Field(Type.Integer(), NotNull({ groups: [Update] })) })

action(
  {
    plain: User,
    edited: Valid(User, Update),
    name: Field(Type.String(), NotBlank()),
    age: Field(Type.Integer(), Min(0)),
    page: Param(Field(Type.Integer(), Min(1), NotNull()), { default: 1 }),
    token: Header(Field(Type.String(), NotBlank()), { name: 'X-Token' }),
    photo: Field(UploadedFile(), NotNull()),
  },
  (args) => {
    expectTypeOf(args).toEqualTypeOf<{
      plain: { id?: number | null }
      edited: { id: number }
      name: string
      age: number | null | undefined
      page: number
      token: string
      photo: Upload
    }>()
  },
)
