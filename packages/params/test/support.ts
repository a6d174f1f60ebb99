import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import Fastify, { type FastifyServerOptions, type InjectOptions } from 'fastify'
import { onTestFinished } from 'vitest'
import { fuzzSettings } from '../../../test/support/fuzz.js'
import params, { type ArgumentDeclarations, action, type ParamsOptions } from '../src/index.js'

export const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
export const JSON_TYPE = { 'content-type': 'application/json' }

export const RUNS = fuzzSettings(200, 20_310_304)
export const RUNS_TIMEOUT = 60_000 + RUNS.numRuns * 50

export function bareApp(server: FastifyServerOptions = {}) {
  const app = Fastify({ forceCloseConnections: true, ...server })
  onTestFinished(() => app.close())
  return app
}

export async function createApp(options: ParamsOptions = {}, server: FastifyServerOptions = {}) {
  const app = bareApp(server)
  await app.register(params, options)
  return app
}

/** Serves an action on every method, and gives a client that reports what the handler received or why it did not run. */
export async function serve(declarations: ArgumentDeclarations, url = '/', options: ParamsOptions = {}) {
  const app = await createApp(options)
  let received: unknown
  app.all(
    url,
    action(declarations, (args) => {
      received = args
      return 'ok'
    }),
  )
  await app.ready()

  async function send(request: InjectOptions) {
    received = undefined
    const response = await app.inject({ method: 'POST', url: '/', ...request })
    if (response.statusCode === 200) return received
    const { code, violations } = response.json()
    return violations?.map(({ path, constraint }) => `${path}: ${constraint}`) ?? `${response.statusCode} ${code}`
  }
  return {
    app,
    send,
    get: (url: string, headers = {}) => send({ method: 'GET', url, headers }),
    json: (body: unknown, url = '/') =>
      send({ url, headers: JSON_TYPE, payload: typeof body === 'string' ? body : JSON.stringify(body) }),
    form: (payload: string, url = '/') => send({ url, headers: FORM, payload }),
    multipart: async (parts: Part[], url = '/') => send({ url, ...(await multipart(parts)) }),
  }
}

export type Part = [name: string, value: string | Blob]

export function file(name: string, content: string | Buffer, type = 'text/plain') {
  return new File([content], name, { type })
}

export function formData(parts: Part[]) {
  const form = new FormData()
  for (const [name, value] of parts) form.append(name, value)
  return form
}

/** A multipart body as `fetch` encodes it. */
export async function multipart(parts: Part[]) {
  const encoded = new Response(formData(parts))
  const headers = { 'content-type': encoded.headers.get('content-type') }
  return { headers, payload: Buffer.from(await encoded.arrayBuffer()) }
}

export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'pergola-params-'))
  onTestFinished(() => rmSync(path, { recursive: true, force: true }))
  return { path, list: () => readdirSync(path) }
}
