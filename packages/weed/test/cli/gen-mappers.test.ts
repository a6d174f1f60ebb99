import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { FIXTURES, folderWith, mapperXml } from '../mappers/support.js'
import { expectToCompile, outputFolder, weed } from './support.js'

const ODD_BLOCKS = `
  <sql id="new" :return="void" :note="ends */ throw 1 /* @deprecated&#10;&#x2028;\${x}">DELETE FROM t</sql>
  <sql id="it's-odd\\" :return="Set[Long]">SELECT @{__proto__:int}, @{名字:String}</sql>
  <sql id="mysql" :return="DataList">SELECT 'it\\'s' # \${gone}</sql>
  <sql id="tagged" :caching="c" :cacheClear="u_\${id:int}" :declare="spare:boolean">UPDATE t SET a = 1</sql>
  <sql id="from_row" :return="DataItem" :caching="c" :cacheTag="u_\${id}">SELECT id FROM t</sql>
  <sql id="nested" :return="Integer">
    SELECT <if test="mode == 1 and filter.kind == 'a'">@{filter.value}</if>
    <for var="g" items="groups"><for var="n:int" items="g.numbers">@{n} @{g_index} <if test="g.note??">1</if></for></for>
    ORDER BY \${order} LIMIT \${limit:int}
  </sql>`

const PROGRAM = `
  import { createDb, type DataItem, type DataList, raw, type Row } from '@pergola/weed'
  import { type Static, Type } from '@sinclair/typebox'
  import type { AUserMapper, BUserMapper, MemberMapper, OddDao } from './mappers.js'

  const Member = Type.Object({ name: Type.String(), mobile: Type.Optional(Type.String()), sex: Type.Integer() })
  class User { id = 0 }
  const entities = { Member, 'model.User': User }
  const db = createDb({ url: 'sqlite::memory:', entities })

  const members = db.mapper<MemberMapper<typeof entities>>('shop.member')
  typeOf(await members.search()).is<Static<typeof Member>[]>(true)
  typeOf(await members.get({ user_id: 1n })).is<Static<typeof Member> | undefined>(true)
  typeOf(await members.add({ m: { name: 'a' } })).is<number | bigint>(true)
  typeOf(await members.change({ user_id: 1, seen: new Date() })).is<number>(true)
  typeOf(await members.remove({ ids: new Set([1]) })).is<boolean>(true)
  typeOf(await members.count()).is<number>(true)
  typeOf(await members.names()).is<(string | null)[]>(true)
  typeOf(await db.mapper<MemberMapper>('shop.member').search()).is<Row[]>(true)
  typeOf(await db.mapper<AUserMapper<typeof entities>>('a.user').get()).is<User | undefined>(true)
  typeOf(await db.mapper<BUserMapper>('b.user').get()).is<Row[]>(true)
  members.search({ mobile: '1', sex: null, ids: [1], order: raw('1'), limit: 5 })
  members.add_all({ list: [{ name: 'a', mobile: '1', sex: 1 }] })
  // @ts-expect-error a wrong type
  members.get({ user_id: '1' })
  // @ts-expect-error a missing argument
  members.get({})
  // @ts-expect-error no arguments
  members.get()
  // @ts-expect-error an unknown argument
  members.search({ mobil: '1' })
  // @ts-expect-error a wrong item
  members.remove({ ids: ['1'] })
  // @ts-expect-error the entity's name is a string
  members.add({ m: { name: 1 } })
  // @ts-expect-error an item lacks a field
  members.add_all({ list: [{ name: 'a' }] })
  // @ts-expect-error an unknown statement
  members.absent()

  const odd = db.mapper<OddDao>('OddDao')
  typeOf(await odd.new()).is<void>(true)
  typeOf(await odd["it's-odd\\\\"]({ ['__proto__']: 1, 名字: null })).is<Set<number | bigint | null>>(true)
  typeOf(await odd.mysql()).is<DataList>(true)
  typeOf(await odd.from_row()).is<DataItem | undefined>(true)
  const base = { groups: [{ numbers: [1] }], order: ['a'], limit: 1 }
  typeOf(await odd.nested(base)).is<number | null | undefined>(true)
  odd.nested({ ...base, mode: 1, filter: { kind: 'a', value: new Date() } })
  odd.tagged({ id: 1, spare: true })
  // @ts-expect-error the tag needs it
  odd.tagged({})
  // @ts-expect-error the test compares it with a number
  odd.nested({ ...base, mode: 'a' })
  // @ts-expect-error a wrong item in the inner loop
  odd.nested({ ...base, groups: [{ numbers: ['1'] }] })
  // @ts-expect-error the index is no argument
  odd.nested({ ...base, g_index: 1 })
`

