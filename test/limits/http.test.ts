import type { ChildProcess } from 'node:child_process'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { request } from 'node:http'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { forkScript, nextMessage, stopProcess } from '../support/processes.js'
import { form, type Input, json, multipart, part, send } from './client.js'

const MIB = 2 ** 20
const spool = mkdtempSync(join(tmpdir(), 'pergola-limits-'))
let server: ChildProcess
let url: string

beforeAll(async () => {
  server = forkScript(new URL('server.ts', import.meta.url), {
    env: { UPLOAD_DIRECTORY: spool },
    execArgv: ['--max-old-space-size=256'],
  })
  url = await nextMessage(server)
})

afterEach(async () => {
  expect((await send(url, { path: '/options' })).options).toContain('--max-old-space-size=256')
  await expect.poll(() => readdirSync(spool)).toEqual([])
})

afterAll(async () => {
  await stopProcess(server)
  rmSync(spool, { recursive: true, force: true })
})

const text = (length: number) => 'a'.repeat(length)
const file = (size: number) => part('name="files"; filename="f"', text(size))
const pairs = (count: number) => Array.from({ length: count }, (_, index) => `k${index}.x=1`).join('&')
const arrays = (depth: number) => '['.repeat(depth) + ']'.repeat(depth)
const tree = (depth: number) => `{"tree":${'{"kid":'.repeat(depth)}{}${'}'.repeat(depth)}}`
const padded = (size: number) => `{"tree":{"name":"${text(size - 20)}"}}`

type Limit = [name: string, sized: (size: number) => Input, limit: number, status: number, code: string]

// biome-ignore format: one row per limit
const LIMITS: Limit[] = [
  ['bytes of JSON', (size) => json('/action', padded(size)), MIB, 413, 'FST_ERR_CTP_BODY_TOO_LARGE'],
  ['bytes of chunked JSON', (size) => ({ ...json('/action', padded(size)), chunked: true }), MIB, 413, 'FST_ERR_CTP_BODY_TOO_LARGE'],
  ['bytes of a form', (size) => form('/action', `k=${text(size - 2)}`), MIB, 413, 'FST_ERR_CTP_BODY_TOO_LARGE'],
  ['bytes of a raw body', (size) => ({ path: '/raw', body: text(size), chunked: true }), MIB, 413, 'FST_ERR_CTP_BODY_TOO_LARGE'],
  ['bytes of multipart text', (size) => multipart('/action', part('name=k', text(size - 1))), MIB, 413, 'FST_ERR_CTP_BODY_TOO_LARGE'],
  ['bytes of a file', (size) => multipart('/upload', file(size)), 10 * MIB, 413, 'PGL_PARAMS_FILE_TOO_LARGE'],
  ['files', (count) => multipart('/upload', file(70_000).repeat(count)), 100, 413, 'PGL_PARAMS_TOO_MANY'],
  ['parts', (count) => multipart('/action', part('name=a', '1').repeat(count)), 1000, 413, 'PGL_PARAMS_TOO_MANY'],
  ['parameters of a form', (count) => form('/action', pairs(count)), 1000, 413, 'PGL_PARAMS_TOO_MANY'],
  ['parameters of a query string', (count) => ({ path: `/action?${pairs(count)}` }), 1000, 413, 'PGL_PARAMS_TOO_MANY'],
  ['an array index', (index) => form('/action', `a[${index}]=1`), 1000, 400, 'PGL_PARAMS_INDEX_TOO_LARGE'],
  ['levels of JSON', (depth) => json('/action', tree(depth - 2)), 64, 400, 'PGL_PARAMS_TOO_DEEP'],
  ['levels of a key', (depth) => form('/action', `tree${'.kid'.repeat(depth - 2)}.name=a`), 64, 400, 'PGL_PARAMS_TOO_DEEP'],
  ['a decimal exponent', (exponent) => json('/plain', { price: `1e-${exponent}` }), 1000, 400, 'PGL_VALIDATION_FAILED'],
  ['digits of a bigint', (count) => json('/action', { big: '1'.repeat(count) }), 1000, 400, 'PGL_VALIDATION_FAILED'],
  ['tags of HTML', (count) => json('/plain', { html: '<br>'.repeat(count) }), 10_000, 400, 'PGL_VALIDATION_FAILED'],
  ['characters in the url format', (size) => json('/plain', { link: `http://a.org/${text(size - 13)}` }), 2048, 400, 'PGL_VALIDATION_FAILED'],
  ['characters of a path variable', (size) => ({ path: `/user/${text(size)}` }), 100, 414, 'FST_ERR_MAX_PARAM_LENGTH'],
]

