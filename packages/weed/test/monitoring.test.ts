import { inspect } from 'node:util'
import ejs from 'ejs'
import { expect, it } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { coded, failureOf, inDialect, openDb, useShop } from './shop.js'

describeEachDatabase('monitoring', (database) => {
  const shop = useShop(database)
  const withLog = (options = {}) => {
    const lines = []
    const write = (level: string) => (details: object, message: string) => lines.push({ level, message, ...details })
    return { lines, db: openDb(database.url, { logger: { info: write('info'), warn: write('warn') }, ...options }) }
  }
  const TITLE = 'SELECT title FROM book WHERE book_id = ?'

  it('calls the hooks in order, for this database only, until they are removed', async () => {
    const db = openDb(database.url, { name: 'shop' })
    const calls = []
    const names = ['onLog', 'onExecuteAft', 'onExecuteStm', 'onExecuteBef']
    const removers = names.map((name) => db[name]((command) => calls.push([name, { ...command }])))
    await db.sql(TITLE, 1).log().getValue()
    await shop.db.sql(TITLE, 1).log().getValue()
    const command = { database: 'shop', text: inDialect(database.dialect, TITLE), params: [1], isLog: true }
    expect(calls).toMatchObject(names.toReversed().map((name) => [name, command]))
    expect(calls.map(([, { durationMs }]) => durationMs > 0)).toEqual([false, false, true, true])

    for await (const _row of db.sql(TITLE, 1).stream()) expect(calls).toHaveLength(6)
    await db.table('book').insert({ user_id: 1 })
    expect(calls.slice(4).map(([name]) => name)).toEqual([1, 2].flatMap(() => names.slice(1).toReversed()))
    for (const remove of removers) remove()
    calls.length = 0
    await db.sql(TITLE, 1).log().getValue()
    expect(calls).toEqual([])
  })

  it.each([() => false, async () => false, () => Promise.reject(new Error('no'))])('is vetoed by %s', async (veto) => {
    const db = openDb(database.url)
    db.onExecuteBef(({ text }) => !text.startsWith('DELETE') || veto())
    await expect(db.table('book').all().delete()).rejects.toMatchObject(coded('VETOED'))
    expect(await db.table('book').count()).toBe(3)
  })

  it('shows a failure to onException and onExecuteAft', async () => {
    const db = openDb(database.url)
    const seen = []
    db.onException((error, command) => seen.push([error, command.params, command.durationMs > 0]))
    const unwatched = await failureOf(() => db.sql('SELECT nope FROM book WHERE book_id = ?', 1).getMap())
    db.onExecuteAft((command) => seen.push(command.error))
    const watched = await failureOf(() => db.table('nowhere').insert({ n: 2 }))
    expect(seen).toEqual([[unwatched, [1], true], [watched, [2], true], watched])
  })

  it('logs a hook that fails, and lets the query succeed', async () => {
    const { db, lines } = withLog()
    db.onExecuteStm(() => Promise.reject(new Error('async bug')))
    db.onExecuteAft(() => {
      throw new Error('bug')
    })
    expect(await db.sql(TITLE, 1).getValue()).toBe('Ants')
    expect(lines.map(({ err }) => err.cause.message).sort()).toEqual(['async bug', 'bug'])
  })

  it('logs slow and marked statements without their values', async () => {
    const [slow, quick] = [withLog({ slowQueryMs: 0 }), withLog({ slowQueryMs: 600_000 })]
    await slow.db.sql(TITLE, 1).getValue()
    await quick.db.sql(TITLE, 1).getValue()
    await quick.db.sql(TITLE, 1).log().getValue()
    const line = { database: 'default', sql: inDialect(database.dialect, TITLE), durationMs: expect.any(Number) }
    expect(slow.lines).toEqual([{ level: 'warn', message: 'slow query', ...line }])
    expect(quick.lines).toEqual([{ level: 'info', message: 'query', ...line }])
  })

  it('gives errors the SQL and the caller’s stack', async () => {
    const db = openDb(database.url)
    const calls = {
      readWithoutAwait: () => db.table('nowhere').getMap(),
      insertWithoutAwait: () => db.table('nowhere').insert({ n: 1 }),
      upsertWithoutAwait: () => db.table('nowhere').set('n', 1).upsert('n'),
      listWithoutAwait: () => db.table('nowhere').insertList([{ a: 1 }, { b: 1 }]),
      streamWithoutAwait: () => db.table('nowhere').stream().next(),
    }
    for (const [name, call] of Object.entries(calls)) {
      const error = await call().catch((thrown) => thrown)
      expect(error).toMatchObject({ sql: expect.stringContaining('nowhere'), stack: expect.stringContaining(name) })
      expect([error.message.includes('nowhere'), error.cause.message.includes('nowhere')]).toEqual([false, true])
    }
  })

  it('keeps parameter values out of errors', async () => {
    const users = () => shop.db.table('user')
    const long = `hunter2${"x'y".repeat(100)}`
    await users().insert({ name: 'Di', email: 'hunter2@example.com' })
    const failures = [
      () => users().insert({ name: 'Ed', email: 'hunter2@example.com' }),
      () => users().insert({ name: null, note: 'hunter2' }),
      () => users().insert({ name: 'hunter2', age: -1 }),
      () => users().insert({ name: 'Ed', id: 'hunter2' }),
      () => users().insert({ name: 'Ed', id: long }),
      () => users().setMap({ name: 'Ed', mobile: 'hunter2', email: 'ann@example.com' }).upsert('mobile'),
    ]
    for (const failure of failures)
      expect(inspect(await failureOf(failure), { showHidden: true, depth: 9 })).not.toContain('hunter2')
  })

  it('can be handed to an async template', async () => {
    const template = `<% for (const book of await db.table('book').whereEq('user_id', id).orderBy('title').getMapList()) { %>[<%= book.title %>]<% } %>`
    expect(await ejs.render(template, { db: shop.db, id: 1 }, { async: true })).toBe('[Ants][Apes]')
  })
})
