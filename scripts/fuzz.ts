// Runs the property tests for longer than `npm test` does, and on new inputs unless FUZZ_SEED is set.
import { randomInt } from 'node:crypto'
import { startVitest } from 'vitest/node'

process.env.FUZZ_SEED ??= String(randomInt(2 ** 31))
process.env.FUZZ_RUNS ??= '10000'
console.log(`To repeat this run: FUZZ_SEED=${process.env.FUZZ_SEED} FUZZ_RUNS=${process.env.FUZZ_RUNS} npm run fuzz`)

const vitest = await startVitest('test', ['.property.test.ts'], {
  config: 'test/vitest.config.ts',
  watch: false,
  testTimeout: 30 * 60_000,
})
await vitest.close()
