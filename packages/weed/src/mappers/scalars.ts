import type { ValueKind } from '../results/convert.js'
import type { ScalarName } from './source/java-type.js'

/** For each scalar type, how its values are converted and what an error calls them. */
export const SCALAR_KINDS: Record<ScalarName, { kind: ValueKind; description: string }> = {
  int: { kind: 'safe integer', description: 'an integer' },
  long: { kind: 'integer', description: 'an integer' },
  bigint: { kind: 'bigint', description: 'an integer' },
  double: { kind: 'number', description: 'a number' },
  decimal: { kind: 'string', description: 'a decimal number' },
  boolean: { kind: 'boolean', description: 'a boolean' },
  string: { kind: 'string', description: 'a string' },
  date: { kind: 'date', description: 'a date' },
  day: { kind: 'day', description: 'a date' },
  bytes: { kind: 'bytes', description: 'bytes' },
  json: { kind: 'json', description: 'a value that has a JSON form' },
  any: { kind: 'any', description: 'a value' },
}
