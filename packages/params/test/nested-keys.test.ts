import { Type } from '@sinclair/typebox'
import { describe, expect, it } from 'vitest'
import { serve } from './support.js'

const Item = Type.Object({ sku: Type.String(), qty: Type.Optional(Type.Integer()) })
const Order = Type.Partial(
  Type.Object({
    buyer: Type.Object({ name: Type.String() }),
    ip: Type.Array(Type.String()),
    items: Type.Array(Item),
    labels: Type.Record(Type.String(), Type.String()),
    extra: Type.Unknown(),
    'a.b': Type.Integer(),
  }),
)

describe('nested keys', () => {
  it.each([
    ['buyer.name=Ann', { buyer: { name: 'Ann' } }],
    ['buyer[name]=Ann', { buyer: { name: 'Ann' } }],
    ['buyer%5Bname%5D=Ann', { buyer: { name: 'Ann' } }],
    ['ip[1]=b&ip[0]=a,c', { ip: ['a,c', 'b'] }],
    ['ip[]=a&ip[]=b', { ip: ['a', 'b'] }],
    ['ip[]=a', { ip: ['a'] }],
    ['ip[10]=b&ip[2]=a&ip[]=c', { ip: ['a', 'b', 'c'] }],
    ['items[0].sku=a&items[0][qty]=2&items[1].sku=b', { items: [{ sku: 'a', qty: 2 }, { sku: 'b' }] }],
    ['items[].sku=a&items[].qty=1&items[].sku=b', { items: [{ sku: 'a', qty: 1 }, { sku: 'b' }] }],
    ['items=[{"sku":"a","qty":1}]', { items: [{ sku: 'a', qty: 1 }] }],
    ["labels[x.y]=1&labels.p.q=2&labels[0]=3&labels['k']=4", { labels: { 'x.y': '1', 'p.q': '2', 0: '3', k: '4' } }],
    ['extra[a][]=1&extra[a][]=2&extra.b.c=3', { extra: { a: ['1', '2'], b: { c: '3' } } }],
    ['a.b=4', { 'a.b': 4 }],
    ['buyer[role]=x&buyer.name[$ne]=x&ip[x]=1&ip[=1&other[99999]=1', {}],
  ])('bind %s', async (pairs, order) => {
    const client = await serve({ order: Order })
    expect(await client.get(`/?${pairs}`)).toStrictEqual({ order })
    expect(await client.form(pairs)).toStrictEqual({ order })
    expect(await client.multipart([...new URLSearchParams(pairs)])).toStrictEqual({ order })
  })

  it('name the place of a violation', async () => {
    const client = await serve({ order: Order })
    expect(await client.form('items[0].sku=a&items[1].qty=x')).toEqual(['items[1].sku: required', 'items[1].qty: type'])
  })

  it('refuse a name that is both a value and a parent', async () => {
    const client = await serve({ order: Order })
    expect(await client.form('buyer=x&buyer.name=Ann')).toBe('400 PGL_PARAMS_CONFLICTING_KEYS')
  })

  it('never reach a prototype', async () => {
    const client = await serve({ order: Order })
    const keys = ['__proto__[x]', 'extra.__proto__.x', 'extra[constructor][prototype][x]', 'labels[__proto__]']
    expect(await client.form(keys.map((key) => `${key}=1`).join('&'))).toStrictEqual({ order: {} })
    expect(await client.json('{"extra":{"__proto__":{"x":1}}}')).toBe('400 PGL_PARAMS_PROTOTYPE_KEY')
    expect(await client.json('{"extra":{"__pr\\u006fto__":{"x":1}}}')).toBe('400 PGL_PARAMS_PROTOTYPE_KEY')
    expect('x' in {}).toBe(false)
  })
})

describe('limits', () => {
  const deepJson = (levels: number) => `{"extra":${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}}`

  it('refuse hostile input by default', async () => {
    const client = await serve({ order: Order })
    expect(await client.get('/?ip[999999999]=1')).toBe('400 PGL_PARAMS_INDEX_TOO_LARGE')
    expect(await client.json(deepJson(100_000))).toBe('400 PGL_PARAMS_TOO_DEEP')
    expect(await client.form(`extra${'[a]'.repeat(100_000)}=1`)).toBe('400 PGL_PARAMS_TOO_DEEP')
    expect(await client.form('a=1&'.repeat(100_000))).toBe('413 PGL_PARAMS_TOO_MANY')
    expect(await client.form(`a=${'x'.repeat(1024 * 1024)}`)).toBe('413 FST_ERR_CTP_BODY_TOO_LARGE')
  })

  it('hold exactly at the configured values', async () => {
    const client = await serve({ order: Order }, '/', { limits: { arrayIndex: 5, depth: 3, parameters: 2 } })
    expect(await client.form('ip[5]=a&extra.a.b=1')).toEqual({ order: { ip: ['a'], extra: { a: { b: '1' } } } })
    expect(await client.json(deepJson(3))).toEqual({ order: { extra: [[]] } })
    expect(await client.form('ip[6]=a')).toBe('400 PGL_PARAMS_INDEX_TOO_LARGE')
    expect(await client.form('extra.a.b.c=1')).toBe('400 PGL_PARAMS_TOO_DEEP')
    expect(await client.json(deepJson(4))).toBe('400 PGL_PARAMS_TOO_DEEP')
    expect(await client.form('a=1&b=2&c=3')).toBe('413 PGL_PARAMS_TOO_MANY')
    expect(await client.get('/?a.a=1&b=2&c=3')).toBe('413 PGL_PARAMS_TOO_MANY')
  })

  it('report no more than 100 violations', async () => {
    const client = await serve({ ids: Type.Array(Type.Integer()) })
    expect(await client.json(Array(50_000).fill('x'))).toHaveLength(100)
  })
})
