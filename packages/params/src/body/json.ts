import { mayHavePrototypeKey } from '@pergola/core'
import type { FastifyInstance } from 'fastify'
import { MalformedJson, PrototypeKey, TooDeep } from '../errors.js'

/** Parses JSON within the limits. `subject` names the text in error messages. */
export type JsonReader = (text: string, subject: string) => unknown

export interface JsonRules {
  readonly depth: number
  /** Keep integers too long for a double as text, for a bigint to take. */
  readonly exactIntegers: boolean
}

type PoisonFilter = (request: unknown, text: string, done: (error: Error | null, value?: unknown) => void) => void

const LONG_DIGITS = /\d{16}/
// An expression for a whole string would run out of stack on one with millions of escapes.
const ESCAPE_QUOTE_OR_NUMBER = /\\.|"|-?\d[\d.eE+-]*/gs

export function createJsonReader(scope: FastifyInstance, { depth, exactIntegers }: JsonRules): JsonReader {
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = scope.initialConfig
  const parseWithoutPoison = scope.getDefaultJsonParser(onProtoPoisoning, onConstructorPoisoning) as PoisonFilter

  return (given, subject) => {
    let text = given
    let value = parse(text, subject)
    if (countUpTo(text, '{', depth) + countUpTo(text, '[', depth) > depth) checkDepth(value, depth, subject)
    if (exactIntegers && LONG_DIGITS.test(text)) {
      text = quoteInexactIntegers(text)
      value = parse(text, subject)
    }
    // Fastify's parser has the server's policy for such keys.
    if (mayHavePrototypeKey(text)) {
      parseWithoutPoison(undefined, text, (cause, filtered) => {
        if (cause !== null) throw new PrototypeKey(subject, { cause })
        value = filtered
      })
    }
    return value
  }
}

function parse(text: string, subject: string): unknown {
  try {
    return JSON.parse(text)
  } catch (cause) {
    // Some of the engine's messages go on to quote the text, which may be a secret.
    const reason = (cause as Error).message.replace(/(?:^|, )(?:\.\.\.)?".*is not valid JSON$/s, '')
    throw new MalformedJson(subject, reason || 'Unexpected token', { cause })
  }
}

/** Counts no further than one past `limit`. Text with few brackets cannot be deep, which spares the walk. */
function countUpTo(text: string, bracket: string, limit: number): number {
  let count = 0
  for (let at = text.indexOf(bracket); at !== -1 && count <= limit; at = text.indexOf(bracket, at + 1)) count++
  return count
}

function quoteInexactIntegers(json: string): string {
  let isInString = false
  return json.replace(ESCAPE_QUOTE_OR_NUMBER, (token) => {
    if (token === '"') isInString = !isInString
    return !isInString && /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token
  })
}

export function checkDepth(value: unknown, limit: number, subject: string): void {
  if (typeof value === 'object' && value !== null && isDeeperThan(value, limit)) throw new TooDeep(subject, limit)
}

function isDeeperThan(value: object, levels: number): boolean {
  const isArray = Array.isArray(value)
  if (!isArray && value.constructor !== Object && !isPlain(value)) return false
  if (levels === 0) return true
  for (const child of isArray ? value : Object.values(value)) {
    if (typeof child === 'object' && child !== null && isDeeperThan(child, levels - 1)) return true
  }
  return false
}

/** Tells data, which may have a `constructor` key of its own, from a stream, a buffer or an upload. */
function isPlain(value: object): boolean {
  return typeof value.constructor !== 'function'
}
