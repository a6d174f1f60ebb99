import { raw } from '@pergola/weed'
import { describe, expect, it } from 'vitest'
import { openWith, renderer, thrownBy } from './support.js'

const BAD_ARGUMENT = { code: 'PGL_WEED_BAD_ARGUMENT' }

describe('@{name}', () => {
  it('binds names, paths and indexes', () => {
    const render = renderer('SELECT @{a}, @{ m.user_id : long }, @{list[1]}, @{名字}, @{a}')
    expect(render({ a: null, m: new Map([['user_id', 7]]), list: ['x', 'y'], 名字: '明' })).toEqual({
      text: 'SELECT ?, ?, ?, ?, ?',
      params: [null, 7, 'y', '明', null],
    })
  })

  it("reads Java's getters as properties", () => {
    const render = renderer('<for var="t" items="m.getTags()">@{t}</for> @{m.isActive()} @{m.getTags().size():int}')
    expect(render({ m: { tags: ['a'], active: true } }).params).toEqual(['a', true, 1])
    expect(thrownBy(() => renderer('@{m.delete()}'))).toMatchObject({ code: 'PGL_WEED_BAD_MAPPER' })
  })

  it('expands a list, unless it was declared as something else', () => {
    expect(renderer('IN (@{a}) IN (@{b:Iterable[int]})')({ a: new Set([1, 2]), b: ['3', 4].values() })).toEqual({
      text: 'IN (?, ?) IN (?, ?)',
      params: [1, 2, 3, 4],
    })
    expect(renderer('@{a:Json}, @{b:Json}, @{c}')({ a: [1], b: 'x', c: { d: 1 } }).params).toEqual([
      '[1]',
      '"x"',
      '{"d":1}',
    ])
  })

  it.each([
    ['int', '42', 42],
    ['java.lang.Long', '9007199254740993', 9007199254740993n],
    ['double', '1.5', 1.5],
    ['BigDecimal', '0.10', '0.10'],
    ['BigDecimal', { toJSON: () => '1.25' }, '1.25'],
    ['String', 5, '5'],
    ['boolean', 'false', false],
    ['Date', '2024-01-02T03:04:05Z', new Date('2024-01-02T03:04:05Z')],
    ['Date', '2024-01-02', '2024-01-02'],
    ['LocalDate', new Date('2024-01-02T03:04:05Z'), '2024-01-02'],
    ['byte[]', Buffer.from('a'), Buffer.from('a')],
    ['int', null, null],
  ])('converts to %s: %o', (type, value, bound) => {
    expect(renderer(`@{v:${type}}`)({ v: value }).params).toEqual([bound])
  })

  it.each([
    ['int', 'secret'],
    ['int', 1.5],
    ['int', [1, 2]],
    ['String', { secret: 1 }],
    ['String', ['secret']],
    ['BigDecimal', 'secret'],
    ['Date', 'secret'],
    ['byte[]', 'secret'],
    ['List[int]', 'secret'],
    ['List[int]', [1, undefined]],
    ['Object', Number.NaN],
    ['Object', []],
  ])('refuses as %s: %o', (type, value) => {
    const error = thrownBy(() => renderer(`SELECT @{v:${type}}`)({ v: value }))
    expect(error).toMatchObject({ ...BAD_ARGUMENT, message: expect.stringContaining('t.s needs "v"') })
    expect(error.message).not.toContain('secret')
  })

  it('takes its type from :param, :declare, var and the list', () => {
    const db = openWith(`<sql id="s" :param="a:int, m:Map[String, Object]" :declare="b:String，list:List[long]">
      @{a} @{b} <for var="x" items="list">@{x}</for> <for var="a:String" items="list">@{a}</for></sql>`)
    expect(db.call('@t.s', { a: '1', b: 2, list: ['3'] }).toSql().params).toEqual([1, '2', 3, '3'])
  })

  it.each([
    ['@{id}', {}, 'id'],
    ['@{m.id}', { m: null }, 'm.id'],
    ["'${id}%'", { id: undefined }, 'id'],
    ['${order}', {}, 'order'],
    ['<for var="m" items="list">@{m}</for>', {}, 'list'],
    ['<for var="m" items="list">@{m.id}</for>', { list: [{}] }, 'm.id'],
    ['@{m.constructor.name}', { m: {} }, 'm.constructor.name'],
    ['@{m.__proto__}', { m: {} }, 'm.__proto__'],
  ])('names the statement and what is missing from %s', (body, args, name) => {
    expect(thrownBy(() => renderer(body)(args))).toMatchObject({
      code: 'PGL_WEED_MISSING_ARGUMENT',
      message: `t.s needs the argument "${name}"`,
    })
  })
})

