import stomp from '@pergola/stomp'
import Fastify from 'fastify'
import { onTestFinished } from 'vitest'
import { connect } from './raw-client.js'

export const byLogin = ({ headers }) => headers.login

/** An application that is closed when the test ends, and whose log lines are kept. */
export function createApp(options = {}) {
  const logs = []
  const stream = { write: (line) => logs.push(JSON.parse(line)) }
  const app = Fastify({ logger: { level: 'info', stream }, ...options })
  onTestFinished(() => app.close())
  return { app, logs }
}

/** Gives the `ws://` origin. */
export async function listen(app) {
  return (await app.listen({ port: 0, host: '127.0.0.1' })).replace('http', 'ws')
}

export async function startServer(options = {}, declare = (_app) => {}) {
  const { app, logs } = createApp()
  await app.register(stomp, options)
  await declare(app)
  const url = `${await listen(app)}/ws`
  return { app, logs, url, connect: (headers = {}) => connect(url, headers) }
}

/** A promise that the test resolves. */
export function gate() {
  let open: (value?: unknown) => void
  const opened = new Promise((resolve) => {
    open = resolve
  })
  return { open, opened }
}

export const numbers = (count: number) => Array.from({ length: count }, (_, index) => String(index))