describe('a default limit', () => {
  it.each(LIMITS)('on %s is reached, and not passed', async (_name, sized, limit, status, code) => {
    expect(await send(url, sized(limit))).toMatchObject({ status: 200, ok: true })
    expect(await send(url, sized(limit + 1))).toMatchObject({ status, code })
  })

  it('on the keys of NoRepeatSubmit gives 503', async () => {
    for (const key of [1, 2, 3]) expect((await send(url, json('/once', { key }))).status).toBe(200)
    const refusal = { status: 503, code: 'PGL_VALIDATION_LOCK_UNAVAILABLE' }
    expect(await send(url, json('/once', arrays(100_000)))).toMatchObject(refusal)
  })
})

// biome-ignore format: one row per input
const FAR_PAST: [name: string, input: () => Input, status: number, code: string][] = [
  ['a[999999999]=1 in a form', () => form('/action', 'a[999999999]=1'), 400, 'PGL_PARAMS_INDEX_TOO_LARGE'],
  ['a[999999999]=1 in a query string', () => ({ path: '/action?a[999999999]=1' }), 400, 'PGL_PARAMS_INDEX_TOO_LARGE'],
  ['a[999999999]=1 in multipart', () => multipart('/action', part('name="a[999999999]"', '1')), 400, 'PGL_PARAMS_INDEX_TOO_LARGE'],
  ['100,000 levels of arrays', () => json('/action', arrays(100_000)), 400, 'PGL_PARAMS_TOO_DEEP'],
  ['100,000 levels of objects', () => json('/action', tree(100_000)), 400, 'PGL_PARAMS_TOO_DEEP'],
  ['100,000 levels of JSON in a field', () => form('/action', `distinct=${arrays(100_000)}`), 400, 'PGL_PARAMS_TOO_DEEP'],
  ['100,000 levels in a key', () => form('/action', `tree${'.kid'.repeat(100_000)}=1`), 400, 'PGL_PARAMS_TOO_DEEP'],
  ['a megabyte of ampersands', () => form('/action', '&'.repeat(MIB)), 413, 'PGL_PARAMS_TOO_MANY'],
  ['text before the first part', () => multipart('/upload', `${text(1_100_000)}\r\n${file(1)}`), 413, 'PGL_PARAMS_TOO_MANY'],
  ['a part header with no end', () => multipart('/upload', part(`name=a; x=${text(1_100_000)}`, '')), 413, 'PGL_PARAMS_TOO_MANY'],
  ['many large part headers', () => multipart('/upload', part(`name=a; x=${text(70_000)}`, '').repeat(16)), 413, 'PGL_PARAMS_TOO_MANY'],
  ['ten megabytes in the uri format', () => json('/unvalidated', { uri: `http://a/${text(10 * MIB)} ` }), 400, 'PGL_VALIDATION_FAILED'],
]

describe('input far past a limit', () => {
  it.each(FAR_PAST)('is refused in a short reply: %s', async (_name, input, status, code) => {
    const reply = await send(url, input())
    expect(reply).toMatchObject({ status, code })
    expect(reply.size).toBeLessThan(1000)
  })

  it('in a path is matched or not, without backtracking', async () => {
    const path = `/docs/${'aaaaaaa/'.repeat(1800)}name`
    expect((await send(url, { path: `${path}.md` })).status).toBe(200)
    expect((await send(url, { path: `/docs/${text(14_000)}.md` })).status).toBe(404)
  })

  it('on a plain route is cut off at the depth of a recursive schema', async () => {
    expect((await send(url, json('/plain', tree(100_000)))).violations).toMatchObject([{ constraint: 'maxDepth' }])
  })
})

