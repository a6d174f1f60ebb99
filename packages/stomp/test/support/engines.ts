import { Redis } from 'ioredis'
import { onTestFinished } from 'vitest'
import { forkScript, nextMessage, stopProcess } from '../../../../test/support/processes.js'
import { uniqueName } from '../../../../test/support/services.js'

/** A prefix for one test. Call it first, so that its Redis keys are dropped after the servers have closed. */
export function usePrefix(url: string) {
  const prefix = uniqueName()
  if (!url.startsWith('redis')) return prefix
  onTestFinished(async () => {
    const redis = new Redis(url)
    const keys = await redis.keys(`${prefix}*`)
    if (keys.length > 0) await redis.del(keys)
    await redis.quit()
  })
  return prefix
}

export async function startNodeProcess(env = {}) {
  const child = forkScript(new URL('node.ts', import.meta.url), { env })
  onTestFinished(() => stopProcess(child))
  return { child, url: await nextMessage<string>(child) }
}
