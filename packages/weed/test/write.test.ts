import { expect, it } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { raw } from '../src/index.js'
import { coded, inDialect, isMariaDb, namesIn, openDb, recordStatements, TYPES, useShop } from './shop.js'

describeEachDatabase('table() writes', (database) => {
  const shop = useShop(database)
  const users = () => shop.db.table('user')
  const user = (id: number) => users().whereEq('id', id).getMap()

  it('gives the generated key, whatever its column is called', async () => {
    const id = await users().set('name', 'Di').set('order', 7).insert()
    const bookId = await shop.db.table('book').insert({ user_id: id, title: 'Dogs' })
    expect(await user(id)).toMatchObject({ name: 'Di', order: 7 })
    expect(await shop.db.table('book').whereEq('book_id', bookId).getMap()).toMatchObject({ user_id: id })
  })

  it('gives a text key, a key beyond 2^53, and nothing where there is no single key', async () => {
    const { db } = shop
    const big = { sqlite: 'INTEGER PRIMARY KEY', postgres: 'BIGSERIAL PRIMARY KEY', mysql: 'SERIAL PRIMARY KEY' }
    await db.exec(`CREATE TABLE coded (n INT, code VARCHAR(9) DEFAULT 'fresh' PRIMARY KEY);
      CREATE TABLE pair (a INT, b INT, PRIMARY KEY (a, b)); CREATE TABLE big (k ${big[database.dialect]})`)
    expect(await db.table('coded').insert({ code: 'given' })).toBe('given')
    const hasReturning = database.dialect !== 'mysql' || (await isMariaDb(db))
    expect(await db.table('coded').insert({ n: 1 })).toBe(hasReturning ? 'fresh' : undefined)
    expect(await db.table('pair').insert({ a: 1, b: 2 })).toBeUndefined()
    expect(await db.table('big').insert({ k: 9007199254740993n })).toBe(9007199254740993n)
  })

  it('finds the key again after another connection renames it', async () => {
    await shop.db.exec(`CREATE TABLE renamed (old_id ${TYPES[database.dialect].id}, n INT)`)
    expect(await shop.db.table('renamed').insert({ n: 1 })).toBe(1)
    await openDb(database.url).exec('ALTER TABLE renamed RENAME COLUMN old_id TO new_id')
    expect(await shop.db.table('renamed').insert({ n: 2 })).toBe(2)
  })

  it('skips undefined, writes null, and counts the rows that matched', async () => {
    const query = users().set('name', undefined).set('age', null).setIf(false, 'order', 9).whereEq('id', 1)
    expect(query.toSql('update')).toEqual({
      text: inDialect(database.dialect, 'UPDATE "user" SET "age" = ? WHERE "id" = ?'),
      params: [null, 1],
    })
    expect([await query.update(), await query.update()]).toEqual([1, 1])
    expect(await user(1)).toMatchObject({ name: 'Ann', age: null, order: 3 })
    expect(await users().whereEq('id', 9).update({ age: 1 })).toBe(0)
  })

  it('sets from maps, entities, SQL and subqueries', async () => {
    class Change {
      note = 'from an entity'
      describe = () => this.note
    }
    await users()
      .setMap(new Map([['name', 'Anna']]))
      .setEntity(new Change())
      .setMapIf({ mobile: null, email: 'a@example.com' }, (_key, value) => value !== null)
      .set('age', raw('age * ?', 2))
      .set('order', shop.db.table('book').select('MAX(user_id)'))
      .whereEq('id', 1)
      .update()
    const changed = { name: 'Anna', note: 'from an entity', mobile: '111', email: 'a@example.com', age: 60, order: 2 }
    expect(await user(1)).toMatchObject(changed)
  })

  it('increments in the database, exactly', async () => {
    await Promise.all(Array.from({ length: 20 }, () => users().setInc('count', 2).whereEq('id', 1).update()))
    await users().setInc('count', -5).whereEq('id', 1).update()
    expect(await user(1)).toMatchObject({ count: 35 })
    await shop.db.exec('CREATE TABLE total (n BIGINT); INSERT INTO total VALUES (9007199254740992)')
    await shop.db.table('total').setInc('n', 1).all().update()
    expect(await shop.db.table('total').getValue()).toBe(9007199254740993n)
    expect(() => users().setInc('count', '1; DROP')).toThrow(expect.objectContaining(coded('BAD_VALUE')))
  })

  it('updates and deletes through an alias', async () => {
    expect(await shop.db.table('book b').set('title', 'x').whereEq('b.user_id', 1).update()).toBe(2)
    expect(await shop.db.table('book b').whereEq('b.title', 'x').delete()).toBe(2)
    expect(await shop.db.table('book').all().delete()).toBe(1)
  })

  it('inserts a list of mixed rows in order, with defaults and shared values', async () => {
    const rows = [{ name: 'Di' }, { name: 'Ed', count: 5 }, { count: undefined, name: raw("'Flo'"), age: 1 }]
    expect(await users().set('age', 9).insertList(rows)).toBe(3)
    expect(await users().whereGt('id', 3).orderBy('id').select('name, count, age').getMapList()).toEqual([
      { name: 'Di', count: 0, age: 9 },
      { name: 'Ed', count: 5, age: 9 },
      { name: 'Flo', count: 0, age: 1 },
    ])
    expect(await users().insertList([])).toBe(0)
  })

  it('inserts more values than one statement can bind, all or none', async () => {
    const rows = Array.from({ length: 17_000 }, (_, n) => ({ name: `n${n}`, mobile: `m${n}`, age: n, order: n }))
    await expect(users().insertList([...rows, rows[0]])).rejects.toMatchObject(coded('UNIQUE_VIOLATION'))
    expect(await users().count()).toBe(3)
    expect(await users().insertList(rows)).toBe(17_000)
    expect(await users().select('SUM(age)').getCount()).toBe(70 + (16_999 * 17_000) / 2)
  })

  it('cuts a list of large rows by size', async () => {
    const sent = recordStatements(shop.db)
    await users().insertList(Array.from({ length: 4 }, () => ({ name: 'big', note: 'x'.repeat(600_000) })))
    expect(sent).toHaveLength(2)
  })

  it('upserts on a unique key, and gives the row’s key', async () => {
    expect(await users().setMap({ mobile: '222', name: 'Bobby' }).updateExt('mobile')).toBe(2)
    expect(await users().setMap({ mobile: '222', name: 'Bobby' }).upsert('mobile')).toBe(2)
    const id = await users().setMap({ mobile: '444', name: 'Di' }).upsert('mobile')
    expect(await user(id)).toMatchObject({ name: 'Di' })
    expect(await namesIn(shop.db)).toEqual(['Ann', 'Bobby', 'Cy', 'Di'])
  })

  it('upserts atomically', async () => {
    const visit = () => users().setMap({ mobile: '555', name: 'Eve' }).setInc('count', 1).upsert('mobile')
    expect(new Set(await Promise.all(Array.from({ length: 20 }, visit))).size).toBe(1)
    expect(await users().whereEq('mobile', '555').getArray('count')).toEqual([20])
  })

  it('upserts on a key of several columns, also with nothing else to set', async () => {
    await shop.db.exec('CREATE TABLE link (a INT, b INT, PRIMARY KEY (a, b))')
    for (const key of [['b, a'], ['a', 'b']])
      await shop.db
        .table('link')
        .setMap({ a: 1, b: 2 })
        .upsert(...key)
    expect(await shop.db.table('link').count()).toBe(1)
    await expect(shop.db.table('link').setMap({ a: 1, b: 3 }).upsert('a')).rejects.toMatchObject(coded('NO_UNIQUE_KEY'))
  })

  it('refuses an upsert without a unique key or its value, or that hits another key', async () => {
    await expect(users().set('name', 'Ann').upsert('name')).rejects.toMatchObject(coded('NO_UNIQUE_KEY'))
    await expect(users().set('name', 'Ann').upsert('mobile')).rejects.toMatchObject(coded('BAD_QUERY'))
    const clash = users().setMap({ mobile: '999', email: 'ann@example.com', name: 'Thief' })
    await expect(clash.upsert('mobile')).rejects.toMatchObject(coded('UNIQUE_VIOLATION'))
    expect(await namesIn(shop.db)).toEqual(['Ann', 'Bob', 'Cy'])
  })

  it('gives each kind of constraint one code', async () => {
    const failures: [string, () => Promise<unknown>][] = [
      ['UNIQUE_VIOLATION', () => users().insert({ name: 'x', mobile: '111' })],
      ['UNIQUE_VIOLATION', () => users().insert({ name: 'x', id: 1 })],
      ['FOREIGN_KEY_VIOLATION', () => shop.db.table('book').insert({ user_id: 99 })],
      ['FOREIGN_KEY_VIOLATION', () => users().whereEq('id', 1).delete()],
      ['NOT_NULL_VIOLATION', () => users().insert({ name: null })],
      ['NOT_NULL_VIOLATION', () => users().insert({ age: 1 })],
      ['CHECK_VIOLATION', () => users().insert({ name: 'x', age: -1 })],
      ['QUERY_FAILED', () => shop.db.table('nowhere').insert({ name: 'x' })],
    ]
    for (const [code, write] of failures) await expect(write()).rejects.toMatchObject(coded(code))
  })
})
