import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'

const TSCONFIG = fileURLToPath(new URL('tsconfig.processes.json', import.meta.url))

/** Runs a TypeScript file in a second Node process, with an IPC channel and `@pergola/*` resolved to the source. */
export function forkScript(script: URL, options: { env?: Record<string, string>; execArgv?: string[] } = {}) {
  return fork(fileURLToPath(script), {
    execArgv: [...(options.execArgv ?? []), '--import', 'tsx'],
    env: { ...process.env, TSX_TSCONFIG_PATH: TSCONFIG, ...options.env },
    serialization: 'advanced',
  })
}

/** The child's next IPC message. Rejects if it exits first. */
export function nextMessage<Message>(child: ChildProcess) {
  return new Promise<Message>((resolve, reject) => {
    const onExit = (code: number | null) => reject(new Error(`The child process exited with code ${code}`))
    child.once('exit', onExit).once('message', (message) => {
      child.off('exit', onExit)
      resolve(message as Message)
    })
  })
}

export async function stopProcess(child: ChildProcess, signal: NodeJS.Signals = 'SIGKILL') {
  if (child.exitCode !== null || child.signalCode !== null) return
  child.kill(signal)
  await once(child, 'exit')
}
