import { expect, it, onTestFinished } from 'vitest'
import { forkScript, nextMessage, stopProcess } from '../../../test/support/processes.js'

it('works without Fastify, and says how to install an optional peer', async () => {
  const child = forkScript(new URL('fixtures/without-peers.ts', import.meta.url))
  onTestFinished(() => stopProcess(child))
  expect(await nextMessage(child)).toEqual([
    false,
    expect.stringContaining('npm install sanitize-html'),
    expect.stringContaining('npm install ioredis'),
  ])
})
