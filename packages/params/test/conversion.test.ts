import { type TSchema, Type } from '@sinclair/typebox'
import { describe, expect, it } from 'vitest'
import { Param } from '../src/index.js'
import { serve } from './support.js'

const REFUSED = Symbol('refused')

enum Colour {
  Red = 'red',
  Green = 'green',
}
enum Level {
  Low = 1,
  High = 2,
}

/** What the argument `v` becomes, for each text in a query string or each piece of JSON. */
async function readings(schema: TSchema, via: 'text' | 'json', inputs: string[]) {
  const client = await serve({ v: Type.Optional(schema) })
  const results = []
  for (const input of inputs) {
    const result = await (via === 'text'
      ? client.get(`/?v=${encodeURIComponent(input)}`)
      : client.json(`{"v":${input}}`))
    results.push([input, Array.isArray(result) ? REFUSED : typeof result === 'string' ? result : result.v])
  }
  return results
}

type Table = [label: string, schema: TSchema, cases: [string, unknown][]][]
const refused = (...inputs: string[]) => inputs.map((input): [string, unknown] => [input, REFUSED])
const date = (iso: string) => new Date(iso)

// biome-ignore format: one row per type
const TEXT: Table = [
  ['integer', Type.Integer(), [['12', 12], [' -3 ', -3], ['+4', 4], ['007', 7], ['', undefined], [' ', undefined],
    ...refused('1.5', '0x10', '12abc', '1e3', '9007199254740993', 'null', '1,2')]],
  ['number', Type.Number(), [['1.5', 1.5], [' 2e3', 2000], ['.5', 0.5], ['', undefined],
    ...refused('NaN', 'Infinity', '1e999999999', '0x10', '1,5')]],
  ['bigint', Type.BigInt(), [['9007199254740993', 9007199254740993n], [' -1', -1n], ['', undefined], ...refused('1.0', '1n')]],
  ['boolean', Type.Boolean(), [['true', true], ['1', true], ['ON', true], ['Yes', true], ['FALSE', false], ['0', false],
    ['off', false], ['no', false], ['', undefined], ...refused('2', 'y', 'nope')]],
  ['string', Type.String(), [['', ''], [' a,b ', ' a,b '], ['12', '12'], ['null', 'null']]],
  ['string enum', Type.Enum(Colour), [['red', 'red'], ['', undefined], ...refused('Red', 'blue')]],
  ['number enum', Type.Enum(Level), [['2', 2], [' 1', 1], ...refused('3', 'Low')]],
  ['literal union', Type.Union([Type.Literal('all'), Type.Literal(5), Type.Literal(true)]),
    [['all', 'all'], ['5', 5], ['on', true], ...refused('6')]],
  ['union', Type.Union([Type.Integer(), Type.Boolean(), Type.Literal('all')]),
    [['1', 1], ['yes', true], ['all', 'all'], ['', undefined], ...refused('1.5')]],
  ['one or many', Type.Union([Type.Integer(), Type.Array(Type.Integer())]), [['1', 1], ['1,2', [1, 2]], ...refused('x')]],
  ['nullable', Type.Union([Type.Integer(), Type.Null()]), [['1', 1], ['', undefined], ...refused('x')]],
  ['date', Type.Date(), [['2031-03-04', date('2031-03-04T00:00Z')], ['2031-03-04T05:06:07', date('2031-03-04T05:06:07Z')],
    ['2031-03-04T05:06:07.5+08:00', date('2031-03-03T21:06:07.500Z')], ['2031-03-04 05:06:07', date('2031-03-04T05:06:07Z')],
    ['2031/03/04', date('2031-03-04T00:00Z')], ['1900000000000', new Date(1.9e12)], ['', undefined],
    ...refused('2031-02-30', '03/04/2031', '20310304', '2031-03-04 25:00:00', 'tomorrow', 'Mon, 31 Feb 2031 05:06:07 GMT')]],
  ['array', Type.Array(Type.Integer()), [['1', [1]], ['1, 2,3', [1, 2, 3]], ['1,,2,', [1, 2]], ['', undefined], ...refused('1,x')]],
  ['tuple', Type.Tuple([Type.Number(), Type.Boolean()]), [['1.5,on', [1.5, true]], ...refused('1.5', ',on', '1,on,2')]],
]

// biome-ignore format: one row per type
const JSON_VALUES: Table = [
  ['integer', Type.Integer(), [['12', 12], ['"12"', 12], ['12.0', 12], ['""', undefined],
    ...refused('null', '1.5', 'true', '[1]', '{}', '9007199254740993', '1e999')]],
  ['number', Type.Number(), [['"49.90"', 49.9], ...refused('null', 'false', '1e999')]],
  ['string', Type.String(), [['12', '12'], ['true', 'true'], ['""', ''], ...refused('null', '["a"]', '{}', '9007199254740993')]],
  ['boolean', Type.Boolean(), [['"true"', true], ['0', false], ...refused('null', '2')]],
  ['bigint', Type.BigInt(), [['12', 12n], ['-9007199254740993', -9007199254740993n], ['"12"', 12n], ...refused('null', '1.5', '1e30')]],
  ['date', Type.Date(), [['1900000000000', new Date(1.9e12)], ['"2031-03-04"', date('2031-03-04')], ...refused('null', 'true', '{}')]],
  ['nullable', Type.Union([Type.Integer(), Type.Null()]), [['null', null], ['"3"', 3]]],
  ['union', Type.Union([Type.Integer(), Type.String()]), [['"3"', '3'], ['3', 3]]],
  ['array', Type.Array(Type.String()), [['["a,b", 1]', ['a,b', '1']], ['[]', []], ...refused('"a,b"', '[null]', 'null')]],
  ['arrays', Type.Union([Type.Array(Type.Integer()), Type.Array(Type.String())]), [['["1"]', ['1']], ['[1]', [1]]]],
  ['unknown', Type.Unknown(), [['{"a":[1,"2",null]}', { a: [1, '2', null] }]]],
]

