import type { BrokerMessage } from './broker.js'

/**
 * Everything of a message but its body, as one line of JSON. This is a stored format: later releases must read it, so
 * fields may be added and never changed.
 */
export function encodeEnvelope({ id, destination, headers, user, session }: BrokerMessage): string {
  return JSON.stringify({ id, destination, headers, user, session })
}

/** Gives `undefined` for anything that is not an envelope. */
export function decodeEnvelope(text: string, body: Buffer): BrokerMessage | undefined {
  let parsed: Partial<Record<keyof BrokerMessage, unknown>>
  try {
    parsed = Object(JSON.parse(text))
  } catch {
    return undefined
  }
  const { id, destination, headers = {}, user, session } = parsed
  if (typeof id !== 'string' || typeof destination !== 'string' || !isHeaders(headers)) return undefined
  return isOptionalText(user) && isOptionalText(session) ? { id, destination, headers, body, user, session } : undefined
}

function isHeaders(value: unknown): value is Record<string, string> {
  return typeof value === 'object' && value !== null && Object.values(value).every((text) => typeof text === 'string')
}

function isOptionalText(value: unknown): value is string | undefined {
  return value === undefined || typeof value === 'string'
}
