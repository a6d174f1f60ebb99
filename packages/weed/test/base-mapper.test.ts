import { Type } from '@sinclair/typebox'
import { expect, it } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { coded, useShop } from './shop.js'

const Book = Type.Object({ book_id: Type.Integer(), user_id: Type.Integer(), title: Type.String() })

describeEachDatabase('mapperBase', (database) => {
  const shop = useShop(database)
  const books = () => shop.db.mapperBase('book', Book)

  it('creates, reads, updates and deletes by the primary key', async () => {
    const book_id = await books().insert({ book_id: null, user_id: 3, title: 'Cats', notAColumn: 1 })
    expect(await books().updateById({ book_id, title: 'Cows' })).toBe(1)
    expect(await books().selectById(book_id)).toEqual({ book_id, user_id: 3, title: 'Cows' })
    expect([await books().existsById(book_id), await books().deleteById(book_id)]).toEqual([true, 1])
    expect([await books().existsById(book_id), await books().selectById(book_id)]).toEqual([false, undefined])
  })

  it('reads by ids, maps and conditions', async () => {
    const ofAnn = (query) => query.whereEq('user_id', 1).orderByDesc('title')
    expect(await books().selectByIds([3, 9])).toMatchObject([{ title: 'Bees' }])
    expect(await books().selectByMap({ user_id: 2 })).toMatchObject([{ title: 'Bees' }])
    expect(await books().selectItem(ofAnn)).toMatchObject({ title: 'Apes' })
    expect(await books().selectList()).toHaveLength(3)
    expect([await books().selectCount(ofAnn), await books().exists(ofAnn)]).toEqual([2, true])
    expect(await books().selectPage(2, 1, ofAnn)).toMatchObject({ list: [{ title: 'Ants' }], total: 2, pages: 2 })
  })

  it('writes many rows', async () => {
    expect(
      await books().insertList([
        { user_id: 3, title: 'C' },
        { user_id: 3, title: 'D' },
      ]),
    ).toBe(2)
    expect(await books().update({ title: 'E' }, (query) => query.whereEq('user_id', 3))).toBe(2)
    expect([await books().deleteByMap({ title: 'E' }), await books().deleteByIds([1, 9])]).toEqual([2, 1])
    expect(await books().delete((query) => query.all())).toBe(2)
  })

  it('upserts by the id or by other columns', async () => {
    expect(await books().upsert({ book_id: 3, user_id: 2, title: 'Bats' })).toBe(3)
    expect(await books().upsert({ user_id: 2, title: 'Bugs' })).toBeGreaterThan(3)
    const users = shop.db.mapperBase('user', Type.Object({ mobile: Type.String(), name: Type.String() }), {
      id: 'mobile',
    })
    expect(await users.upsert({ mobile: '111', name: 'Anna' }, 'mobile')).toBe(1)
    expect(await users.selectById('111')).toEqual({ mobile: '111', name: 'Anna' })
  })

  it('refuses to guess which rows are meant', async () => {
    await expect(books().updateById({ title: 'x' })).rejects.toMatchObject(coded('UNDEFINED_VALUE'))
    await expect(books().deleteByMap({})).rejects.toMatchObject(coded('NO_CONDITION'))
    await shop.db.exec('CREATE TABLE keyless (title TEXT)')
    await expect(shop.db.mapperBase('keyless', Book).deleteById(1)).rejects.toMatchObject(coded('NO_PRIMARY_KEY'))
  })
})
