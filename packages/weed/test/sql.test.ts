import mysql from 'mysql2'
import { expect, it, onTestFinished } from 'vitest'
import { describeEachDatabase, describeWithDatabase } from '../../../test/support/databases.js'
import { tableKeys } from '../src/catalog/table-keys.js'
import { createDb, QueryProcedure } from '../src/index.js'
import { kSession } from '../src/session.js'
import { coded, failureOf, recordStatements, useShop } from './shop.js'

describeEachDatabase('sql(), exec() and call() with SQL', (database) => {
  const shop = useShop(database)

  it('expands lists, empty ones too', async () => {
    const titles = (test: string, ids: unknown) =>
      shop.db.sql(`SELECT title FROM book WHERE book_id ${test} (?...) AND user_id > ? ORDER BY 1`, ids, 0).getArray()
    expect(await titles('IN', [1, 3])).toEqual(['Ants', 'Bees'])
    expect(await titles('in', [])).toEqual([])
    expect(await titles('NOT  IN', [])).toEqual(['Ants', 'Apes', 'Bees'])
    expect(await failureOf(() => titles('IN', '1,3'))).toMatchObject(coded('BAD_VALUE'))
    expect(await failureOf(() => shop.db.sql('SELECT COALESCE(?...)', []))).toMatchObject(coded('BAD_VALUE'))
  })

  it('leaves marks alone in strings, comments and quoted names', async () => {
    const name = database.dialect === 'mysql' ? '`a? @b $.`' : '"a? @b $."'
    const sql = (mark: string) => `SELECT 'it''s ? @x $.y' AS ${name} /* ? @x */ FROM book -- ?\n WHERE book_id=${mark}`
    const expected = [{ 'a? @b $.': "it's ? @x $.y" }]
    expect(await shop.db.sql(sql('?'), 1).getMapList()).toEqual(expected)
    expect(await shop.db.call(sql('@id')).set('id', 1).getMapList()).toEqual(expected)
  })

  it('binds a limit, also with no space around the mark', async () => {
    expect(await shop.db.sql('SELECT title FROM book ORDER BY 1 LIMIT?OFFSET ?', 1, 1).getArray()).toEqual(['Apes'])
  })

  it('refuses a wrong number of arguments and broken text', async () => {
    const { db } = shop
    expect(await failureOf(() => db.sql('SELECT ?, ?', 1))).toMatchObject({
      ...coded('ARGUMENT_COUNT'),
      sql: 'SELECT ?, ?',
    })
    expect(await failureOf(() => db.sql('SELECT 1', 1))).toMatchObject(coded('ARGUMENT_COUNT'))
    expect(await failureOf(() => db.sql("SELECT 'open"))).toMatchObject(coded('BAD_SQL'))
    expect(await failureOf(() => db.sql('SELECT \0'))).toMatchObject(coded('BAD_SQL'))
    const tooMany = db.table('book').whereIn('book_id', Array(70_000).fill(1))
    await expect(tooMany.count()).rejects.toMatchObject(coded('TOO_MANY_PARAMETERS'))
  })

  it('executes and inserts', async () => {
    const { db } = shop
    const titleOf = (id: number) => db.sql('SELECT title FROM book WHERE book_id = ?', id).getValue()
    expect(await db.sql('UPDATE book SET title = ? WHERE user_id = ?', 'x', 1).execute()).toBe(2)
    expect(await titleOf(await db.sql('insert into book(user_id, title) values (1, ?); -- new', 'A').insert())).toBe(
      'A',
    )
    const two = db.sql("/* INTO x */ INSERT INTO $.book (user_id, title) VALUES (1, 'B'), (1, 'RETURNING')")
    expect(await titleOf(await two.insert())).toBe('B')
    const named = db.call('INSERT INTO book (user_id, title) VALUES (1, @title)', { title: 'C' })
    expect(await titleOf(await named.insert())).toBe('C')
    expect(await db.exec('DELETE FROM book WHERE title = ?', 'x')).toBe(2)
  })

  it('runs several statements only in exec without arguments', async () => {
    const both = 'DELETE FROM book WHERE book_id = 1; DELETE FROM book WHERE book_id = 2'
    await expect(shop.db.sql(both).execute()).rejects.toMatchObject({ code: expect.stringMatching(/^PGL_WEED_/) })
    expect(await shop.db.table('book').count()).toBe(3)
    expect(await shop.db.exec(both)).toBe(2)
  })

  it('binds @name and @{name}, repeated or as a list', async () => {
    const sql = 'SELECT title FROM book WHERE book_id IN (@ids) AND (user_id = @{user} OR user_id<@user) ORDER BY 1'
    expect(await shop.db.call(sql).set('@ids', [1, 3]).setEntity({ user: 1 }).getArray()).toEqual(['Ants'])
    const missing = shop.db.call(sql).set('ids', [1]).setIf(false, 'user', 1).getArray()
    await expect(missing).rejects.toMatchObject({
      ...coded('MISSING_ARGUMENT'),
      message: expect.stringContaining('"user"'),
    })
  })

  it('reads the fields of a QueryProcedure when it runs', async () => {
    class Titles extends QueryProcedure {
      userId = 0
      newestFirst = false
      constructor() {
        super(shop.db)
        this.set('id', () => this.userId)
        this.lazyload(() =>
          this.sql(`SELECT title FROM book WHERE user_id = @id ORDER BY 1 ${this.newestFirst ? 'DESC' : ''}`),
        )
      }
    }
    const titles = new Titles()
    titles.userId = 2
    expect(await titles.getArray()).toEqual(['Bees'])
    Object.assign(titles, { userId: 1, newestFirst: true })
    expect(await titles.getArray()).toEqual(['Apes', 'Ants'])
  })
})

