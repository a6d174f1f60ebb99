import { createDb } from '@pergola/weed'
import { expect, it, onTestFinished } from 'vitest'
import { describeEachDatabase } from '../support/databases.js'
import { audit, expectWholePool, openAccounts, quiet, transfer } from './database-bank.js'

const TRANSFERS = 10_000
const PATIENCE = 600_000

const END_OWN_TRANSACTION = {
  sqlite: 'INSERT OR ROLLBACK INTO account VALUES (0, 0)',
  postgres: 'SELECT pg_terminate_backend(pg_backend_pid())',
  mysql: 'KILL CONNECTION_ID()',
}

describeEachDatabase('10,000 concurrent transfers', (database) => {
  it('keep the total, and commit exactly those that resolved', { timeout: PATIENCE }, async () => {
    const db = createDb({ url: database.url, poolSize: 8, acquireTimeout: PATIENCE, logger: quiet })
    onTestFinished(() => db.close())
    await openAccounts(db)
    const duplicate = (id: number) => db.table('journal').insert({ id })
    const ignore = () => {}

    // What goes wrong between the two legs, and how the transfer must end.
    function fateOf(id: number): [midway: () => unknown, outcome: string] {
      if (id % 250 === 0) return [() => db.exec(END_OWN_TRANSACTION[db.dialect]).catch(ignore), 'PGL_WEED_TRAN_ABORTED']
      if (id % 11 === 0) return [() => Promise.reject({ code: 'thrown' }), 'thrown']
      if (id % 13 === 0) return [() => duplicate(id), 'PGL_WEED_UNIQUE_VIOLATION']
      if (id % 17 === 0) {
        const undone = () =>
          db
            .table('journal')
            .insert({ id: -id })
            .then(() => Promise.reject(new Error()))
        return [() => db.tran(undone).catch(ignore), 'committed']
      }
      return [ignore, 'committed']
    }

    const ids = Array.from({ length: TRANSFERS }, (_, index) => index + 1)
    const outcomes = await Promise.all(
      ids.map((id) =>
        transfer(db, id, fateOf(id)[0]).then(
          () => 'committed',
          (error) => error.code,
        ),
      ),
    )
    expect(outcomes).toEqual(ids.map((id) => fateOf(id)[1]))
    expect(await audit(db)).toEqual(ids.filter((id) => fateOf(id)[1] === 'committed'))
    await expectWholePool(db, 8)
  })
})