describe('${name}', () => {
  it('makes a whole literal one value', () => {
    const render = renderer(`LIKE '%\${a}''s @{b:int}%' AND 'plain''' = '\${c}'`)
    expect(render({ a: "o'", b: 2, c: null })).toEqual({ text: "LIKE ? AND 'plain''' = ?", params: ["%o''s 2%", null] })
    expect(thrownBy(() => render({ a: ['x'], b: 2, c: '' }))).toMatchObject(BAD_ARGUMENT)
  })

  it.each([
    [5, '5'],
    ['2.5', '2.5'],
    [-3, '(-3)'],
    [10n ** 20n, '100000000000000000000'],
    [[3, '1'], '3, 1'],
    ['name', '"name"'],
    [' u.name  desc ,order', '"u"."name" DESC, "order"'],
    [['a ASC', 'b'], '"a" ASC, "b"'],
    ['desc', 'DESC'],
    [raw('f(?)', 1), 'f(?)'],
  ])('elsewhere takes %o', (v, text) => {
    expect(renderer('BY 1-${v}')({ v }).text).toBe(`BY 1-${text}`)
  })

  it.each([
    ['1; DROP TABLE t'],
    ['1 OR 1'],
    ['a b'],
    ['a,'],
    ['a--'],
    ['f(a)'],
    ["'a'"],
    ['"a"'],
    ['*'],
    [''],
    ['a\0'],
    [null],
    [true],
    [Number.NaN],
    [[]],
    [[['a']]],
    [{ toString: () => 'a' }],
    [new Date()],
    ['a,'.repeat(5000).concat('a')],
  ])('refuses all else (%#)', (v) => {
    expect(thrownBy(() => renderer('ORDER BY ${v}')({ v }))).toMatchObject(BAD_ARGUMENT)
  })

  it('takes no name where a number was declared', () => {
    const render = renderer('id = ${id:long} OR id IN (${ids:List[Long]})')
    expect(render({ id: '1', ids: [2, 3] }).text).toBe('id = 1 OR id IN (2, 3)')
    expect(thrownBy(() => render({ id: 'id', ids: [2] }))).toMatchObject(BAD_ARGUMENT)
    expect(thrownBy(() => render({ id: [1, 2], ids: [2] }))).toMatchObject(BAD_ARGUMENT)
    expect(thrownBy(() => render({ id: 1, ids: ['id'] }))).toMatchObject(BAD_ARGUMENT)
  })

  it('takes one table after FROM, and only word characters inside a name', () => {
    const render = renderer('SELECT ${c} FROM ${t}, log_${m:int}, `x${p}`', { camelCase: true })
    const args = { c: 'userId', t: 'main.myTable', m: '07', p: 'y' }
    expect(render(args).text).toBe('SELECT "user_id" FROM "main"."myTable", log_07, `xy`')
    for (const change of [{ t: 'a, b' }, { m: 'x' }, { m: -1 }, { p: 'a`b' }, { p: 'a b' }, { p: '' }]) {
      expect(thrownBy(() => render({ ...args, ...change }))).toMatchObject(BAD_ARGUMENT)
    }
  })
})

describe('text', () => {
  it('loses comments and spare space, and keeps strings, hints and CDATA', () => {
    const render = renderer(`
      SELECT /*+ hint */ 'a  -- b\n', /* @{x} */ c -- it's \${x y
      FROM $.t <!-- @{y} --> WHERE a &lt; 1 <![CDATA[AND b <> '<&>']]>;`)
    expect(render().text).toBe(`SELECT /*+ hint */ 'a  -- b\n', c FROM t WHERE a < 1 AND b <> '<&>'`)
  })

  it('writes the schema for $.', () => {
    expect(renderer("FROM $.t WHERE p = '$.a'", { schema: 'main' })().text).toBe(`FROM "main".t WHERE p = '$.a'`)
  })
})