describe.each([
  ['text', TEXT],
  ['json', JSON_VALUES],
] as const)('%s', (via, table) => {
  it.each(table)('converts to %s', async (_label, schema, cases) => {
    const inputs = cases.map(([input]) => input)
    expect(await readings(schema, via, inputs)).toEqual(cases)
  })
})

describe('repeated keys', () => {
  it('make an array, whose items are not split again', async () => {
    const client = await serve({ tags: Type.Array(Type.String()) })
    expect(await client.get('/?tags=a,b&tags=c')).toEqual({ tags: ['a,b', 'c'] })
  })

  it('are refused for a scalar unless they agree', async () => {
    const client = await serve({ id: Type.Integer() })
    expect(await client.get('/?id=1&id=1')).toEqual({ id: 1 })
    expect(await client.get('/?id=1&id=2')).toEqual(['id: type'])
  })
})

describe('an absent value', () => {
  it('is required, undefined or the default, and never 0 or false', async () => {
    const client = await serve({
      a: Type.Optional(Type.Integer()),
      b: Type.Optional(Type.Boolean()),
      c: Type.Integer({ default: 3 }),
      d: Param(Type.Boolean(), { default: true }),
      e: Type.Number(),
    })
    expect(await client.form('a=&b=&c=&d=&e=0')).toStrictEqual({ a: undefined, b: undefined, c: 3, d: true, e: 0 })
    expect(await client.form('e=')).toEqual(['e: required'])
  })

  it('gets a fresh copy of the default each time', async () => {
    const client = await serve({
      tags: Param(Type.Array(Type.String()), { default: ['new'] }),
      since: Param(Type.Date(), { default: new Date(0) }),
    })
    const first = await client.get('/')
    first.tags.push('changed')
    first.since.setTime(5)
    expect(await client.get('/')).toEqual({ tags: ['new'], since: new Date(0) })
  })
})

describe('a long JSON integer beside a bigint', () => {
  it('stays exact, and leaves strings and fractions alone', async () => {
    const client = await serve({ id: Type.BigInt(), note: Type.String(), ratio: Type.Number() })
    const body = '{"note":"\\" 12345678901234567890","id":12345678901234567890,"ratio":0.12345678901234567890}'
    expect(await client.json(body)).toEqual({
      id: 12345678901234567890n,
      note: '" 12345678901234567890',
      ratio: Number('0.12345678901234567890'),
    })
  })
})

describe('composed schemas', () => {
  const Cat = Type.Object({ kind: Type.Literal('cat'), lives: Type.Integer() })
  const Dog = Type.Object({ kind: Type.Literal('dog'), good: Type.Boolean() })

  it('bind a union by its matching member', async () => {
    const client = await serve({ pet: Type.Union([Cat, Dog]) })
    expect(await client.form('kind=dog&good=on&lives=9')).toEqual({ pet: { kind: 'dog', good: true } })
    expect(await client.json({ pet: { kind: 'cat', lives: '9', good: true } })).toEqual({
      pet: { kind: 'cat', lives: 9 },
    })
    expect(await client.json({ kind: 'cat', lives: 'x' })).toEqual(['lives: type'])
    expect(await client.json({ pet: { kind: 'fox' } })).toEqual(['pet: anyOf'])
  })

  it('bind an intersection', async () => {
    const client = await serve({ pet: Type.Intersect([Type.Object({ id: Type.Integer() }), Type.Union([Cat, Dog])]) })
    expect(await client.form('id=1&kind=cat&lives=9&x=1')).toEqual({ pet: { id: 1, kind: 'cat', lives: 9 } })
  })

  it('bind recursive schemas and modules', async () => {
    const Tree = Type.Recursive((This) => Type.Object({ n: Type.Integer(), kids: Type.Optional(Type.Array(This)) }))
    const List = Type.Module({ List: Type.Object({ n: Type.Integer(), next: Type.Optional(Type.Ref('List')) }) })
    const client = await serve({ tree: Tree, list: List.Import('List') })
    expect(await client.form('tree.n=1&tree.kids[0].n=2&list.n=3&list.next.n=4')).toEqual({
      tree: { n: 1, kids: [{ n: 2 }] },
      list: { n: 3, next: { n: 4 } },
    })
    expect(await client.form('tree.n=1&tree.kids[0].n=x&list.n=3')).toEqual(['tree.kids[0].n: type'])
  })

  it('answer for a deep recursive union whose members overlap', async () => {
    const Node = Type.Recursive((This) =>
      Type.Union(['a', 'b', 'c'].map((key) => Type.Object({ [key]: Type.Integer(), next: Type.Optional(This) }))),
    )
    const client = await serve({ node: Node })
    let node: object = { c: 'x' }
    for (let level = 0; level < 60; level++) node = { c: 1, next: node }
    expect(await client.json({ node })).toEqual(['node: anyOf'])
  })
})
