import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { ROOT, run } from '../../../test/support/repository.js'
import { COMPILERS, makeScratchFolder } from '../../../test/support/typescript.js'

const SOURCE = `
import { Default, Field, group, NotNull, Null, Valid } from '@pergola/validation'
import { type TSchema, Type } from '@sinclair/typebox'
export const Update = group('Update', Default)
export const Id = Field(Type.Optional(Type.Integer()), NotNull({ groups: [Update] }))
export const User = Type.Object({ id: Id, key: Field(Type.String(), Null()), tags: Field(Type.Array(Id), NotNull()) })
export const Edited = Valid(User, Update)
export const MaybeEdited = Valid(Field(User), Update)
export const edits = <Item extends TSchema>(item: Item) => Type.Object({ all: Type.Array(Valid(item, Update)), one: Field(item) })
`

it('lets an application export its schemas with declarations on', async () => {
  const folder = makeScratchFolder('packages/validation')
  onTestFinished(() => rmSync(folder, { recursive: true }))
  writeFileSync(join(folder, 'schemas.ts'), SOURCE)
  const config = {
    extends: join(ROOT, 'test/tsconfig.json'),
    compilerOptions: { declaration: true },
    include: ['schemas.ts'],
  }
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config))
  expect(await run(process.execPath, [COMPILERS['7'], '-p', folder])).toEqual({ ok: true, output: '' })
})
