import { BadMapper } from '../errors.js'

/** A position in a mapper file, whose lines all end in LF. */
export interface Place {
  readonly file: string
  readonly text: string
  readonly offset: number
}

function locate({ file, text, offset }: Place): { file: string; line: number; column: number } {
  const lines = text.slice(0, offset).split('\n')
  return { file, line: lines.length, column: [...(lines.at(-1) ?? '')].length + 1 }
}

/** `file:line:column`, which terminals and editors can open. */
export function describePlace(place: Place): string {
  const { file, line, column } = locate(place)
  return `${file}:${line}:${column}`
}

/** Where `text` is next written. If it is spelled with entities there, the answer is `from`. */
export function placeOf(text: string, from: Place): Place {
  return { ...from, offset: Math.max(from.offset, from.text.indexOf(text, from.offset)) }
}

/** The error for a mistake in a file. It also has `file`, `line` and `column` as properties. */
export function mistake(place: Place, problem: string, cause?: unknown): Error {
  const where = describePlace(place)
  const error = cause === undefined ? new BadMapper(where, problem) : new BadMapper(where, problem, { cause })
  return Object.assign(error, locate(place))
}
