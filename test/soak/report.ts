/** How far each figure may rise after the warm-up. Memory has noise; a count has none. */
const ALLOWED_RISE = {
  heapMiB: 1.5,
  buffersMiB: 1,
  rssMiB: 48,
  handles: 0,
  descriptors: 0,
  timers: 0,
  files: 0,
  sockets: 0,
  subscriptions: 0,
}

type Figure = keyof typeof ALLOWED_RISE
export type Sample = Record<Figure, number>

const FIGURES = Object.keys(ALLOWED_RISE) as Figure[]
/** Code is still being compiled, and caches filled, during these samples. */
const WARM_UP = 2
const COMPARED = 2

const row = (cells: string[]): string => cells.map((cell) => cell.padStart(14)).join('')

export const HEADING = row(['seconds', ...FIGURES])

export function formatSample(seconds: number, sample: Sample): string {
  return row([seconds.toFixed(0), ...FIGURES.map((name) => sample[name].toFixed(name.endsWith('MiB') ? 1 : 0))])
}

/** One line for each figure that is not flat. A leak raises the lowest of the last samples; a passing spike does not. */
export function findLeaks(samples: Sample[]): string[] {
  const lowest = (some: Sample[], name: Figure): number => Math.min(...some.map((sample) => sample[name]))
  return FIGURES.flatMap((name) => {
    const early = name === 'files' ? 0 : lowest(samples.slice(WARM_UP, WARM_UP + COMPARED), name)
    const rise = lowest(samples.slice(-COMPARED), name) - early
    return rise > ALLOWED_RISE[name]
      ? [`${name} rose by ${+rise.toFixed(1)}; at most ${ALLOWED_RISE[name]} is flat`]
      : []
  })
}
