import { expect, it } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { raw, type TableQuery } from '../src/index.js'
import { coded, inDialect, openDb, recordStatements, useShop } from './shop.js'

describeEachDatabase('table() selects', (database) => {
  const shop = useShop(database)
  const users = () => shop.db.table('user')
  const ids = (query: TableQuery) => query.select('id').orderBy('id').getArray()

  it('writes the exact SQL, and runs it', async () => {
    const query = shop.db
      .table('user u')
      .leftJoin('book b')
      .on('u.id = b.user_id')
      .where('u.id < ?', 10)
      .andNeq('u.name', 'Bob')
      .orderBy('u.id DESC, b.title')
      .limit(1, 20)
      .select('u.name, b.title t')
    expect(query.toSql()).toEqual({
      text: inDialect(
        database.dialect,
        'SELECT "u"."name", "b"."title" AS "t" FROM "user" AS "u" LEFT JOIN "book" AS "b" ON u.id = b.user_id ' +
          'WHERE u.id < ? AND "u"."name" <> ? ORDER BY "u"."id" DESC, "b"."title" LIMIT 20 OFFSET ?',
      ),
      params: [10, 'Bob', 1],
    })
    expect(await query.getMapList()).toEqual([
      { name: 'Ann', t: 'Ants' },
      { name: 'Ann', t: 'Apes' },
    ])
  })

  it.each([
    ['Eq', ['age', 30], [1]],
    ['Eq', ['age', null], [3]],
    ['Neq', ['age', 30], [2]],
    ['Neq', ['age', null], [1, 2]],
    ['Lt', ['order', 2], [3]],
    ['Lte', ['order', 2], [2, 3]],
    ['Gt', ['order', 2], [1]],
    ['Gte', ['order', 2], [1, 2]],
    ['Lk', ['name', 'B%'], [2]],
    ['Nlk', ['name', 'B%'], [1, 3]],
    ['Btw', ['id', 2, 3], [2, 3]],
    ['Nbtw', ['id', 2, 3], [1]],
    ['In', ['id', new Set([1, 3])], [1, 3]],
    ['In', ['id', []], []],
    ['Nin', ['id', [1, 3]], [2]],
    ['Nin', ['age', []], [1, 2, 3]],
  ])('has %s %j after where, and, and or', async (suffix, args, expected) => {
    expect(await ids(users()[`where${suffix}`](...args))).toEqual(expected)
    expect(
      await ids(
        users()
          .where('id > ?', 1)
          [`and${suffix}`](...args),
      ),
    ).toEqual(expected.filter((id) => id > 1))
    expect(
      await ids(
        users()
          .where('id = ?', 1)
          [`or${suffix}`](...args),
      ),
    ).toEqual([...new Set([1, ...expected])])
  })

  it('stays valid SQL whichever conditions are skipped', async () => {
    expect(await ids(users().whereIf(false, 'id = ?', undefined).and('age > ?', 35))).toEqual([2])
    expect(await ids(users().whereIf('', 'id = 1').orIf(true, 'id = ?', 3).andIf(0, 'id = 1'))).toEqual([3])
    expect(await ids(users().where('id = 1').and().begin().andIf(false, 'id = 2').end())).toEqual([1])
    expect(await ids(users().where().whereMap({}))).toEqual([1, 2, 3])
  })

  it('groups with begin and end, and keeps an OR inside its own fragment', async () => {
    const nested = users().whereEq('id', 3).or().begin('age > ?', 20).and().begin().whereEq('id', 2).orEq('id', 9)
    expect(await ids(nested.end().end())).toEqual([2, 3])
    expect(await ids(users().where('id = 1 OR id = 2').and('age = ?', 40))).toEqual([2])
    expect(await ids(users().where('(id = 1').or('id = 2)').and('age = ?', 30))).toEqual([1])
    expect(() => users().end()).toThrow(expect.objectContaining(coded('BAD_QUERY')))
    await expect(users().begin('id = 1').getMap()).rejects.toMatchObject(coded('BAD_QUERY'))
  })

  it('takes a map, an entity and a building function', async () => {
    expect(await ids(users().whereMap({ order: 1, age: null }))).toEqual([3])
    expect(await ids(users().whereMapIf({ name: 'Bob', age: undefined }, (_key, value) => value != null))).toEqual([2])
    expect(await ids(users().whereEntity({ name: 'Ann', greet() {} }))).toEqual([1])
    expect(await ids(users().expre((query) => query.whereGt('id', 2)))).toEqual([3])
  })

  it('joins, and continues ON until the next where', async () => {
    const joined = (kind: string) => shop.db.table('user u')[kind]('book AS b').onEq('u.id', 'b.user_id')
    expect(await joined('innerJoin').count()).toBe(3)
    expect(await joined('leftJoin').count()).toBe(4)
    expect(await joined('leftJoin').andEq('b.title', 'Bees').count()).toBe(3)
    expect(await joined('leftJoin').whereIf(false, '').andEq('b.title', 'Bees').count()).toBe(1)
    expect(await shop.db.table('book b').rightJoin('user u').on('u.id = b.user_id').count()).toBe(4)
  })

  it('groups, filters groups and counts them', async () => {
    const grouped = () => shop.db.table('book').groupBy('user_id').select('user_id, COUNT(*) bookCount')
    expect(await grouped().orderByDesc('bookCount').getMapList()).toEqual([
      { user_id: 1, bookCount: 2 },
      { user_id: 2, bookCount: 1 },
    ])
    expect(await grouped().having('COUNT(*) > ?', 1).or('user_id = ?', 9).getArray('user_id')).toEqual([1])
    expect(await grouped().count()).toBe(2)
    expect(await shop.db.table('book').distinct().select('user_id').count()).toBe(2)
    expect(await shop.db.table('book').count('DISTINCT user_id')).toBe(2)
    expect(await users().count('COUNT(age)')).toBe(2)
    expect(await users().orderBy('id').limit(1).getCount()).toBe(3)
  })

  it('quotes reserved words in every list, and leaves SQL words alone', async () => {
    const query = users().select('order, count, NULL AS nothing').groupBy('order, count').orderBy('order DESC')
    expect(await query.getMap()).toEqual({ order: 3, count: 0, nothing: null })
    expect(await users().select("CASE WHEN id = 1 THEN (5) END five, 'a, b' AS text").orderBy('id').getMap()).toEqual({
      five: 5,
      text: 'a, b',
    })
    expect(await users().select('CURRENT_TIMESTAMP').getValue()).toBeTruthy()
  })

  it('takes subqueries as lists, values, tables and common table expressions', async () => {
    const { db } = shop
    const authors = () => db.table('book').whereLk('title', 'A%').select('user_id')
    expect(await ids(users().whereIn('id', authors()))).toEqual([1])
    expect(await ids(users().where('id NOT IN (?)', authors()))).toEqual([2, 3])
    expect(await ids(users().whereEq('age', users().select('MAX(age)')))).toEqual([2])
    expect(await db.table(authors(), 'a').whereGt('a.user_id', 0).count()).toBe(2)
    expect(await db.table('user u').innerJoin(authors(), 'a').onEq('a.user_id', 'u.id').count()).toBe(2)
    expect(await ids(users().whereLt('id', 9).with('a', authors()).and('id IN (SELECT user_id FROM a)'))).toEqual([1])
    const counting = 'SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ?'
    const numbers = db.table(raw('numbers')).withRecursive('numbers(n)', counting, 4)
    expect([await numbers.getArray('n'), await numbers.count(), await numbers.exists()]).toEqual([
      [1, 2, 3, 4],
      4,
      true,
    ])
  })

  it('appends to the clause that was written last', async () => {
    expect(await ids(users().where('id > 1').append('AND age = ?', 40))).toEqual([2])
    expect(await ids(users().whereIf(false, '').append('AND age = ?', 40))).toEqual([2])
    expect(await users().orderBy('id').append('DESC').limit(1).append('-- tail').getArray('id')).toEqual([3])
    expect(await ids(users().where('id > 1 -- not Ann').and('id < 3'))).toEqual([2])
  })

  if (database.dialect !== 'sqlite') {
    it('appends a lock, with or without a condition', async () => {
      const locked = (id?: number) => users().select('id').whereIf(id, 'id = ?', id).append('FOR UPDATE').getArray()
      expect(await shop.db.tran(async () => [await locked(2), (await locked()).length])).toEqual([[2], 3])
    })
  }

  it('tells whether a row exists', async () => {
    expect([await users().whereEq('id', 1).exists(), await users().whereEq('id', 9).exists()]).toEqual([true, false])
  })

  it('pages with totals, and counts only when it must', async () => {
    const query = users().select('name').orderBy('id')
    const sent = recordStatements(shop.db)
    expect(await query.page(2, 2)).toEqual({ list: [{ name: 'Cy' }], total: 3, page: 2, size: 2, pages: 2 })
    expect(sent).toHaveLength(1)
    expect(await query.page(1, 2)).toMatchObject({ list: [{ name: 'Ann' }, { name: 'Bob' }], total: 3 })
    expect(await query.page(5, 2)).toMatchObject({ list: [], total: 3 })
    expect(await shop.db.table('book').groupBy('user_id').select('user_id').page(1, 1)).toMatchObject({ total: 2 })
  })

  it('mutates, and copies with clone', async () => {
    const query = users().whereGt('id', 1).and().begin('id = 2')
    const copy = query.clone().or('id = 3').end()
    expect(query.end()).toBe(query)
    expect([await ids(query), await ids(copy)]).toEqual([[2], [2, 3]])
  })

  it('reads $. as the schema, or as nothing', async () => {
    const schema = { sqlite: 'main', postgres: 'public', mysql: new URL(database.url).pathname.slice(1) }[
      database.dialect
    ]
    const db = openDb(database.url, { schema })
    expect(db.table('$.book').toSql().text).toBe(inDialect(database.dialect, `SELECT * FROM "${schema}"."book"`))
    expect(await db.table('$.book').set('user_id', 3).insert()).toBeGreaterThan(3)
    expect(await db.sql('SELECT COUNT(*) FROM $.book').getCount()).toBe(4)
    expect(await shop.db.sql('SELECT COUNT(*) FROM $.book').getCount()).toBe(4)
  })
})
