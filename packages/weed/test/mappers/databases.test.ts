import weed from '@pergola/weed'
import Fastify from 'fastify'
import { describe, expect, it, onTestFinished } from 'vitest'
import { describeWithDatabase } from '../../../../test/support/databases.js'
import { folderWith, open } from './support.js'

const SQLITE = 'sqlite::memory:'
const mappers = () =>
  folderWith({
    't.xml': `<mapper namespace="t" :db="reports">
      <sql id="add">INSERT INTO notes (id) VALUES (@{id})</sql>
      <sql id="version" :return="String">SELECT version()</sql>
      <sql id="here" :db="default" :return="String">SELECT sqlite_version()</sql>
    </mapper>`,
  })

function newApp() {
  const app = Fastify()
  onTestFinished(() => app.close())
  return app
}

describeWithDatabase('postgres', ':db', (database) => {
  it("runs in the named database's dialect and transaction", async () => {
    const reports = open({ url: database.url })
    const mapper = open({ mappers: mappers(), databases: { reports } }).mapper('t')
    await reports.exec('CREATE TABLE notes (id INT PRIMARY KEY)')
    expect(await mapper.add({ id: 1 })).toBe(1)
    await expect(reports.tran(() => mapper.add({ id: 2 }).then(() => mapper.add({ id: 1 })))).rejects.toThrow()
    expect(await reports.table('notes').count()).toBe(1)
    expect(await mapper.here()).toMatch(/^3\./)
  })

  it('finds a database that Fastify registers later', async () => {
    const app = newApp()
    await app.register(weed, { url: SQLITE, mappers: mappers() })
    const mapper = app.db.mapper('t')
    await app.register(weed, { url: database.url, name: 'reports' })
    app.get('/', () => mapper.version())
    expect((await app.inject('/')).body).toMatch(/^PostgreSQL/)
  })
})

describe('an unknown :db', () => {
  const failure = { code: 'PGL_WEED_BAD_MAPPER', line: 1, column: 28, message: expect.stringContaining('"reports"') }

  it('fails the boot of Fastify', async () => {
    await expect(newApp().register(weed, { url: SQLITE, mappers: mappers() }).ready()).rejects.toMatchObject(failure)
  })

  it('fails db.ready() and the call', async () => {
    const db = open({ mappers: mappers() })
    await expect(db.ready()).rejects.toMatchObject(failure)
    await expect(db.mapper('t').version()).rejects.toMatchObject(failure)
  })
})
