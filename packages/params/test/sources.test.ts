import { Type } from '@sinclair/typebox'
import { describe, expect, it } from 'vitest'
import { action, Body, Context, Cookie, Header, Param, Path } from '../src/index.js'
import { createApp, FORM, serve } from './support.js'

const User = Type.Object({ id: Type.Integer(), name: Type.String(), admin: Type.Optional(Type.Boolean()) })

describe('a parameter by name', () => {
  it('comes from the query string, a form, multipart or JSON', async () => {
    const client = await serve({ name: Type.String(), age: Type.Integer() })
    const expected = { name: 'Zoë 李', age: 7 }
    expect(await client.get('/?name=Zo%C3%AB+%E6%9D%8E&age=7')).toEqual(expected)
    expect(await client.form('name=Zo%C3%AB+%E6%9D%8E&age=7')).toEqual(expected)
    expect(
      await client.multipart([
        ['age', '7'],
        ['name', 'Zoë 李'],
      ]),
    ).toEqual(expected)
    expect(await client.json(expected)).toEqual(expected)
  })

  it('is taken from the path, then the body, then the query string', async () => {
    const client = await serve({ a: Type.String(), b: Type.String(), c: Type.String() }, '/:a')
    const expected = { a: 'path', b: 'body', c: 'query' }
    const url = '/path?a=query&b=query&c=query'
    expect(await client.json({ a: 'body', b: 'body' }, url)).toEqual(expected)
    expect(await client.form('a=body&b=body', url)).toEqual(expected)
  })

  it('can have another name on the wire and a default', async () => {
    const client = await serve({ page: Param(Type.Integer(), { name: 'p', default: 1 }) })
    expect(await client.get('/?p=3&page=9')).toEqual({ page: 3 })
    expect(await client.get('/?page=9')).toEqual({ page: 1 })
    expect(await client.get('/?p=x')).toEqual(['p: type'])
  })

  it('is never something that an object inherits', async () => {
    const client = await serve({ toString: Type.Optional(Type.String()), constructor: Type.Optional(Type.String()) })
    expect(Object.values(await client.json({}))).toEqual([undefined, undefined])
    expect(Object.values(await client.json({ constructor: 'Lotus' }))).toEqual([undefined, 'Lotus'])
  })
})

describe('an object argument', () => {
  it('is filled from all parameters, beside scalars', async () => {
    const client = await serve({ user: User, notify: Type.Boolean() }, '/:id')
    const expected = { user: { id: 5, name: 'Ann', admin: false }, notify: true }
    expect(await client.json({ id: 6, name: 'Ann' }, '/5?id=7&admin=no&notify=yes')).toEqual(expected)
    expect(await client.get('/5?name=Ann&admin=0&notify=1')).toEqual(expected)
  })

  it('takes the parameter of its name if there is one', async () => {
    const client = await serve({ user: User })
    const expected = { user: { id: 1, name: 'Ann' } }
    expect(await client.json({ user: expected.user, name: 'other' })).toEqual(expected)
    expect(await client.form('user.id=1&user[name]=Ann&name=other')).toEqual(expected)
    expect(await client.form(`user=${encodeURIComponent(JSON.stringify(expected.user))}`)).toEqual(expected)
  })

  it('keeps a path variable that is there for it alone, however it is sent', async () => {
    const client = await serve({ user: User }, '/:id')
    const expected = { user: { id: 5, name: 'Ann' } }
    expect(await client.get('/5?user.id=9&user.name=Ann')).toEqual(expected)
    expect(await client.json({ user: { id: 9, name: 'Ann' } }, '/5')).toEqual(expected)
    expect(await client.form('user={"id":9,"name":"Ann"}', '/5')).toEqual(expected)

    const team = await serve({ id: Type.Integer(), user: User }, '/:id')
    expect(await team.json({ user: { id: 9, name: 'Ann' } }, '/5')).toEqual({ id: 5, user: { id: 9, name: 'Ann' } })
  })

  it('reports paths as the client wrote them', async () => {
    const client = await serve({ user: User })
    expect(await client.json({ id: 'x' })).toEqual(['id: type', 'name: required'])
    expect(await client.json({ user: { id: 'x' } })).toEqual(['user.id: type', 'user.name: required'])
    expect(await client.json({ user: 5 })).toEqual(['user: type'])
  })

  it('may have a property with its own name', async () => {
    const client = await serve({ user: Type.Object({ user: Type.String(), password: Type.String() }) })
    expect(await client.form('user=ann&password=x')).toEqual({ user: { user: 'ann', password: 'x' } })
  })

  it('stays undefined when it is optional and nothing of it was sent', async () => {
    const Page = Type.Object({ from: Type.Integer(), size: Type.Integer({ default: 20 }) })
    const client = await serve({ page: Type.Optional(Page) })
    expect(await client.get('/?other=1&from=')).toEqual({ page: undefined })
    expect(await client.get('/?from=3')).toEqual({ page: { from: 3, size: 20 } })
    expect(await client.get('/?size=3')).toEqual(['from: required'])
  })

  it('binds only declared properties, at every depth', async () => {
    const client = await serve({ team: Type.Object({ lead: User, members: Type.Array(User) }) })
    const user = { id: 1, name: 'Ann' }
    const sent = { role: 'root', lead: { ...user, role: 'root' }, members: [{ ...user, role: 'root' }] }
    expect(await client.json(sent)).toStrictEqual({ team: { lead: user, members: [user] } })
  })

  it('binds every key of a record, but no prototype key', async () => {
    const client = await serve({ all: Type.Record(Type.String(), Type.Integer()) }, '/:id')
    const { all } = await client.form('a=1&b.c=2&id=8&__proto__=3&constructor=4&prototype=5', '/7?a=9&d=4')
    expect(all).toStrictEqual({ id: 7, a: 1, 'b.c': 2, d: 4 })
    expect(await client.get('/7?all[x]=1&y=2')).toEqual({ all: { x: 1 } })
  })

  it('refuses a body that is not an object', async () => {
    const client = await serve({ user: Type.Partial(User) })
    for (const body of ['[{"id":1}]', '5', '"text"']) expect(await client.json(body)).toEqual(['user: type'])
    expect(await client.send({ headers: { 'content-type': 'text/plain' }, payload: '{"id":1}' })).toEqual([
      'user: type',
    ])
  })
})

