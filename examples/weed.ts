import { createDb } from '@pergola/weed'

interface Tables {
  account: { id: number; owner: string; balance: number }
}

const db = createDb<Tables>({ url: 'sqlite::memory:' })
await db.exec('CREATE TABLE account (id INTEGER PRIMARY KEY, owner TEXT, balance INTEGER CHECK (balance >= 0))')

const savings = await db.table('account').set('owner', 'savings').set('balance', 100).insert()
const holiday = await db.table('account').set('owner', 'holiday').set('balance', 0).insert()

function transfer(amount: number): Promise<void> {
  return db.tran(async () => {
    await db.table('account').setInc('balance', amount).whereEq('id', holiday).update()
    await db.table('account').setInc('balance', -amount).whereEq('id', savings).update()
  })
}

await transfer(30)
await transfer(500).catch(() => console.log('rolled back'))

console.log(JSON.stringify(await db.table('account').orderByAsc('id').select('owner, balance').getMapList()))
await db.close()
