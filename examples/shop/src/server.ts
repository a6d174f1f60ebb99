import { mkdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { buildShop } from './app.js'
import { closeOnSignals } from './shutdown.js'

function defaultDatabaseUrl(): string {
  const folder = new URL('../data/', import.meta.url)
  mkdirSync(folder, { recursive: true })
  return `sqlite:${fileURLToPath(new URL('shop.db', folder))}`
}

const { env } = process
const app = await buildShop({
  databaseUrl: env.DATABASE_URL || defaultDatabaseUrl(),
  redisUrl: env.REDIS_URL || undefined,
  redisPrefix: env.REDIS_PREFIX || undefined,
})

closeOnSignals(app)

const address = await app.listen({ host: env.HOST || '127.0.0.1', port: Number(env.PORT || 3000) })
console.log(`The shop is at ${address} and its API at ${address}/docs`)
