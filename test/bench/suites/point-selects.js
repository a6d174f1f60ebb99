import { fileURLToPath } from 'node:url'
import { openDriver, openWeed, POOL_SIZE } from './databases.js'

const COLUMNS = ['id', 'name', 'email', 'age']
const SELECT = 'SELECT id, name, email, age FROM people WHERE id = '

export const ON_YOUR_POOL = 'pergola, your pool'

const selectByTable = (db) => (id) => db.table('people').whereEq('id', id).select('id, name, email, age').getMap()

// Each gives a function from an id to that row, building its query on every call as an application would.
export const pointSelects = {
  pergola: async (_dialect, url) => selectByTable(await openWeed(url)),
  async [ON_YOUR_POOL](dialect, url) {
    const { createDb } = await import('@pergola/weed')
    return selectByTable(createDb({ pool: await openDriver(dialect, url) }))
  },
  async 'pergola xml'(_dialect, url) {
    const db = await openWeed(url, { mappers: fileURLToPath(new URL('../mappers', import.meta.url)) })
    const mapper = db.mapper('bench')
    return (id) => mapper.person({ id })
  },
  async 'prepared driver'(dialect, url) {
    const driver = await openDriver(dialect, url)
    if (dialect === 'postgres')
      return async (id) => (await driver.query({ name: 'one', text: `${SELECT}$1`, values: [id] })).rows[0]
    if (dialect === 'mysql') return async (id) => (await driver.execute(`${SELECT}?`, [id]))[0][0]
    const statement = driver.prepare(`${SELECT}?`)
    return (id) => statement.get(id)
  },
  async kysely(dialect, url) {
    const { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } = await import('kysely')
    const driver = await openDriver(dialect, url)
    const dialects = {
      postgres: () => new PostgresDialect({ pool: driver }),
      mysql: () => new MysqlDialect({ pool: driver.pool }),
      sqlite: () => new SqliteDialect({ database: driver }),
    }
    const db = new Kysely({ dialect: dialects[dialect]() })
    return (id) => db.selectFrom('people').select(COLUMNS).where('id', '=', id).executeTakeFirst()
  },
  async knex(dialect, url) {
    const db = (await import('knex')).default(
      dialect === 'sqlite'
        ? { client: 'better-sqlite3', connection: { filename: url.slice('sqlite:'.length) }, useNullAsDefault: true }
        : { client: dialect === 'postgres' ? 'pg' : 'mysql2', connection: url, pool: { min: 0, max: POOL_SIZE } },
    )
    return (id) => db('people').where({ id }).first(COLUMNS)
  },
  async drizzle(dialect, url) {
    const [driver, core, table, integer] = {
      postgres: ['node-postgres', 'pg-core', 'pgTable', 'integer'],
      mysql: ['mysql2', 'mysql-core', 'mysqlTable', 'int'],
      sqlite: ['better-sqlite3', 'sqlite-core', 'sqliteTable', 'integer'],
    }[dialect]
    const { eq } = await import('drizzle-orm')
    const { [table]: define, [integer]: int, text } = await import(`drizzle-orm/${core}`)
    const people = define('people', {
      id: int('id').primaryKey(),
      name: text('name'),
      email: text('email'),
      age: int('age'),
    })
    const db = (await import(`drizzle-orm/${driver}`)).drizzle(await openDriver(dialect, url))
    return async (id) => (await db.select().from(people).where(eq(people.id, id)))[0]
  },
}
