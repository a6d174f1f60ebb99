import { compileMessageRoute, kGuard, watchGuards } from '@pergola/core'
import Fastify from 'fastify'
import { describe, expect, it } from 'vitest'

function guard(name: string, log: string[]) {
  const onMessage = () => {
    log.push(name)
    return () => void log.push(`release ${name}`)
  }
  return Object.assign(async () => {}, { [kGuard]: { name, prepare: () => onMessage } })
}

const route = { pattern: '/app/x', place: 'MESSAGE /app/x', hooks: {} }

describe('message routes', () => {
  it("run their scopes' guards, outermost first, then their own, and no sibling's", async () => {
    const log = []
    const app = Fastify()
    watchGuards(app)
    app.addHook('preHandler', guard('root', log))
    let scope = app
    app.register(async (sibling) => sibling.addHook('preHandler', guard('sibling', log)))
    app.register(async (child) => {
      scope = child.addHook('onRequest', guard('child', log))
    })
    await app.ready()

    const invoke = compileMessageRoute({
      ...route,
      scope,
      hooks: { preHandler: guard('own', log) },
      target: () => 'ok',
    })
    expect(await invoke({})).toBe('ok')
    expect(log).toEqual(['root', 'child', 'own'])
  })

  it('release what guards took when the handler fails', async () => {
    const log = []
    const hooks = { preHandler: [guard('lock', log)] }
    const invoke = compileMessageRoute({
      ...route,
      scope: Fastify(),
      hooks,
      target: () => Promise.reject(new Error('no')),
    })
    await expect(invoke({})).rejects.toThrow('no')
    expect(log).toEqual(['lock', 'release lock'])
  })

  it('stay synchronous without guards', () => {
    expect(compileMessageRoute({ ...route, scope: Fastify(), target: ({ body }) => body })({ body: 1 })).toBe(1)
  })

  it('refuse a hook that is no guard', () => {
    const hooks = { onRequest: async () => {} }
    expect(() => compileMessageRoute({ ...route, scope: Fastify(), hooks, target: () => {} })).toThrow(
      'MESSAGE /app/x has a route-level onRequest hook',
    )
  })
})
