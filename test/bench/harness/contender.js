import { fork } from 'node:child_process'
import { once } from 'node:events'

const CALL_TIMEOUT_MS = 120_000

/** Starts a contender in its own process, and gives its methods as async functions, plus `cpu`, `pid` and `stop`. */
export async function startContender(suite, title, name, context, forkOptions = {}) {
  const child = fork(new URL('contender-process.js', import.meta.url), {
    execArgv: ['--expose-gc', ...process.execArgv],
    // Whatever a contender prints must not mix with --json.
    stdio: ['ignore', 2, 2, 'ipc'],
    serialization: 'advanced',
    ...forkOptions,
  })
  const exited = once(child, 'exit')

  const ask = (message) =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(() => child.kill('SIGKILL'), CALL_TIMEOUT_MS)
      const onExit = () => {
        clearTimeout(timer)
        reject(new Error(`${name} failed or timed out in "${title}"`))
      }
      child.once('exit', onExit).once('message', ({ result }) => {
        clearTimeout(timer)
        child.off('exit', onExit)
        resolve(result)
      })
      child.send(message)
    })

  const methods = await ask({ suite, title, name, context })
  return {
    ...Object.fromEntries(methods.map((method) => [method, (...args) => ask({ method, args })])),
    pid: child.pid,
    async stop() {
      if (child.connected) child.disconnect()
      await exited
    },
  }
}
