import { join } from 'node:path'
import { expect, it } from 'vitest'
import { ROOT, run } from '../support/repository.js'

it("the shop's generated mapper type is up to date", async () => {
  const result = await run('npm', ['run', 'generate', '--', '--check'], { cwd: join(ROOT, 'examples/shop') })
  expect(result.ok, result.output).toBe(true)
})
