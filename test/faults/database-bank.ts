import type { Db } from '@pergola/weed'
import { expect } from 'vitest'

const ACCOUNTS = 100
const OPENING_BALANCE = 1000

export const quiet = { info() {}, warn() {} }

export async function openAccounts(db: Db) {
  if (db.dialect === 'sqlite') await db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF')
  await db.exec(`DROP TABLE IF EXISTS account; DROP TABLE IF EXISTS journal;
    CREATE TABLE account (id INT PRIMARY KEY, balance INT NOT NULL); CREATE TABLE journal (id INT PRIMARY KEY)`)
  await db.table('account').insertList(Array.from({ length: ACCOUNTS }, (_, id) => ({ id, balance: OPENING_BALANCE })))
}

/** The two changes of transfer `id`, lowest account first so that transfers cannot deadlock. */
function legsOf(id: number) {
  const from = (id * 7) % ACCOUNTS
  const to = (from + 1 + (id % 13)) % ACCOUNTS
  const amount = 1 + (id % 9)
  return [
    { account: from, amount: -amount },
    { account: to, amount },
  ].sort((a, b) => a.account - b.account)
}

/** `midway` runs when only one of the two accounts has changed. */
export function transfer(db: Db, id: number, midway: () => unknown) {
  const [first, second] = legsOf(id)
  const apply = ({ account, amount }) => db.table('account').setInc('balance', amount).whereEq('id', account).update()
  return db.tran(async () => {
    await db.table('journal').insert({ id })
    await apply(first)
    await midway()
    await apply(second)
  })
}

/** Checks that each balance is what the journal makes it, which also keeps the total. Gives the journal. */
export async function audit(db: Db) {
  const journal = await db.table('journal').orderBy('id').getArray<number>('id')
  const balances = Array(ACCOUNTS).fill(OPENING_BALANCE)
  for (const { account, amount } of journal.flatMap(legsOf)) balances[account] += amount
  expect(await db.table('account').orderBy('id').getArray('balance')).toEqual(balances)
  return journal
}

/** Holds that many transactions open at once, which it cannot if a connection has leaked. */
export async function expectWholePool(db: Db, poolSize: number) {
  const size = db.dialect === 'sqlite' ? 1 : poolSize
  let open = 0
  const hold = () => {
    open++
    return expect.poll(() => open).toBe(size)
  }
  await Promise.all(Array.from({ length: size }, () => db.tran(async () => await hold())))
}
