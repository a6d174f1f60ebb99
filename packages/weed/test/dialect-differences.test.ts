import { Type } from '@sinclair/typebox'
import { expect, it } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { coded, inDialect, namesIn, TYPES, useShop } from './shop.js'

describeEachDatabase('what one database would refuse', (database) => {
  const { dialect } = database
  const shop = useShop(database)

  it.each(['u.name, p.name, UPPER(u.name) loud', 'u.*, p.name, UPPER(u.name) loud'])('pages %s', async (list) => {
    const pairs = () => shop.db.table('user u').innerJoin('user p').on('p.id >= u.id').select(list)
    expect(await pairs().page(1, 4)).toMatchObject({ total: 6, pages: 2 })
    expect(await pairs().whereEq('u.id', 0).count()).toBe(0)
    expect(await pairs().groupBy('u.id, p.id').having('MIN(u.id) > ?', 1).count()).toBe(3)
  })

  it('chooses rows by a subquery with a limit, also from the table that it changes', async () => {
    const second = shop.db.table('book').select('book_id').orderBy('title').limit(1, 1)
    expect(await shop.db.table('book').whereIn('book_id', second).delete()).toBe(1)
    expect(await shop.db.table('book').orderBy('title').getArray('title')).toEqual(['Ants', 'Bees'])
  })

  it('runs a script as an editor saves it, also an empty one', async () => {
    const script = inDialect(dialect, '\uFEFF-- Rename\r\nUPDATE "user" SET name = \'X\';\r\nDELETE FROM book;\r\n')
    expect(await shop.db.exec(script)).toBe(6)
    expect(await namesIn(shop.db)).toEqual(['X', 'X', 'X'])
    for (const empty of ['', '\uFEFF', '-- To do\r\n']) expect(await shop.db.exec(empty)).toBe(0)
  })

  it('writes an entity’s date-time text as the time that it names', async () => {
    await shop.db.exec(`CREATE TABLE visit (id ${TYPES[dialect].id}, at ${TYPES[dialect].time})`)
    const visits = shop.db.mapperBase(
      'visit',
      Type.Object({ id: Type.Integer(), at: Type.String({ format: 'date-time' }) }),
    )
    const visit = { id: await visits.insert({ at: '2026-01-02T05:04:05.678+02:00' }), at: '2026-01-02T03:04:05.678Z' }
    expect(await visits.updateById(await visits.selectById(visit.id))).toBe(1)
    expect(await visits.selectByMap({ at: visit.at })).toEqual([visit])
    expect(await visits.selectCount((query) => query.whereEq('at', new Date(visit.at)))).toBe(1)
  })

  if (dialect === 'sqlite') return

  it.each(['getMapList', 'count', 'exists'])('locks in %s, wherever FOR UPDATE was appended', async (method) => {
    const locking = () => shop.db.table('user').whereEq('id', 1).append('FOR UPDATE').append('NOWAIT')
    await shop.db.tran(async () => {
      await locking().orderBy('id').limit(5)[method]()
      await expect(shop.db.tranNew(() => locking().getMap())).rejects.toMatchObject(coded('CONFLICT'))
    })
  })
})