describeWithDatabase('postgres', 'PostgreSQL’s own syntax', (database) => {
  const shop = useShop(database)

  it('keeps the JSON operators', async () => {
    expect(await shop.db.sql("SELECT ?||'!' WHERE '{\"a\":1}'::jsonb @> ?", 'hi', { a: 1 }).getValue()).toBe('hi!')
    const tests = "SELECT ARRAY[d ? 'a', d ?? ?, d ?| ARRAY[?...], d ?& '{a,z}', d @? '$.a'] FROM (SELECT ?::jsonb d) t"
    expect(await shop.db.sql(tests, 'z', ['a', 'z'], { a: 1 }).getValue()).toEqual([true, false, true, false, true])
  })

  it('knows dollar quotes, escape strings and nested comments', async () => {
    const sql = String.raw`SELECT $x$ ?' $x$ || E'\' ?' || '\' || /* /* ? */ ? */ ?`
    expect(await shop.db.sql(sql, '!').getValue()).toBe(" ?' ' ?\\!")
  })
})

describeWithDatabase('mysql', 'MySQL’s own syntax', (database) => {
  const shop = useShop(database)

  it('binds a limit through a pool of a mysql2 that cannot send integers', async () => {
    const pool = mysql.createPool(database.url)
    onTestFinished(() => pool.promise().end())
    const db = createDb({ pool: { config: pool.config, getConnection: pool.getConnection.bind(pool) } })
    expect(await db.table('book').whereGt('book_id', 0).orderBy('title').limit(1, 1).getArray('title')).toEqual([
      'Apes',
    ])
  })

  const POOL_OPTIONS = [
    {},
    { decimalNumbers: true },
    { supportBigNumbers: true, bigNumberStrings: true },
    { nestTables: true },
    { namedPlaceholders: true },
    { typeCast: false },
    { dateStrings: true, timezone: '+08:00' },
  ]

  it.each(POOL_OPTIONS)('reads the same values whether a pool or its URL has %o', async (options) => {
    const pool = mysql.createPool({ uri: database.url, ...options })
    const byUrl = createDb({ url: `${database.url}?${new URLSearchParams(options as never)}` })
    onTestFinished(() => Promise.all([pool.promise().end(), byUrl.close()]).then(() => {}))
    const sql = `SELECT CAST(1.10 AS DECIMAL(5, 2)) AS price, 9007199254740993 AS big, DATE '2031-03-04' AS day,
      TIMESTAMP '2031-03-04 05:06:07' AS at, ':name' AS text`
    const row = { price: '1.10', big: 9007199254740993n, day: '2031-03-04', at: new Date('2031-03-04T05:06:07Z') }
    for (const db of [createDb({ pool }), byUrl]) expect(await db.sql(sql).getMap()).toEqual({ ...row, text: ':name' })
  })

  it('gives the key without RETURNING, which MySQL 8 lacks', async () => {
    await shop.db.exec('CREATE TABLE coded (code VARCHAR(9) PRIMARY KEY, n INT)')
    const keys = await tableKeys(shop.db[kSession], '`coded`')
    keys.hasReturning = false
    const sent = recordStatements(shop.db)
    expect(await shop.db.table('coded').insert({ code: 'a' })).toBe('a')
    expect(await shop.db.table('coded').setMap({ code: 'a', n: 1 }).upsert('code')).toBe('a')
    expect(sent.join()).not.toMatch(/RETURNING|VALUES\(/)
  })

  it('knows backslashes, # comments, variables and 1--1', async () => {
    const sql = `SELECT CONCAT('\\' ?', "\\" ?", 1--?, @@autocommit, IF(@unset IS NULL, '', 'set')) # ?`
    expect(await shop.db.sql(sql, 1).getValue()).toMatch(/^' \?" \?2(1|ON)$/)
  })
})
