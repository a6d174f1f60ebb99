// Drives a server with all five plugins, and fails unless what it holds stays flat. Usage: run.ts [--seconds 300]
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { forkScript, nextMessage, stopProcess } from '../support/processes.js'
import { findLeaks, formatSample, HEADING, type Sample } from './report.js'
import { agent, startResident, TRAFFIC, type Traffic } from './traffic.js'

const ROUNDS = 10
const HANG_MS = 60_000
/** Long enough for closed sockets to be noticed, and for the locks on repeated requests to expire. */
const SETTLE_MS = 1200

const seconds = Number(parseArgs({ options: { seconds: { type: 'string', default: '300' } } }).values.seconds)
if (!(seconds > 0 && Number.isFinite(seconds))) throw new Error('--seconds must be a positive number')
const roundMs = (seconds * 1000) / ROUNDS
const turns = new Map(TRAFFIC.map((traffic) => [traffic, 0]))

/** One turn at a time, so that a slow machine gets less work instead of a backlog. */
async function drive(traffic: Traffic, origin: string): Promise<void> {
  const end = performance.now() + roundMs
  while (performance.now() < end) {
    const count = (turns.get(traffic) ?? 0) + 1
    turns.set(traffic, count)
    await Promise.all([traffic.turn(origin, count), sleep(Math.min(1000 / traffic.perSecond, end - performance.now()))])
  }
}

async function unlessHung<Result>(work: Promise<Result>): Promise<Result> {
  const hung = sleep(roundMs + HANG_MS, undefined, { ref: false }).then(() => {
    throw new Error('The server stopped answering')
  })
  return Promise.race([work, hung])
}

const uploadDirectory = await mkdtemp(join(tmpdir(), 'pergola-soak-'))
const server = forkScript(new URL('server.ts', import.meta.url), {
  env: { UPLOAD_DIRECTORY: uploadDirectory },
  execArgv: ['--expose-gc', '--max-old-space-size=256'],
})

async function soak(): Promise<string[]> {
  const origin = await nextMessage<string>(server)
  const checkResident = await unlessHung(startResident(origin))
  const samples: Sample[] = []
  console.log(HEADING)
  for (let round = 1; round <= ROUNDS; round++) {
    await unlessHung(Promise.all(TRAFFIC.map((traffic) => drive(traffic, origin))).then(checkResident))
    // Samples are taken at rest, so that each sees the same connections.
    agent.destroy()
    await sleep(SETTLE_MS)
    server.send('sample')
    const sample = await unlessHung(nextMessage<Sample>(server))
    samples.push(sample)
    console.log(formatSample((round * seconds) / ROUNDS, sample))
  }
  console.log(Array.from(turns, ([{ name }, count]) => `${count} ${name}`).join(', '))
  return findLeaks(samples)
}

const faults = await soak().catch((error: unknown) => [error])
await stopProcess(server)
await rm(uploadDirectory, { recursive: true, force: true })
for (const fault of faults) console.error(fault)
console.log(faults.length === 0 ? 'Flat.' : 'Failed.')
process.exit(faults.length === 0 ? 0 : 1)
