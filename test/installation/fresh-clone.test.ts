import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { walkFirstPath } from '../shop/first-path.js'
import { startShop } from '../support/shop.js'
import { copyCheckout, folderOutside, SLOW, USER_ENV } from './outside.js'

const clone = join(folderOutside(), 'pergola')

it('npm start installs, builds and serves the shop in a fresh clone', { timeout: SLOW }, async () => {
  copyCheckout(clone)
  const env = { ...USER_ENV, HOST: '', PORT: '0', DATABASE_URL: '', REDIS_URL: '' }
  await walkFirstPath(async () => {
    const shop = await startShop(env, { command: ['npm', 'start'], cwd: clone })
    expect(shop.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/)
    return shop
  })
  expect(existsSync(join(clone, 'examples/shop/data/shop.db'))).toBe(true)
})
