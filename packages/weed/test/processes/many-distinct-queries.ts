import { createDb, LocalCache } from '@pergola/weed'

// Each round brings new SQL, a new name, a new tag and a new result: more than the heap holds, so it must not be kept for good.
const cache = new LocalCache({ defaultSeconds: 3600 })
const db = createDb({ url: 'sqlite::memory:', camelCase: true })
let characters = 0
for (let round = 0; round < 2000; round++) {
  const name = `c${round}`.padEnd(20_000, 'x')
  const query = db.table(db.sql(`SELECT ? AS ${name}`, 'y'.repeat(100_000)), 't').select(name)
  const [[key, value]] = Object.entries(await query.caching(cache).cacheTag(`tag${round}`).getMap())
  characters += key.length + String(value).length
}
await db.close()
process.send(characters, () => process.disconnect())
