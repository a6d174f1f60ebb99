import formbody from '@fastify/formbody'
import { describe, expect, it } from 'vitest'
import {
  Assert,
  Check,
  Logined,
  Min,
  NoRepeatSubmit,
  NotBlacklist,
  NotBlank,
  NotNull,
  Whitelist,
} from '../src/index.js'
import { Create, coded, createApp, createBareApp, post, summarize, thrownBy } from './support.js'

const ok = () => 'ok'

async function statusesFrom(app, addresses: string[]) {
  const responses = await Promise.all(addresses.map((remoteAddress) => app.inject({ url: '/', remoteAddress })))
  return responses.map((response) => response.statusCode)
}

describe('Check', () => {
  it('reads the path, the body and the query string, and names every offender', async () => {
    const app = await createApp()
    await app.register(formbody)
    app.post('/:id', { preHandler: [Check(['id', 'count', 'page', 'constructor'], NotNull(), Min(1))] }, ok)
    const form = { headers: { 'content-type': 'application/x-www-form-urlencoded' } }
    expect((await post(app, '/1?page=2&constructor=3', 'count=4', form)).body).toBe('ok')
    const response = await post(app, '/0?id=5&page=x', { count: 0 })
    expect(response.statusCode).toBe(400)
    expect(summarize(response.json().violations)).toEqual(['id:Min', 'count:Min', 'page:Min', 'constructor:NotNull'])
  })

  it('takes async rules', async () => {
    const app = await createApp()
    app.get(
      '/',
      {
        preValidation: Check(
          'code',
          Assert(async (code) => code === 'open'),
        ),
      },
      ok,
    )
    expect([(await app.inject('/?code=open')).statusCode, (await app.inject('/?code=shut')).statusCode]).toEqual([
      200, 400,
    ])
  })

  it('covers a whole scope, with routes declared before it, and nothing outside', async () => {
    const app = await createApp()
    app.register(async (scope) => void scope.get('/inside', ok).addHook('preHandler', Check('name', NotBlank())))
    app.get('/outside', ok)
    expect(summarize((await app.inject('/inside')).json().violations)).toEqual(['name:NotBlank'])
    expect((await app.inject('/outside')).body).toBe('ok')
  })

  it.each([() => Check([], NotNull()), () => Check('a'), () => Check('a', NotNull({ groups: [Create] }))])(
    'refuses a declaration that checks nothing: %#',
    (declare) => {
      expect(thrownBy(declare)).toMatchObject(coded('VALIDATION_BAD_OPTION'))
    },
  )
})

describe('address guards', () => {
  const list = ['192.0.2.7', '198.51.100.0/24', '2001:db8::/32', '::ffff:203.0.113.0/120']
  const listed = ['192.0.2.7', '::ffff:192.0.2.7', '::ffff:c633:6409', '198.51.100.255', '2001:DB8:1::1', '203.0.113.9']
  const unlisted = ['192.0.2.8', '198.51.101.0', '2001:db9::1', '::1']

  it('Whitelist lets in only the listed addresses and ranges', async () => {
    const app = await createApp({ whitelist: list })
    app.get('/', { onRequest: Whitelist() }, ok)
    expect(await statusesFrom(app, [...listed, ...unlisted])).toEqual([
      ...listed.map(() => 200),
      ...unlisted.map(() => 403),
    ])
  })

  it('NotBlacklist keeps them out', async () => {
    const app = await createApp({ blacklist: list })
    app.get('/', { preParsing: NotBlacklist() }, ok)
    expect(await statusesFrom(app, [...listed, ...unlisted])).toEqual([
      ...listed.map(() => 403),
      ...unlisted.map(() => 200),
    ])
  })

  it("ask an async checker, the guard's own before the plugin's", async () => {
    const app = await createApp({ whitelist: [] })
    app.get('/', { preHandler: Whitelist({ list: async (ip) => ip === '192.0.2.7', message: 'Office only' }) }, ok)
    expect(await statusesFrom(app, ['::ffff:192.0.2.7', '192.0.2.8'])).toEqual([200, 403])
    expect((await app.inject('/')).json()).toMatchObject({
      code: 'PGL_VALIDATION_ADDRESS_REFUSED',
      message: 'Office only',
    })
  })

  it('believe X-Forwarded-For only under trustProxy, and refuse an address that cannot be read', async () => {
    const statuses = []
    for (const [trustProxy, forwarded] of [
      [false, '192.0.2.7'],
      [true, '192.0.2.7'],
      [true, '192.0.2.7:5000'],
      [true, '192.0.2.8:5000'],
      [true, 'unknown'],
    ]) {
      const app = await createApp({ blacklist: list }, { trustProxy })
      app.get('/', { onRequest: NotBlacklist() }, ok)
      statuses.push((await app.inject({ url: '/', headers: { 'x-forwarded-for': forwarded } })).statusCode)
    }
    expect(statuses).toEqual([200, 403, 403, 200, 403])
  })
})

describe('Logined', () => {
  it("answers 401 in the caller's language, and 500 when the checker fails", async () => {
    const app = await createApp({
      logined: async ({ query }) => (query.fail ? Promise.reject() : query.token === 'good'),
    })
    app.addHook('onRequest', Logined()).get('/', ok)
    expect((await app.inject('/?token=good')).body).toBe('ok')
    expect((await app.inject({ url: '/', headers: { 'accept-language': 'zh' } })).json()).toMatchObject({
      statusCode: 401,
      message: '请先登录',
    })
    expect((await app.inject('/?fail=1')).statusCode).toBe(500)
  })
})

describe('a guard that cannot work', () => {
  it.each([Whitelist, NotBlacklist, Logined])('fails the boot without a checker: %o', async (guard) => {
    const [onRoute, onScope] = [await createApp(), await createApp()]
    onRoute.get('/a', { onRequest: guard() }, ok)
    onScope.get('/a', ok).addHook('onRequest', guard())
    for (const app of [onRoute, onScope])
      await expect(app.ready()).rejects.toMatchObject(coded('VALIDATION_CHECKER_MISSING', 'GET /a'))
  })

  it('fails where the body has not been read', async () => {
    const app = await createApp()
    expect(thrownBy(() => app.post('/', { onRequest: NoRepeatSubmit() }, ok))).toMatchObject(
      coded('VALIDATION_GUARD_TOO_EARLY'),
    )
    expect(thrownBy(() => app.addHook('preParsing', Check('a', NotNull())))).toMatchObject(
      coded('VALIDATION_GUARD_TOO_EARLY'),
    )
  })

  it('fails closed without the plugin', async () => {
    const app = createBareApp()
    app.get('/', { onRequest: Whitelist({ list: ['127.0.0.1'] }) }, ok)
    expect((await app.inject('/')).json()).toMatchObject({ statusCode: 500, code: 'PGL_CORE_PLUGIN_MISSING' })
  })

  it('fails when it is not called', async () => {
    const app = await createApp({ whitelist: ['127.0.0.1'] })
    app.get('/', { onRequest: Whitelist }, ok)
    expect((await app.inject('/')).statusCode).toBe(500)
  })
})