describe('<for>', () => {
  it('counts from 0, and separates only the rounds that write something', () => {
    const render = renderer('<for var="m" items="list" sep="OR"><if test="m??">c${m_index} = @{m}</if></for>')
    expect(render({ list: [null, 'a', null, 'b', null] })).toEqual({ text: 'c1 = ? OR c3 = ?', params: ['a', 'b'] })
  })

  it.each([
    ['<for var="m" items="list">(@{m})</for>'],
    ['<for var="m" items="list" sep=",">(@{m})</for>'],
    ['<trim trimEnd=","><for var="m" items="list">(@{m}),</for></trim>'],
    ['<for var="g" items="groups"><if test="g.list??"><for var="m" items="g.list">(@{m})</for></if></for>'],
    ['<if test="no">(0)</if><if test="!no"><for var="m" items="list">(@{m})</for></if>'],
    ['(1), <for var="m" items="rest">(@{m})</for>'],
    ['<for var="m" items="list"><if test="m_index gt 0">,</if>(@{m})</for>'],
  ])('puts one comma between the tuples of %s', (loop) => {
    const args = { list: [1, 2, 3], rest: [2, 3], groups: [{ list: [1, 2] }, {}, { list: [] }, { list: [3] }] }
    expect(renderer(`values ${loop}`)(args).text.replace(/ /g, '')).toMatch(/^values\([?1]\),\(\?\),\(\?\)$/)
  })

  it('adds no comma elsewhere', () => {
    expect(renderer('<for var="m" items="list">(@{m})</for>')({ list: [1, 2] }).text).toBe('(?) (?)')
  })

  it('hides an argument of the same name only inside itself', () => {
    const render = renderer('<for var="m" items="m"><for var="m" items="m">@{m}</for>@{m_index}</for>@{m[0][0]}')
    expect(render({ m: [['a', 'b'], ['c']] }).params).toEqual(['a', 'b', 0, 'c', 1, 'a'])
  })

  it('refuses text as a list, and VALUES with no row', () => {
    const render = renderer('VALUES <for var="m" items="list">(@{m})</for>')
    for (const list of ['ab', null, []]) expect(thrownBy(() => render({ list }))).toMatchObject(BAD_ARGUMENT)
  })

  it('writes a long list', () => {
    const list = Array.from({ length: 30_000 }, (_, index) => index)
    expect(renderer('VALUES <for var="m" items="list">(@{m})</for>')({ list }).params).toEqual(list)
  })
})

describe('<trim>', () => {
  it.each([
    ['prefix="WHERE" trimStart="AND "', 'and\n a AND b', 'x WHERE a AND b'],
    ['prefix="WHERE " trimStart="AND |OR "', 'OR(a)', 'x WHERE (a)'],
    ['trimStart="OR" trimEnd="AND"', 'ORDER BY brand', 'x ORDER BY brand'],
    ['prefix="(" suffix=")" trimEnd=","', "a, ',' , -- last", "x ( a, ',' )"],
    ['trimEnd="||"', 'a ||', 'x a'],
    ['prefix="(@{v}" suffix=")" trimEnd=","', '<if test="no">a</if> , /* none */', 'x'],
    ['prefix="WHERE" suffix="LIMIT 1"', '', 'x'],
  ])('with %s around "%s"', (attributes, content, text) => {
    expect(renderer(`x <trim ${attributes}>${content}</trim>`)({ v: 1 })).toEqual({ text, params: [] })
  })
})

describe('<ref>', () => {
  it("inlines a block, which sees the loop's item and its own declarations", () => {
    const db = openWith(`
      <sql id="s">VALUES <for var="m" items="list"><ref sql="tuple"/></for></sql>
      <sql id="tuple" :declare="n:int">(@{m}, <ref sql="@t.last"/>)</sql>
      <sql id="last">@{n}</sql>`)
    expect(db.call('@t.s', { list: ['a', 'b'], n: '1' }).toSql()).toEqual({
      text: 'VALUES (?, ? ), (?, ? )',
      params: ['a', 1, 'b', 1],
    })
  })
})
