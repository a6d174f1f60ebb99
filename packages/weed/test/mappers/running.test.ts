import { createDb, raw } from '@pergola/weed'
import { Type } from '@sinclair/typebox'
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest'
import { describeEachDatabase } from '../../../../test/support/databases.js'
import { isMariaDb } from '../shop.js'
import { createMembers, FIXTURES, openWith, recordStatements } from './support.js'

const Member = Type.Object({ user_id: Type.Integer(), name: Type.String(), active: Type.Optional(Type.Boolean()) })
const PEOPLE = [
  { name: 'Ada', mobile: '1380', sex: 0 },
  { name: 'Bo', mobile: '1391', sex: 1 },
  { name: '小明', mobile: '1385', sex: 1 },
]

describeEachDatabase('XML mappers', (database) => {
  let db: ReturnType<typeof createDb>
  let members: ReturnType<typeof db.mapper>
  const mapperOf = (blocks: string, options = {}) => openWith(blocks, { url: database.url, ...options }).mapper('t')
  const namesOf = async (args: object) => (await members.search(args)).map(({ name }) => name)

  beforeAll(() => {
    db = createDb({ url: database.url, mappers: FIXTURES, entities: { Member } })
    members = db.mapper('shop.member')
  })
  afterAll(() => db.close())
  beforeEach(async () => {
    await createMembers(db)
    await members.add_all({ list: PEOPLE })
  })

  describe('writes', () => {
    it('give the key of an insert', async () => {
      expect(await members.add({ m: { name: 'Cy', sex: 0 } })).toBe(4)
      expect(await members.add_all({ list: [{ name: 'Di', mobile: null, sex: null }] })).toBe(5)
      expect(await db.call('@shop.member.add').set('m', { name: 'Ed', mobile: '' }).insert()).toBe(6)
      expect(await db.sql('SELECT mobile, sex FROM members WHERE user_id > 3 ORDER BY user_id').getMapList()).toEqual([
        { mobile: null, sex: 0 },
        { mobile: null, sex: null },
        { mobile: null, sex: null },
      ])
    })

    it('give the count of an update, or whether any row matched', async () => {
      expect(await members.change({ user_id: 1, active: true })).toBe(1)
      expect(await members.change({ user_id: 9, active: true })).toBe(0)
      expect(await members.remove({ ids: [] })).toBe(false)
      expect(await members.remove({ ids: new Set([1, 2n]) })).toBe(true)
      expect(await db.call('@shop.member.remove', { ids: [3] }).delete()).toBe(1)
    })

    it('run several statements as one unit', async () => {
      const rename = (...names) => members.rename_all({ list: names.map((name, at) => ({ name, user_id: at + 1 })) })
      expect(await rename('A;', 'B')).toBe(2)
      await expect(rename('lost', null)).rejects.toMatchObject({ code: 'PGL_WEED_NOT_NULL_VIOLATION' })
      expect(await rename()).toBe(0)
      expect(await members.names()).toEqual(['A;', 'B', '小明'])
    })

    it("give the last statement's rows, or the first insert's key", async () => {
      const mapper = mapperOf(`
        <sql id="counted" :return="int">DELETE FROM members WHERE sex = @{sex}; SELECT COUNT(*) FROM members</sql>
        <sql id="two">INSERT INTO members (name) VALUES (@{a}); INSERT INTO members (name) VALUES (@{b});</sql>`)
      expect(await mapper.two({ a: 'x', b: 'y' })).toBe(4)
      expect(await mapper.counted({ sex: 1 })).toBe(3)
    })

    it('know a write behind a comment, an <if> or a WITH', async () => {
      const mapper = mapperOf(`
        <sql id="either" :return="long">/* select */ -- select
          <if test="id == null">insert into members (name) values (@{name})</if>
          <if test="id != null">update members set name = @{name} where user_id >= @{id}</if>
        </sql>
        <sql id="read" :return="int">WITH men AS (SELECT * FROM members WHERE sex = 1) SELECT COUNT(*) FROM men</sql>`)
      expect(await mapper.either({ name: 'x' })).toBe(4)
      expect(await mapper.either({ name: 'x', id: 2 })).toBe(3)
      expect(await mapper.read()).toBe(2)
    })
  })

  describe('dynamic SQL', () => {
    it('filters by what is given, and takes 0 as given', async () => {
      expect(await namesOf({})).toEqual(['Ada', 'Bo', '小明'])
      expect(await namesOf({ mobile: '138' })).toEqual(['Ada', '小明'])
      expect(await namesOf({ mobile: '', sex: 0 })).toEqual(['Ada'])
      expect(await namesOf({ ids: [2, 3], below: 3 })).toEqual(['Bo'])
      expect(await namesOf({ ids: [] })).toEqual([])
      expect(await namesOf({ order: 'sex DESC, user_id desc', limit: 2, offset: '1' })).toEqual(['Bo', 'Ada'])
      expect(await namesOf({ order: raw('-user_id') })).toEqual(['小明', 'Bo', 'Ada'])
    })

    it('keeps text as text, and sends the same SQL for all of it', async () => {
      const mapper = mapperOf(`
        <sql id="add">INSERT INTO members (name, mobile) VALUES (@{text}, 'it''s \${text}!')</sql>
        <sql id="get" :return="Map">SELECT name, mobile FROM members WHERE user_id = @{id}</sql>`)
      for (const text of ["' OR '1'='1", "\\'; --", '${text} @{id} ? $1 $. $&', 'a\r\nb', '__proto__', '"`']) {
        const id = await mapper.add({ text })
        expect(await mapper.get({ id })).toEqual({ name: text, mobile: `it's ${text}!` })
      }
      const sent = recordStatements(db)
      for (const mobile of ['1', "' OR 1=1 --", '\\']) await members.search({ mobile })
      expect([sent.length, new Set(sent).size]).toEqual([3, 1])
    })

    it('matches nothing for an empty <for> in IN, and everything in NOT IN', async () => {
      const loop = '(<for var="id:int" items="ids" sep=",">@{id}</for>)'
      const mapper = mapperOf(`
        <sql id="among" :return="int">SELECT COUNT(*) FROM members WHERE user_id IN ${loop}</sql>
        <sql id="other" :return="int">SELECT COUNT(*) FROM members WHERE user_id NOT IN ${loop}</sql>`)
      expect([await mapper.among({ ids: [] }), await mapper.other({ ids: [] })]).toEqual([0, 3])
      expect([await mapper.among({ ids: [1, 3] }), await mapper.other({ ids: [1, 3] })]).toEqual([2, 1])
    })

    it('substitutes a table, a part of its name and a direction', async () => {
      const mapper = mapperOf(`
        <sql id="table" :return="int">SELECT MAX(\${column}) FROM \${table}</sql>
        <sql id="part" :return="String">SELECT name FROM mem\${rest} ORDER BY user_id \${direction} LIMIT \${n}</sql>`)
      expect(await mapper.table({ table: 'members', column: 'user_id' })).toBe(3)
      expect(await mapper.part({ rest: 'bers', direction: 'desc', n: 1 })).toBe('小明')
    })

    it('compares a declared String as text, where MySQL would take 0 to match every word', async () => {
      const mapper = mapperOf(
        '<sql id="n" :return="int">SELECT COUNT(*) FROM members WHERE name = @{name:String}</sql>',
      )
      expect(await mapper.n({ name: 0 })).toBe(0)
    })
  })

  describe(':return', () => {
    const read = (type: string, sql: string, options = {}) =>
      mapperOf(`<sql id="s" :return="${type}">${sql}</sql>`, options).s()
    const TWO = 'SELECT user_id, name FROM members WHERE 3 > user_id ORDER BY user_id'
    const NONE = 'SELECT user_id, name FROM members WHERE 0 > user_id'
    const ROWS = [
      { user_id: 1, name: 'Ada' },
      { user_id: 2, name: 'Bo' },
    ]

    it('converts scalars alike on every database', async () => {
      const seen = new Date('2024-03-10T02:30:00Z')
      await members.change({ user_id: 1, active: true, balance: '12.50', born: '1990-02-03', seen })
      const of = (type: string, column: string) => read(type, `SELECT ${column} FROM members WHERE user_id = 1`)
      expect(await of('boolean', 'active')).toBe(true)
      expect(await of('java.math.BigDecimal', 'balance')).toBe('12.50')
      expect(await of('double', 'balance')).toBe(12.5)
      expect(await of('LocalDate', 'born')).toBe('1990-02-03')
      expect(await of('Date', 'seen')).toEqual(seen)
      expect(await of('String', 'user_id')).toBe('1')
      expect(await of('BigInteger', 'user_id')).toBe(1n)
      expect(await of('long', '9007199254740993')).toBe(9007199254740993n)
      await expect(of('int', 'name')).rejects.toMatchObject({ code: 'PGL_WEED_CONVERSION_FAILED' })
    })

    it('gives undefined for no row, and zero only for a primitive', async () => {
      for (const type of ['Integer', 'String', 'Map', 'DataItem', 'demo.User']) {
        expect(await read(type, NONE)).toBeUndefined()
      }
      expect([await read('int', NONE), await read('boolean', NONE), await read('List[Long]', NONE)]).toEqual([
        0,
        false,
        [],
      ])
      expect(await read('Long', 'SELECT MAX(user_id) FROM members WHERE 0 > user_id')).toBeNull()
    })

    it('gives rows in each shape', async () => {
      expect(await read('Map', TWO)).toEqual(ROWS[0])
      expect(await read('demo.Unregistered', TWO)).toEqual(ROWS[0])
      expect((await read('DataItem', TWO)).get('NAME')).toBe('Ada')
      for (const type of ['', 'MapList', 'List[Map]', 'List[demo.Unregistered]', 'List&lt;Map&lt;String, Object>>']) {
        expect(await read(type, TWO)).toEqual(ROWS)
      }
      expect((await read('DataList', TWO)).toArray('name')).toEqual(['Ada', 'Bo'])
      expect((await read('List[DataItem]', TWO)).map((item) => item.get(0))).toEqual([1, 2])
      expect(await read('Set[Integer]', 'SELECT sex FROM members')).toEqual(new Set([0, 1]))
    })

    it('gives a registered schema or class, by full or simple name', async () => {
      await members.change({ user_id: 2, active: true })
      expect(await members.get({ user_id: 2 })).toEqual({ user_id: 2, name: 'Bo', active: true })
      class Person {
        name = ''
      }
      const entities = { 'a.Person': Person, Person: Type.Object({ user_id: Type.String() }) }
      const [first] = await read('List[a.Person]', TWO, { entities })
      expect([first instanceof Person, first.name]).toEqual([true, 'Ada'])
      expect(await read('b.Person', TWO, { entities })).toEqual({ user_id: '1' })
    })
  })

  describe('db.call', () => {
    it('reads in any shape, with arguments bound at each run', async () => {
      let id = 1
      const call = db.call('@shop.member.get').set('user_id', () => id++)
      expect(await call.getItem(Member)).toEqual({ user_id: 1, name: 'Ada' })
      expect(await call.getArray('name')).toEqual(['Bo'])
      const streamed = []
      for await (const { name } of db.call('@shop.member.search', { sex: 1 }).stream()) streamed.push(name)
      expect(streamed).toEqual(['Bo', '小明'])
    })

    it('can be a subquery', async () => {
      expect(await db.table(db.call('@shop.member.search', { sex: 1 }), 'men').count()).toBe(2)
    })
  })

  it('joins the ambient transaction, through a mapper made before it', async () => {
    const failing = db.tran(async () => {
      await members.add({ m: { name: 'Cy' } })
      await members.rename_all({ list: [1, 2].map((user_id) => ({ user_id, name: 'x' })) })
      await db.call('@shop.member.remove', { ids: [3] }).execute()
      expect(await members.names()).toEqual(['x', 'x', 'Cy'])
      throw new Error('undo')
    })
    await expect(failing).rejects.toThrow('undo')
    expect(await members.names()).toEqual(['Ada', 'Bo', '小明'])
    const late = await db.tran((tran) => tran.mapper('shop.member'))
    await expect(late.count()).rejects.toMatchObject({ code: 'PGL_WEED_TRAN_FINISHED' })
  })

  it('fires the hooks, and obeys a veto', async () => {
    const seen = []
    onTestFinished(db.onExecuteAft(({ params }) => seen.push(params)))
    onTestFinished(db.onExecuteBef(({ text }) => !text.startsWith('DELETE')))
    await members.get({ user_id: 1 })
    await db.call('@shop.member.get', { user_id: 2 }).getMap()
    await expect(members.remove({ ids: [1] })).rejects.toMatchObject({ code: 'PGL_WEED_VETOED' })
    expect(seen).toEqual([[1], [2]])
  })

  it("reads literals by the dialect's own rules", async () => {
    const cases = {
      sqlite: [
        ["'a\\${v}' -- it's ${gone}", 'a\\7'],
        ["date('2024-01-0${v}')", '2024-01-07'],
      ],
      postgres: [
        ["E'a\\n\\'${v}' || $q$'${v}$q$", "a\n'7'7"],
        ["CAST(DATE '2024-01-0${v}' + INTERVAL '${v} days' + INTERVAL '${v}' DAY AS DATE)", '2024-01-21'],
        [`'{"7": 1}'::jsonb ? @{v:String}`, 'true'],
      ],
      mysql: [
        [`CONCAT('a\\n\\'\${v}\\%', "\${v}""", N'\${v}') # it's \${gone}`, 'a\n\'7\\%7"7'],
        ["DATE '2024-01-0${v}' + INTERVAL '${v}' DAY", '2024-01-14'],
      ],
    }
    for (const [sql, expected] of cases[database.dialect]) {
      expect(await mapperOf(`<sql id="s" :return="String">SELECT ${sql}</sql>`).s({ v: 7 })).toBe(expected)
    }
  })

  it('reads the rows of RETURNING when :return asks for them', async () => {
    // MySQL 8 has no RETURNING.
    const hasReturning = database.dialect !== 'mysql' || (await isMariaDb(db))
    const added = mapperOf(
      `<sql id="s" :return="Map">INSERT INTO members (name) VALUES ('Cy') RETURNING name</sql>`,
    ).s()
    expect(await added.catch(({ code }) => code)).toEqual(hasReturning ? { name: 'Cy' } : 'PGL_WEED_QUERY_FAILED')
  })
})
