import { createReadStream, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { pathToFileURL } from 'node:url'
import { DownloadedFile } from '@pergola/mapping'
import contentDisposition from 'content-disposition'
import { afterAll, describe, expect, it } from 'vitest'
import { coded, createApp } from './app.js'

const folder = mkdtempSync(join(tmpdir(), 'pergola-downloads-'))
const digits = join(folder, 'digits.txt')
mkdirSync(join(folder, 'public'))
for (const name of ['digits.txt', 'public/.100% a#b?.pdf']) writeFileSync(join(folder, name), '0123456789')
writeFileSync(join(folder, 'empty'), '')
afterAll(() => rmSync(folder, { recursive: true }))

async function download(create: () => DownloadedFile, init: RequestInit = {}) {
  const app = await createApp()
  app.mapping('/file', create)
  const response = await fetch(`${await app.listen({ host: '127.0.0.1', port: 0 })}/file`, init)
  return { status: response.status, body: await response.text(), ...Object.fromEntries(response.headers) }
}

describe('DownloadedFile', () => {
  const sources = [
    ['a path', () => new DownloadedFile(digits)],
    ['a URL', () => new DownloadedFile(pathToFileURL(digits))],
    ['a buffer', () => new DownloadedFile(Buffer.from('0123456789'), { name: 'digits.txt' })],
    ['a stream', () => new DownloadedFile(createReadStream(digits), { name: 'digits.txt', size: 10 })],
  ] as const

  it.each(sources)('from %s has a length, type and name, on GET and HEAD', async (_source, create) => {
    const headers = {
      status: 200,
      'content-length': '10',
      'content-type': 'text/plain; charset=utf-8',
      'content-disposition': 'attachment; filename="digits.txt"',
    }
    expect(await download(create)).toMatchObject({ ...headers, body: '0123456789' })
    expect(await download(create, { method: 'HEAD' })).toMatchObject({ ...headers, body: '' })
  })

  it('takes a type, and can be inline', async () => {
    const file = () => new DownloadedFile(Readable.from(['a']), { type: 'image/png', inline: true })
    expect(await download(file)).toMatchObject({
      body: 'a',
      'content-type': 'image/png',
      'content-disposition': 'inline',
    })
  })

  it('may be empty, and of no known type', async () => {
    expect(await download(() => new DownloadedFile(join(folder, 'empty')))).toMatchObject({
      status: 200,
      'content-length': '0',
      'content-type': 'application/octet-stream',
    })
  })

  it.each([
    ['报告 2026 🌿.pdf', '报告 2026 🌿.pdf'],
    ['Café.txt', 'Café.txt'],
    ['a"; filename="b.exe', 'a"; filename="b.exe'],
    ['50%25.txt', '50%25.txt'],
    ['a\r\nSet-Cookie: x=1\0', 'a__Set-Cookie: x=1_'],
    ['../..\\etc', '.._.._etc'],
    ['half\ud83c.txt', 'half_.txt'],
    ['a\u202efdp.exe', 'a_fdp.exe'],
  ])('named %j is saved as %j', async (name, saved) => {
    const response = await download(() => new DownloadedFile(digits, { name }))
    expect(response['content-disposition']).toMatch(/^[ -~]+$/)
    expect(contentDisposition.parse(response['content-disposition']).parameters).toEqual({ filename: saved })
  })

  it.each([
    ['bytes=2-4', { status: 206, body: '234', 'content-range': 'bytes 2-4/10', 'content-length': '3' }],
    ['bytes=-2', { status: 206, body: '89' }],
    ['bytes=8-99', { status: 206, body: '89' }],
    ['bytes=0-1,5-6', { status: 200, body: '0123456789', 'accept-ranges': 'bytes' }],
    ['bytes=10-', { status: 416, 'content-range': 'bytes */10' }],
    ['lines=1-2', { status: 200 }],
  ])('answers the range %s', async (range, expected) => {
    expect(await download(() => new DownloadedFile(digits), { headers: { range } })).toMatchObject(expected)
  })

  it('sends all of the file when it has changed, or to a POST', async () => {
    const file = () => new DownloadedFile(digits)
    const whole = { status: 200, body: '0123456789' }
    expect(await download(file, { headers: { range: 'bytes=2-4', 'if-range': '"old"' } })).toMatchObject(whole)
    expect(await download(file, { method: 'POST', headers: { range: 'bytes=2-4' } })).toMatchObject(whole)
  })

  it('answers conditional requests', async () => {
    const app = await createApp()
    app.mapping('/file', () => new DownloadedFile(digits))
    const { etag } = (await app.inject('/file')).headers
    expect((await app.inject({ url: '/file', headers: { 'if-none-match': etag } })).statusCode).toBe(304)
    expect((await app.inject({ url: '/file', headers: { 'if-match': '"old"' } })).statusCode).toBe(412)
  })

  it.each([
    ['is missing', () => join(folder, 'absent.txt')],
    ['is a folder', () => folder],
    ['is under a file', () => join(digits, 'x')],
    ['has a NUL', () => `${digits}\0`],
    ['has half a character', () => `${digits}\ud83c`],
    ['is missing behind a stream', () => createReadStream(join(folder, 'absent.txt'))],
  ])('gives 404, without the path, for a file that %s', async (_case, source) => {
    const response = await download(() => new DownloadedFile(source(), { name: 'a.txt' }))
    expect(JSON.parse(response.body)).toMatchObject({ statusCode: 404, code: 'PGL_MAPPING_FILE_NOT_FOUND' })
    expect(response.body).not.toContain(folder)
    expect(response).not.toHaveProperty('content-disposition')
  })

  it('stays inside its root', async () => {
    const inRoot = (path: string) => download(() => new DownloadedFile(path, { root: join(folder, 'public') }))
    expect(await inRoot('.100% a#b?.pdf')).toMatchObject({ status: 200, 'content-type': 'application/pdf' })
    for (const path of ['../digits.txt', digits, '%2e%2e/digits.txt', '']) expect((await inRoot(path)).status).toBe(404)
  })

  it('destroys a stream that HEAD does not need, or that the client abandons', async () => {
    const app = await createApp()
    const streams: Readable[] = []
    app.mapping('/endless', () => {
      streams.push(
        new Readable({
          read() {
            this.push(Buffer.alloc(65_536))
          },
        }),
      )
      return new DownloadedFile(streams.at(-1))
    })
    const url = `${await app.listen({ host: '127.0.0.1', port: 0 })}/endless`
    await fetch(url, { method: 'HEAD' })
    await (await fetch(url)).body.cancel()
    await expect.poll(() => streams.map(({ destroyed }) => destroyed)).toEqual([true, true])

    const pipelined = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {})
    pipelined.write('GET /endless HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(3))
    await expect.poll(() => streams.length).toBe(5)
    pipelined.destroy()
    await expect.poll(() => streams.filter(({ destroyed }) => !destroyed).length).toBe(0)
  })

  it('refuses what it cannot send', () => {
    expect(() => new DownloadedFile(undefined)).toThrow(coded('PGL_MAPPING_BAD_TARGET'))
    expect(() => new DownloadedFile(digits, 'a.txt')).toThrow(coded('PGL_MAPPING_BAD_TARGET', '{ name }'))
    expect(() => new DownloadedFile(digits, { filename: 'a' })).toThrow(coded('PGL_MAPPING_UNKNOWN_OPTION'))
    expect(() => new DownloadedFile(digits, { size: -1 })).toThrow(coded('PGL_MAPPING_BAD_OPTION'))
  })
})
