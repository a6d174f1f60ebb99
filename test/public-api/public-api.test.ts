import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { PACKAGES, ROOT } from '../support/repository.js'
import { describeApi } from './describe-api.js'

const nameOf = (line: string) => line.split(' ', 1)[0]

describe.each(PACKAGES)('the public API of %s', (name) => {
  const lines = describeApi(name)

  // `npm test -- public-api -u` records an addition or a changed type. It cannot record a removal.
  it('keeps every name of its snapshot, and has no unrecorded change', async () => {
    const snapshot = join(ROOT, 'test/public-api', `${name}.api.txt`)
    const promised = existsSync(snapshot) ? readFileSync(snapshot, 'utf8').trim().split(/\r?\n/).map(nameOf) : []
    const present = new Set(lines.map(nameOf))
    expect(
      promised.filter((promisedName) => !present.has(promisedName)),
      'removed',
    ).toEqual([])
    await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(snapshot)
  })

  it('has no `any`', () => {
    expect(lines.filter((line) => /\bany\b/.test(line))).toEqual([])
  })
})