describe.each([
  ['/action', 1_000_000],
  ['/plain', 1_000_000],
  ['/action/tenfold', 10_000_000],
  ['/plain/tenfold', 10_000_000],
])('%s, given up to %i bytes', (path, size) => {
  // biome-ignore format: one row per input
  const REFUSED: [name: string, body: () => unknown, constraint: string][] = [
    ['1e999999999 as a decimal', () => ({ price: '1e999999999' }), 'Max'],
    ['1e999999999 as a number', () => '{"ratio":1e999999999}', 'type'],
    ['1e999999999 as an integer', () => ({ count: '1e999999999' }), 'type'],
    ['1e999999999 as a bigint', () => '{"big":1e999999999}', 'type'],
    ['a long decimal', () => ({ price: '9'.repeat(size) }), 'Max'],
    ['a long bigint after many escapes', () => `{"k":"${'\\"'.repeat(size / 2)}","big":${'9'.repeat(2000)}}`, 'type'],
    ['a long email address', () => ({ email: `a@${'a.'.repeat(size / 2)}` }), 'Email'],
    ['a long URL', () => ({ url: `http://${'a:'.repeat(size / 2)}` }), 'Url'],
    ['a long URI', () => ({ uri: `http://a/${text(size)} ` }), 'format'],
    ['deeply nested HTML', () => ({ html: '<b>'.repeat(size / 4) }), 'SafeHtml'],
    ['a long run of combining marks', () => ({ nickname: '\u0301\u0316'.repeat(size / 4) }), 'CodePointLength'],
    ['a repeat at the end of a long list', () => ({ distinct: [...Array(size / 40).keys(), 0].map((id) => ({ id })) }), 'UniqueElements'],
    ['a long key', () => ({ scores: { [text(size)]: 'x' } }), 'type'],
  ]

  it.each(REFUSED)('names one violation for %s', async (_name, body, constraint) => {
    const reply = await send(url, json(path, body()))
    expect(reply).toMatchObject({ status: 400, code: 'PGL_VALIDATION_FAILED', violations: [{ constraint }] })
    expect(reply.size).toBeLessThan(1000)
  })

  it('reports 100 violations of many', async () => {
    expect((await send(url, json(path, { a: Array(size / 4).fill('x') }))).violations).toHaveLength(100)
  })

  it('takes a valid body', async () => {
    expect((await send(url, json(path, { a: Array(size / 2).fill(1) }))).status).toBe(200)
  })
})

describe('a client that is still sending', () => {
  it('gets its refusal every time', async () => {
    for (const input of [json('/action', text(20 * MIB)), multipart('/upload', file(20 * MIB))]) {
      for (let round = 0; round < 8; round++) expect((await send(url, input)).status).toBe(413)
    }
  })

  it('is cut off if it does not come to an end', async () => {
    const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {})
    socket.write('POST /raw HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999999999999\r\n\r\n')
    const sending = setInterval(() => socket.write(text(1000)), 50)
    onTestFinished(() => clearInterval(sending))
    let reply = ''
    await new Promise((resolve) => socket.on('data', (chunk) => (reply += chunk)).on('close', resolve))
    expect(reply).toMatch(/^HTTP\/1.1 413 /)
  })
})

it('leaves no file of 30 uploads that are aborted together', async () => {
  const { type, body } = multipart('/upload', file(200_000).repeat(2))
  const uploads = Array.from({ length: 30 }, () => {
    const upload = request(`${url}/upload`, { method: 'POST', headers: { 'content-type': type }, agent: false })
    upload.on('error', () => {}).write(body.slice(0, -1000))
    return upload
  })
  await expect.poll(() => readdirSync(spool).length).toBe(60)
  for (const upload of uploads) upload.destroy()
  await expect.poll(() => readdirSync(spool)).toEqual([])
})
