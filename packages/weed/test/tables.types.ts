import weed, { createDb, type Db, LocalCache, type Page, QueryProcedure, type Row, raw } from '@pergola/weed'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { expectTypeOf } from 'vitest'

interface User {
  id: number
  name: string
  age: number | null
}
interface Tables {
  user: User
  book: { id: number; user_id: number; title: string }
}

const db = createDb<Tables>({ url: '' })

// Names are checked.
db.table('user').whereEq('name', 'x').andIn('user.id', [1]).orderByDesc('age').set('age', raw('1')).upsert('id, name')
db.table('$.user AS u').innerJoin('book b').onEq('u.id', 'b.user_id').whereLk('title', '%')
// @ts-expect-error no such table
db.table('usr')
// @ts-expect-error no such table
db.table('user').leftJoin('boook b')
// @ts-expect-error no such column
db.table('user').whereEq('nmae', 'x')
// @ts-expect-error the alias hides the table's name
db.table('user u').orderByAsc('user.id')
// @ts-expect-error no such column
db.table('user').set('title', 'x')
// @ts-expect-error no such column
db.table('user').whereMap({ title: 'x' })
// @ts-expect-error no such column
db.table('user').insertList([{ title: 'x' }])
// @ts-expect-error no such column
db.table('user').select('id, nmae')

// Rows are inferred.
expectTypeOf(await db.table('user').getMap()).toEqualTypeOf<User | undefined>()
expectTypeOf(await db.table('user').select('id, name n').getMapList()).toEqualTypeOf<{ id: number; n: string }[]>()
expectTypeOf(await db.table('user').select('*').getArray('age')).toEqualTypeOf<(number | null)[]>()
expectTypeOf(await db.table('user').select('name').getValue()).toEqualTypeOf<string | undefined>()
expectTypeOf(await db.table('user').select('age').getValue(0)).toEqualTypeOf<number>()
expectTypeOf(await db.table('user').select('COUNT(*) n').getMapList()).toEqualTypeOf<Row[]>()
expectTypeOf(await db.table('user').select('id').page(1, 9)).toEqualTypeOf<Page<{ id: number }>>()
const joined = db.table('user u').leftJoin('book b').on('u.id = b.user_id')
expectTypeOf(await joined.select('u.*, b.title AS t').getMapList()).toEqualTypeOf<
  { id: number; name: string; age: number | null; t: string | null }[]
>()
expectTypeOf((await db.table('user').select('id, age + 1 AS next').getMapList())[0].id).toEqualTypeOf<number>()
expectTypeOf(await db.table(db.table('book').select('title t'), 'b').whereEq('b.t', '').getMapList()).toEqualTypeOf<
  { t: string }[]
>()
db.table('user').select('name n').orderByAsc('n')
db.table(raw('anything')).whereEq('at_all', 1).select('x, y')
db.table('user').select(['id', 'name'].join())
const camel = createDb<{ book: { userId: number } }>({ url: '', camelCase: true })
expectTypeOf(await camel.table('book').select('user_id').getMapList()).toEqualTypeOf<{ userId: number }[]>()

// Schemas and classes give the entity.
const Named = Type.Object({ name: Type.String(), age: Type.Optional(Type.Integer()) })
class Person {
  name = ''
}
expectTypeOf(await db.sql('').getItem(Named)).toEqualTypeOf<{ name: string; age?: number } | undefined>()
expectTypeOf(await db.call('').getList(Person)).toEqualTypeOf<Person[]>()
expectTypeOf(await db.mapperBase('user', Person).selectList((query) => query.whereEq('age', 1))).toEqualTypeOf<
  Person[]
>()
expectTypeOf(await db.table('user').insert()).toEqualTypeOf<number>()
expectTypeOf(await db.tran(async (tran) => tran.table('user').getArray('id'))).toEqualTypeOf<number[]>()
for await (const person of db.sql('').stream(Person)) expectTypeOf(person).toEqualTypeOf<Person>()
db.sql('')
  .caching(new LocalCache())
  .getList(Person, (control, people) => control.usingCache(people.length > 0))

// Without a type argument, anything goes.
const loose = createDb({ url: '' })
const anyJoin = loose.table('any a').leftJoin('other o').onEq('a.x', 'o.y').whereEq('z', 1).select('p, q r')
expectTypeOf(await anyJoin.getMapList()).toEqualTypeOf<Row[]>()
expectTypeOf(await anyJoin.getArray<string>('p')).toEqualTypeOf<string[]>()
loose
  .table('any')
  .setEntity(new Person())
  .setMap(new Map())
  .insertList([new Person(), { a: 1 }])

class Find extends QueryProcedure<User> {}
expectTypeOf(await new Find(db, '').getMap()).toEqualTypeOf<User | undefined>()

declare module '@pergola/weed' {
  interface Databases {
    library: Tables
  }
}
const app = Fastify()
app.register(weed, { url: '', name: 'library' })
expectTypeOf(app.dbs.library).toEqualTypeOf<Db<Tables>>()
// @ts-expect-error no such table
app.dbs.library.table('usr')
// @ts-expect-error no such option
app.register(weed, { uri: '' })
