import { expect, it } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { raw } from '../src/index.js'
import { coded, failureOf, namesIn, openDb, recordStatements, useShop } from './shop.js'

describeEachDatabase('safe defaults', (database) => {
  const shop = useShop(database)
  const users = () => shop.db.table('user')
  const noteOfAnn = () => users().whereEq('id', 1).select('note').getValue()

  it.each([
    ['UNDEFINED_VALUE', () => users().where('id = ?', undefined)],
    ['UNDEFINED_VALUE', () => users().whereEq('id', undefined)],
    ['UNDEFINED_VALUE', () => users().whereBtw('id', 1, undefined)],
    ['UNDEFINED_VALUE', () => users().whereIn('id', [1, undefined])],
    ['UNDEFINED_VALUE', () => users().whereIn('id', undefined)],
    ['UNDEFINED_VALUE', () => users().whereMap({ id: undefined })],
    ['NO_CONDITION', () => users().delete()],
    ['NO_CONDITION', () => users().set('age', 1).update()],
    ['NO_CONDITION', () => users().whereIf(false, 'id = 1').delete()],
    ['NO_CONDITION', () => users().whereMap({}).begin().end().where(' ').delete()],
    ['NO_CONDITION', () => users().where('1 = 1').andIf(false, 'id = 1').delete()],
    ['NO_CONDITION', () => users().whereNin('id', []).delete()],
    ['NO_CONDITION', () => users().where('id NOT IN (?...)', []).delete()],
    ['NO_CONDITION', () => users().whereEq('id', 1).or().begin().whereNin('id', []).end().delete()],
    ['NOTHING_TO_SET', () => users().set('age', undefined).whereEq('id', 1).update()],
    ['NOTHING_TO_SET', () => users().insert({})],
    ['NOTHING_TO_SET', () => users().insertList([{ name: 'Di' }, {}])],
    ['BAD_LIMIT', () => users().limit(1.5)],
    ['BAD_LIMIT', () => users().limit('1; DROP')],
    ['BAD_LIMIT', () => users().limit(-1, 5)],
    ['BAD_LIMIT', () => users().limit(5, undefined)],
    ['BAD_LIMIT', () => users().limit(Number.NaN)],
    ['BAD_LIMIT', () => users().page(0, 10)],
    ['BAD_QUERY', () => users().whereGt('id', 0).limit(1).delete()],
    ['BAD_QUERY', () => users().innerJoin('book').whereGt('id', 0).delete()],
    ['BAD_VALUE', () => users().set('age', Number.NaN)],
    ['BAD_VALUE', () => users().set('note', Promise.resolve('forgot await'))],
    ['BAD_VALUE', () => users().set('note', new Date('never'))],
    ['BAD_VALUE', () => users().set('note', () => 1)],
    ['BAD_VALUE', () => users().whereIn('name', 'Ann')],
    ['BAD_NAME', () => shop.db.table('user; DROP TABLE book')],
    ['BAD_NAME', () => users().orderByAsc('a\0b')],
    ['BAD_NAME', () => users().orderByAsc(['id'])],
  ])('throws %s before any SQL is sent: %s', async (code, misuse) => {
    const sent = recordStatements(shop.db)
    expect(await failureOf(misuse)).toMatchObject(coded(code))
    expect(sent).toEqual([])
  })

  it('lets a condition that narrows through, even beside one that does not', async () => {
    expect(await users().where('1 = 1').andNin('id', []).andEq('id', 3).delete()).toBe(1)
    expect(await users().whereIn('id', []).delete()).toBe(0)
  })

  it.each(['id = 1 OR 1', 'id" = 1 OR "id', 'id` = 1 OR `id', '(SELECT 1)', 'id -- ?', '__proto__'])(
    'takes %j as a name, and finds no such column',
    async (name) => {
      const map = Object.fromEntries([[name, 1]])
      const uses = [
        users().whereMap(map).getMap(),
        users().orderByDesc(name).getMap(),
        users().setMap(map).all().update(),
      ]
      for (const { reason } of await Promise.allSettled(uses)) {
        expect(reason.cause.message).toMatch(/no such column|does not exist|Unknown column/)
      }
    },
  )

  it('round-trips a column whose name holds quotes and marks', async () => {
    const name = 'a"b`c ? $1'
    await shop.db.exec(`CREATE TABLE odd (${database.dialect === 'mysql' ? '`a"b``c ? $1`' : '"a""b`c ? $1"'} INT)`)
    await shop.db.table('odd').insert({ [name]: 1 })
    expect(await shop.db.table('odd').whereEq(name, 1).getMap()).toEqual({ [name]: 1 })
  })

  it('binds an object as JSON text, never as SQL', async () => {
    const posers = [{ name: 1 }, ['Ann'], { toSqlString: '1 OR 1' }, JSON.parse(JSON.stringify(raw('name')))]
    for (const poser of posers) expect(await users().where('name = ?', poser).orEq('name', poser).count()).toBe(0)
    await users().set('note', { a: 1 }).whereEq('id', 1).update()
    expect(await noteOfAnn()).toBe('{"a":1}')
  })

  it('reads a $ string as SQL only when asked, and only in set', async () => {
    const lenient = openDb(database.url, { usingExpr: true })
    const writes = [
      [users().set('note', '$UPPER(name)'), '$UPPER(name)'],
      [users().usingExpr(true).set('note', '$UPPER(name)'), 'ANN'],
      [lenient.table('user').setMap({ note: '$UPPER(name)' }), '$UPPER(name)'],
      [lenient.table('user').set('note', '$LOWER(name)'), 'ann'],
      [lenient.table('user').usingExpr(false).set('note', '$5'), '$5'],
    ] as const
    for (const [query, expected] of writes) {
      await query.whereEq('id', 1).update()
      expect(await noteOfAnn()).toBe(expected)
    }
    expect(await lenient.table('user').whereEq('name', '$name').count()).toBe(0)
  })

  it('quotes through a replaceable formatter', async () => {
    const text = (options) => openDb(database.url, options).table('user u').whereEq('u.order', null).toSql().text
    expect(text({ fieldFormat: '[%]', objectFormat: '%' })).toBe('SELECT * FROM user AS u WHERE u.[order] IS NULL')
    const formatter = { field: (name) => `f_${name}`, object: (name) => `o_${name}` }
    expect(text({ formatter })).toBe('SELECT * FROM o_user AS o_u WHERE o_u.f_order IS NULL')
    const bare = openDb(database.url, { fieldFormat: '%' })
    expect(await namesIn(bare)).toEqual(['Ann', 'Bob', 'Cy'])
    expect(await failureOf(() => bare.table('user').orderByAsc('id, 1'))).toMatchObject(coded('BAD_NAME'))
  })
})
