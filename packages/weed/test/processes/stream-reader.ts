import { setImmediate as tick } from 'node:timers/promises'
import { createDb } from '../../src/index.js'

const db = createDb({ url: process.env.DATABASE_URL })
const rows = db.sql(`SELECT '${'x'.repeat(2000)}' AS text FROM numbers a, numbers b WHERE b.n < 100`).stream()
let characters = 0
let mostBuffered = 0
for await (const { text } of rows) {
  characters += (text as string).length
  if (characters % 2_000_000 !== 0) continue
  // Bytes that wait in buffers are outside the heap and its limit.
  mostBuffered = Math.max(mostBuffered, process.memoryUsage().arrayBuffers)
  await tick()
}
await db.close()
process.send({ characters, mostBuffered }, () => process.disconnect())