describe('weed gen --mappers', () => {
  const ONE = mapperXml('<sql id="a" :note="Counts" :return="int">SELECT @{n:int}</sql><sql id="part">a, b</sql>')

  it('writes types that accept right calls and reject wrong ones', { timeout: 300_000 }, async () => {
    const more = folderWith({
      'odd.xml': mapperXml(ODD_BLOCKS, 'OddDao'),
      'a.xml': mapperXml('<sql id="get" :return="model.User">SELECT 1</sql>', 'a.user'),
      'b.xml': mapperXml('<sql id="get">SELECT 1</sql>', 'b.user'),
    })
    const out = outputFolder()
    expect(await weed('gen', '--mappers', FIXTURES, '--mappers', more, '--out', out)).toMatchObject({ status: 0 })
    await expectToCompile(out, PROGRAM, ['7', '5.9'])
  })

  it('writes the same text wherever the files are, with notes and without parts', async () => {
    const out = join(folderWith({}), 'new/folder')
    await weed('gen', '--mappers', folderWith({ 'any/name.xml': ONE }), '--out', out)
    expect(readdirSync(out)).toEqual(['mappers.ts'])
    expect(readFileSync(join(out, 'mappers.ts'), 'utf8')).toBe(`// Generated by weed gen. Do not edit.

/** For \`db.mapper<TMapper>('t')\`. */
export interface TMapper {
  /** Counts */
  a(args: {
    n: number
  }): Promise<number>
}
`)
  })

  it('with --check, fails for missing or stale output, takes CRLF, and writes nothing', async () => {
    const folder = folderWith({ 't.xml': ONE })
    const file = join(folder, 'mappers.ts')
    const gen = (...more: string[]) => weed('gen', '--mappers', folder, '--out', folder, ...more)
    expect(await gen('--check')).toMatchObject({ status: 1, errors: expect.stringContaining('mappers.ts is stale') })
    await gen()
    const checkedOut = readFileSync(file, 'utf8').replaceAll('\n', '\r\n')
    writeFileSync(file, checkedOut)
    expect(await gen('--check')).toMatchObject({ status: 0, errors: '' })
    writeFileSync(join(folder, 't.xml'), ONE.replace('n:int', 'n:String'))
    expect(await gen('--check')).toMatchObject({ status: 1 })
    expect(readFileSync(file, 'utf8')).toBe(checkedOut)
  })

  it("keeps a file that a person wrote, and shows a mistake's place", async () => {
    const folder = folderWith({ 't.xml': ONE, 'mappers.ts': 'mine', 'bad/b.xml.txt': mapperXml('\n <sq/>') })
    const refused = await weed('gen', '--mappers', folder, '--out', folder)
    expect(refused).toMatchObject({ status: 1, errors: expect.stringContaining('was not generated by weed') })
    expect(readFileSync(join(folder, 'mappers.ts'), 'utf8')).toBe('mine')
    const { status, errors } = await weed('gen', '--mappers', join(folder, 'bad/b.xml.txt'), '--out', folder)
    expect([status, errors]).toEqual([1, expect.stringMatching(/^weed: .*b\.xml\.txt:2:2: unknown tag .*MAPPER\]$/)])
  })
})
