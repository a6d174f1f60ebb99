import { randomBytes } from 'node:crypto'
import { describe, it } from 'vitest'

const VARIABLES = {
  postgres: 'TEST_POSTGRES_URL',
  mysql: 'TEST_MYSQL_URL',
  redis: 'TEST_REDIS_URL',
  rabbitmq: 'TEST_RABBITMQ_URL',
}

export type Service = keyof typeof VARIABLES

/** Stands in for tests that cannot run: skipped with the reason, or failed in CI, where everything must run. */
export function describeUnavailable(title: string, reason: string) {
  describe(title, () => {
    it(`cannot run: ${reason}`, (context) => {
      if (process.env.CI) throw new Error(`${reason}, and CI may skip nothing`)
      context.skip(reason)
    })
  })
}

/** A suite that needs a real server, and is given its URL. */
export function describeWithService(service: Service, title: string, suite: (url: string) => void) {
  const url = process.env[VARIABLES[service]]
  if (url) describe(title, () => suite(url))
  else describeUnavailable(title, `${VARIABLES[service]} is not set`)
}

/** A name for a database, key prefix or queue that no other test or run shares. */
export function uniqueName() {
  return `pergola_test_${randomBytes(6).toString('hex')}`
}
