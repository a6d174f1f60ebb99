import { LocalCache } from '@pergola/weed'
import { expect, it } from 'vitest'
import { describeEachDatabase, describeWithDatabase } from '../../../../test/support/databases.js'
import { createMembers, open, openWith, recordStatements } from './support.js'

const BY_MOBILE = 'SELECT user_id, name FROM members WHERE mobile = @{mobile}'
const RENAME = 'UPDATE members SET name = @{name} WHERE user_id = 1'
const BLOCKS = `
  <sql id="get" :return="Map" :caching="local" :cacheTag="members, user_\${user_id}">${BY_MOBILE}</sql>
  <sql id="list" :return="MapList" :caching="local" :cacheTag="user_\${user_id}">${BY_MOBILE}</sql>
  <sql id="off" :return="Map" :caching="local" :usingCache="0">${BY_MOBILE}</sql>
  <sql id="brief" :return="Map" :caching="local" :usingCache="0.05">${BY_MOBILE}</sql>
  <sql id="unnamed" :return="Map" :usingCache="60" :cacheTag="members">${BY_MOBILE}</sql>
  <sql id="rename" :caching="local" :cacheClear="other, user_\${m.id}">${RENAME}</sql>
  <sql id="rename_found" :return="int" :caching="local" :cacheClear="user_\${user_id}">
    ${RENAME}; SELECT user_id FROM members WHERE name = @{name}
  </sql>
  <sql id="touch" :return="int" :caching="local" :cacheClear="members">SELECT 1</sql>
  <sql id="add" :cacheClear="members">INSERT INTO members (name, mobile) VALUES (@{name}, @{mobile})</sql>`

describeEachDatabase("a mapper's cache attributes", (database) => {
  async function setUp() {
    const local = new LocalCache()
    const db = openWith(BLOCKS, { url: database.url, caches: { local } })
    await createMembers(db)
    const mapper = db.mapper('t')
    await mapper.add({ name: 'Ada', mobile: '1' })
    const nameOf = async (id = 'get', args = {}) => (await mapper[id]({ mobile: '1', ...args }))?.name
    const renameUnseen = (name: string) => db.exec('UPDATE members SET name = ?', name)
    return { db, local, mapper, nameOf, renameUnseen }
  }

  it('keep a result until a write clears the tag taken from its row', async () => {
    const { db, mapper, nameOf } = await setUp()
    const sent = recordStatements(db)
    expect([await nameOf(), await nameOf(), sent.length]).toEqual(['Ada', 'Ada', 1])
    await mapper.rename({ name: 'Bo', m: { id: 2 } })
    expect(await nameOf()).toBe('Ada')
    await mapper.rename({ name: 'Cy', m: { id: 1 } })
    expect(await nameOf()).toBe('Cy')
    await db.call('@t.rename', { name: 'Di', m: { id: 1 } }).update()
    expect(await nameOf()).toBe('Di')
  })

  it('take a tag from the arguments first, as text', async () => {
    const { local, nameOf, renameUnseen } = await setUp()
    const both = async () => [await nameOf('get', { user_id: 'a,b' }), await nameOf('get', { user_id: '${mobile}' })]
    await both()
    await renameUnseen('Bo')
    await local.clear('user_1')
    await local.clear('user_a')
    expect(await both()).toEqual(['Ada', 'Ada'])
    await local.clear('user_${mobile}')
    expect(await both()).toEqual(['Ada', 'Bo'])
  })

  it('do not keep "no row" when its tag needs the row', async () => {
    const { db, nameOf } = await setUp()
    expect(await nameOf('get', { mobile: '2' })).toBeUndefined()
    await db.exec("INSERT INTO members (name, mobile) VALUES ('Bo', '2')")
    expect(await nameOf('get', { mobile: '2' })).toBe('Bo')
  })

  it('refuse a tag that nothing fills, before anything is written', async () => {
    const { db, mapper } = await setUp()
    const sent = recordStatements(db)
    await expect(mapper.rename({ name: 'Bo' })).rejects.toThrow('t.rename needs the argument "m.id"')
    await expect(mapper.list({ mobile: '1' })).rejects.toThrow('t.list needs the argument "user_id"')
    expect(sent).toEqual([])
  })

  it('clear by the result, and never cache a write', async () => {
    const { mapper, nameOf } = await setUp()
    for (const name of ['Bo', 'Cy', 'Bo']) {
      expect([await mapper.rename_found({ name }), await nameOf()]).toEqual([1, name])
    }
  })

  it('run a query that clears tags every time', async () => {
    const { mapper, nameOf, renameUnseen } = await setUp()
    for (const name of ['Bo', 'Cy']) {
      await renameUnseen(name)
      await mapper.touch()
      expect(await nameOf()).toBe(name)
    }
  })

  it('clear every cache when the statement names none', async () => {
    const { mapper, nameOf, renameUnseen } = await setUp()
    await nameOf()
    await renameUnseen('Bo')
    await mapper.add({ name: 'Cy', mobile: '2' })
    expect(await nameOf()).toBe('Bo')
  })

  it('clear after a commit, and not after a rollback', async () => {
    const { db, mapper, nameOf, renameUnseen } = await setUp()
    await nameOf()
    await renameUnseen('Bo')
    const rename = async (isKept: boolean) => {
      await mapper.rename({ name: 'Cy', m: { id: 1 } })
      expect(await nameOf()).toBe('Cy')
      if (!isKept) throw new Error('undo')
    }
    await expect(db.tran(() => rename(false))).rejects.toThrow('undo')
    expect(await nameOf()).toBe('Ada')
    await db.tran(() => rename(true))
    expect(await nameOf()).toBe('Cy')
  })

  it("clear although another database's transaction is rolled back", async () => {
    const { mapper, nameOf } = await setUp()
    await nameOf()
    const undone = open({}).tran(async () => {
      await mapper.rename({ name: 'Bo', m: { id: 1 } })
      throw new Error('undo')
    })
    await expect(undone).rejects.toThrow('undo')
    expect(await nameOf()).toBe('Bo')
  })

  it('follow :usingCache, which a call can override', async () => {
    const { db, nameOf, renameUnseen } = await setUp()
    const call = (id: string) => db.call(`@t.${id}`, { mobile: '1' })
    const read = async () => [
      await nameOf('off'),
      await nameOf('unnamed'),
      (await call('get').usingCache(false).getMap()).name,
      (await call('off').usingCache(60).getMap()).name,
      (await call('unnamed').caching('local').getMap()).name,
    ]
    await read()
    await nameOf('brief')
    await renameUnseen('Bo')
    expect(await read()).toEqual(['Bo', 'Bo', 'Bo', 'Ada', 'Ada'])
    await expect.poll(() => nameOf('brief')).toBe('Bo')
  })
})

describeWithDatabase('postgres', 'a query with a write in its WITH', (database) => {
  it('is never cached', async () => {
    const db = openWith(
      `<sql id="add" :return="int" :caching="local">
        WITH added AS (INSERT INTO members (name) VALUES ('Ada') RETURNING user_id) SELECT user_id FROM added</sql>`,
      { url: database.url, caches: { local: new LocalCache() } },
    )
    await createMembers(db)
    expect([await db.mapper('t').add(), await db.mapper('t').add()]).toEqual([1, 2])
  })
})
