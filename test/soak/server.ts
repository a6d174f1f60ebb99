// The process under soak: all five plugins. It answers each IPC message with a sample of what it holds.
import { createHook } from 'node:async_hooks'
import { readdirSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import mapping from '@pergola/mapping'
import params, { action, UploadedFile } from '@pergola/params'
import stomp from '@pergola/stomp'
import validation, { Email, Field, Length, NoRepeatSubmit, NotBlank } from '@pergola/validation'
import weed, { LocalCache } from '@pergola/weed'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import type { Sample } from './report.js'

const uploadDirectory = process.env.UPLOAD_DIRECTORY as string
const FLOOD = Buffer.alloc(64 * 1024, 'x')

// Node lists only the timers that keep the process alive, and a leaked one is often unref'd.
const timers = new Set<number>()
createHook({
  init: (id, type) => void (type === 'Timeout' && timers.add(id)),
  destroy: (id) => void timers.delete(id),
}).enable()

const stalledUsers = new Set<string | undefined>()
const app = Fastify({ logger: { level: 'error' } })
await app.register(mapping)
await app.register(params, { uploadDirectory })
await app.register(validation)
await app.register(weed, { url: 'sqlite::memory:' })
await app.register(stomp, {
  authenticate: async ({ headers }) => headers.login,
  authorize: async ({ destination }) => !destination.startsWith('/topic/admin'),
  onDisconnect: ({ session, reason }) => reason === 'stalled' && stalledUsers.add(session.user),
})

const { db } = app
const cache = new LocalCache()
await db.exec('CREATE TABLE notes (id INTEGER PRIMARY KEY, text TEXT NOT NULL)')
const text = Field(Type.String(), NotBlank(), Length({ max: 200 }))

app.mapping(
  '/notes/{id}',
  { method: 'GET' },
  action({ id: Type.Integer() }, ({ id }) =>
    db.table('notes').whereEq('id', id).caching(cache).cacheTag('notes').getMapList(),
  ),
)
app.mapping(
  '/notes/{id}',
  { method: 'PUT', preHandler: NoRepeatSubmit({ seconds: 1 }) },
  action({ id: Type.Integer(), text, author: Field(Type.String(), Email()) }, async ({ id, text }) => {
    await db.tran(async () => {
      await db.table('notes').whereEq('id', id).delete()
      await db.table('notes').insert({ id, text })
    })
    await app.stomp.sendTo(`/topic/notes/${id}`, { text })
    await app.stomp.sendTo('/queue/changes', { id })
    return { id }
  }),
)
app.post(
  '/uploads',
  action({ file: UploadedFile() }, async ({ file }) => ({
    size: (await file.buffer()).length,
    spooled: readdirSync(uploadDirectory).length > 0,
  })),
)
app.post<{ Params: { user: string } }>('/flood/:user', async ({ params }) => {
  await app.stomp.sendTo('/topic/flood', FLOOD)
  return { dropped: stalledUsers.delete(params.user) }
})
app.stomp.message(
  '/app/chat/{room}',
  { to: ['*:/topic/chat/${room}', 'user:/queue/said'] },
  action({ text }, ({ text }) => ({ text })),
)

process.on('message', async () => {
  // Buffers are freed, and timers reported, a turn after the collection that finds them.
  for (let pass = 0; pass < 3; pass++) {
    ;(globalThis.gc as () => void)()
    await sleep(50)
  }
  const { heapUsed, external, rss } = process.memoryUsage()
  const { connections, subscriptions } = app.stomp.stats()
  const sample: Sample = {
    heapMiB: heapUsed / 2 ** 20,
    buffersMiB: external / 2 ** 20,
    rssMiB: rss / 2 ** 20,
    handles: process.getActiveResourcesInfo().filter((type) => type !== 'Timeout').length,
    descriptors: readdirSync('/dev/fd').length,
    timers: timers.size,
    files: readdirSync(uploadDirectory).length,
    sockets: connections,
    subscriptions,
  }
  process.send?.(sample)
})
process.on('disconnect', () => process.exit(1))
process.send?.(await app.listen({ port: 0, host: '127.0.0.1' }))
