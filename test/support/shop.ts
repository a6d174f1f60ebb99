import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { ROOT } from './repository.js'

/** Starts the built shop on a free port, and gives the address that it prints. */
export async function startShop(
  env: Record<string, string>,
  { command = [process.execPath, 'examples/shop/dist/server.js'], cwd = ROOT } = {},
) {
  const child = spawn(command[0], command.slice(1), {
    cwd,
    env: { ...process.env, HOST: '', PORT: '0', DATABASE_URL: '', REDIS_URL: '', ...env },
    // A group of its own, so that a signal also reaches the server behind `npm start`.
    detached: true,
  })
  const closed = once(child, 'close')
  let output = ''
  const url = await new Promise<string>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk
        const address = /The shop is at (\S+) /.exec(output)
        if (address) resolve(address[1])
      })
    }
    closed.then(() => reject(new Error(`The shop exited:\n${output}`)), reject)
  })

  return {
    url,
    output: () => output,
    /** Sends JSON, unless the body is a form. */
    async request(method: string, path: string, body?: object, headers = {}) {
      const isForm = body instanceof FormData || body instanceof URLSearchParams
      const response = await fetch(url + path, {
        method,
        headers: body && !isForm ? { 'content-type': 'application/json', ...headers } : headers,
        body: isForm ? body : JSON.stringify(body),
      })
      return { status: response.status, body: await response.json() }
    },
    /** Gives the exit code. */
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, signal)
      return (await closed)[0]
    },
  }
}

export type Shop = Awaited<ReturnType<typeof startShop>>

export function multipart(fields: Record<string, string | File>) {
  const form = new FormData()
  for (const [name, value] of Object.entries(fields)) form.append(name, value)
  return form
}
