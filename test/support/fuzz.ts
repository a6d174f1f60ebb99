/** A property test's settings: its own quick ones, unless `npm run fuzz` asks for more runs or another seed. */
export function fuzzSettings(numRuns: number, seed: number) {
  return { numRuns: Number(process.env.FUZZ_RUNS ?? numRuns), seed: Number(process.env.FUZZ_SEED ?? seed) }
}
