import { createDb, LocalCache, RedisCache, SecondCache } from '../../src/index.js'

// Another process of the same application, which does what each message says.
const redis = new RedisCache({ url: process.env.REDIS_URL, prefix: process.env.PREFIX, timeout: 30_000 })
const cache = process.env.LEVELS === '2' ? new SecondCache(new LocalCache(), redis, { localSeconds: 600 }) : redis
const db = createDb({ url: process.env.DATABASE_URL, logger: { info() {}, warn() {} } })
let queries = 0
db.onExecuteStm(() => queries++)

process.on('message', async (command) => {
  if (command === 'clear') await cache.clear('users')
  const names =
    command === 'read' &&
    (await db.table('user').orderBy('id').caching(cache).usingCache(600).cacheTag('users').getArray('name'))
  process.send({ names, queries })
})
process.send('ready')
