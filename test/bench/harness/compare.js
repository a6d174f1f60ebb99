import assert from 'node:assert/strict'
import { startContender } from './contender.js'

/**
 * Runs one piece of work for every contender. A work has:
 * - `contenders`: by name, a function that runs in a process of its own and returns an object of methods;
 * - `prepare()`: optional, gives the `context` that contenders receive and a `close` for afterwards;
 * - `drive(remote, name, context)`: optional, gives `answer` and `sample` methods that run in this process, as a client;
 *   without it they are the contender's own. `answer()` must agree for all. `sample()` gives `{ value, …extras }`;
 * - `bars`: the ratios (or differences) to report, with their targets.
 *
 * Each round has new processes, since one can be lucky with the JIT, and the contenders take turns in short slices,
 * since a shared machine drifts.
 */
export async function compare(suite, work, rounds) {
  const heading = { suite, title: work.title, unit: work.unit }
  if (work.needs && !process.env[work.needs]) return { ...heading, skipped: `${work.needs} is not set` }

  const names = Object.keys(work.contenders)
  const samples = Object.fromEntries(names.map((name) => [name, []]))
  const { context, close } = (await work.prepare?.()) ?? {}
  try {
    for (let round = 0; round < rounds; round++) {
      const order = names.map((_, index) => names[(index + round) % names.length])
      for (const [name, sample] of await runRound(suite, work, order, context)) samples[name].push(sample)
    }
  } finally {
    await close?.()
  }
  const contenders = names.map((name) => ({ name, ...summarize(samples[name]) }))
  return { ...heading, contenders, bars: work.bars.map((bar) => judge(bar, samples)) }
}

async function runRound(suite, work, order, context) {
  const { slices = 6, warmUps = 3 } = work
  const remotes = []
  const drivers = []
  try {
    for (const name of order) {
      remotes.push(await startContender(suite, work.title, name, context))
      drivers.push((await work.drive?.(remotes.at(-1), name, context)) ?? remotes.at(-1))
    }
    const answers = []
    for (const driver of drivers) answers.push(await driver.answer())
    for (const [index, answer] of answers.entries()) {
      assert.deepEqual(answer, work.expected, `${order[index]} answers ${JSON.stringify(answer)} in "${work.title}"`)
    }

    const taken = order.map(() => [])
    for (let slice = -warmUps; slice < slices; slice++) {
      for (const [index, driver] of drivers.entries()) {
        const sample = await driver.sample()
        if (slice >= 0) taken[index].push(sample)
      }
    }
    return order.map((name, index) => [name, medianOfEach(taken[index])])
  } finally {
    if (work.drive) for (const driver of drivers) await driver.close?.()
    for (const remote of remotes) await remote.stop()
  }
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

function medianOfEach(samples) {
  return Object.fromEntries(Object.keys(samples[0]).map((key) => [key, median(samples.map((sample) => sample[key]))]))
}

function summarize(samples) {
  const { value, ...extras } = medianOfEach(samples)
  const values = samples.map((sample) => sample.value)
  return { median: value, min: Math.min(...values), max: Math.max(...values), extras }
}

function judge({ of = 'pergola', against, difference = false, atLeast, atMost, aim }, samples) {
  const rivals = [against].flat().filter((name) => name in samples)
  if (rivals.length === 0) return { of, against, skipped: true }
  const best = rivals.reduce((a, b) => (summarize(samples[a]).median >= summarize(samples[b]).median ? a : b))
  // Paired by round, so that drift between rounds cancels.
  const paired = samples[of].map(({ value }, round) => {
    const theirs = samples[best][round].value
    return difference ? value - theirs : value / theirs
  })
  const value = median(paired)
  const met =
    atLeast === undefined && atMost === undefined
      ? undefined
      : value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity)
  return {
    of,
    against: best,
    difference,
    value,
    min: Math.min(...paired),
    max: Math.max(...paired),
    atLeast,
    atMost,
    aim,
    met,
  }
}