describe('a top-level JSON array', () => {
  it('binds to the array argument, while others read the query string', async () => {
    const client = await serve({ page: Type.Object({ size: Type.Integer() }), users: Type.Array(User) })
    const users = [{ id: 1, name: 'Ann' }]
    expect(await client.json([{ id: '1', name: 'Ann', x: 1 }], '/?size=2')).toEqual({ page: { size: 2 }, users })
    expect(await client.json([...users, { id: 2 }], '/?size=2')).toEqual(['users[1].name: required'])
  })
})

describe('Path, Header and Cookie', () => {
  it('read only their own source', async () => {
    const client = await serve(
      {
        id: Path(Type.Integer(), { name: 'n' }),
        token: Header(Type.String(), { name: 'X-Token' }),
        theme: Cookie(Type.String(), { default: 'light' }),
      },
      '/:n',
    )
    const headers = { 'x-token': 'abc', cookie: 'a=1; theme=d%C3%A4rk' }
    expect(await client.get('/4', headers)).toEqual({ id: 4, token: 'abc', theme: 'därk' })
    expect(await client.get('/4?theme=dark', { 'x-token': '' })).toEqual({ id: 4, token: '', theme: 'light' })
    expect(await client.get('/x?X-Token=abc&token=abc')).toEqual(['n: type', 'X-Token: required'])
  })

  it('convert lists and HTTP dates', async () => {
    const client = await serve({
      ids: Header(Type.Array(Type.Integer())),
      since: Type.Optional(Header(Type.Date(), { name: 'If-Modified-Since' })),
    })
    const since = new Date('2031-03-04T05:06:07Z')
    expect(await client.get('/', { ids: '1, 2,3' })).toEqual({ ids: [1, 2, 3] })
    expect(await client.get('/', { ids: '1', 'if-modified-since': since.toUTCString() })).toEqual({ ids: [1], since })
  })
})

describe('Body', () => {
  it('binds the body and nothing else', async () => {
    const client = await serve({ user: Body(User) })
    expect(await client.form('id=1&name=Ann', '/?admin=true')).toEqual({ user: { id: 1, name: 'Ann' } })
    expect(await client.json({ id: 1 }, '/?name=Ann')).toEqual(['name: required'])
    expect(await client.send({})).toEqual(['user: required'])
  })

  it('takes an array or a scalar', async () => {
    const list = await serve({ ids: Body(Type.Array(Type.Integer())) })
    expect(await list.json([1, '2'])).toEqual({ ids: [1, 2] })
    expect(await list.json([1, 'x'])).toEqual(['[1]: type'])
    const count = await serve({ count: Body(Type.Integer()) })
    expect(await count.json('12')).toEqual({ count: 12 })
    expect(await count.send({ headers: { 'content-type': 'text/plain' }, payload: '12\n' })).toEqual({ count: 12 })
  })
})

describe('Context', () => {
  it('has the request, the reply and every raw parameter', async () => {
    const app = await createApp()
    app.post(
      '/:a',
      action({ context: Context() }, ({ context }, request) => {
        context.reply.code(201)
        const values = ['a', 'b', 'c', 'D', 'e', 'toString'].map(context.param)
        return { values, transport: context.transport, same: context.request === request }
      }),
    )
    const headers = { ...FORM, d: '4', cookie: 'e=5' }
    const response = await app.inject({ method: 'POST', url: '/1?a=0&b=0&c=3', headers, payload: 'a=0&b=2' })
    expect(response.statusCode).toBe(201)
    expect(response.json()).toEqual({ values: ['1', '2', '3', '4', '5', null], transport: 'http', same: true })
  })
})
