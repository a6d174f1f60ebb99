import { isUtf8 } from 'node:buffer'
import { parse as parseForm } from 'node:querystring'
import { charsetOf, isJsonMediaType, mayHavePrototypeKey, mediaTypeOf } from '@pergola/core'
import secureJson from 'secure-json-parse'
import { BadBody } from '../errors.js'

/** Fastify's `onProtoPoisoning` and `onConstructorPoisoning`, so that messages are read as requests are. */
export interface JsonOptions {
  protoAction: 'error' | 'remove' | 'ignore'
  constructorAction: 'error' | 'remove' | 'ignore'
}

const JSON_START = /^\s*[[{"\dtfn-]/

/** A JSON value, a string, a form's fields or the bytes themselves; `undefined` when there are none. */
export function decodeBody(body: Buffer, contentType: string | undefined, json: JsonOptions): unknown {
  if (body.length === 0) return undefined
  if (contentType === 'application/json') return parseJson(decodeText(body, undefined), json)
  const mediaType = mediaTypeOf(contentType)
  if (mediaType === '') return decodeUnlabelled(body, json)
  if (isJsonMediaType(mediaType)) return parseJson(decodeText(body, contentType), json)
  if (mediaType === 'application/x-www-form-urlencoded') {
    return parseForm(decodeText(body, contentType), '&', '=', { maxKeys: 0 })
  }
  const isText = mediaType.startsWith('text/') || mediaType === 'application/xml' || mediaType.endsWith('+xml')
  return isText ? decodeText(body, contentType) : body
}

/** Most browser code sends `JSON.stringify(value)` with no content type. */
function decodeUnlabelled(body: Buffer, json: JsonOptions): unknown {
  const text = readUtf8(body)
  if (text === undefined) return body
  if (!JSON_START.test(text)) return text
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    return text
  }
  // A long id or `1.10` is text that a number would not give back.
  if (typeof value === 'number') return String(value) === text.trim() ? value : text
  return typeof value === 'object' && mayHavePrototypeKey(text) ? parseJson(text, json) : value
}

function parseJson(text: string, json: JsonOptions): unknown {
  try {
    return mayHavePrototypeKey(text) ? secureJson.parse(text, null, json) : JSON.parse(text)
  } catch (cause) {
    throw new BadBody(`is not valid JSON: ${(cause as Error).message}`, { cause })
  }
}

function decodeText(body: Buffer, contentType: string | undefined): string {
  const charset = charsetOf(contentType) ?? 'utf-8'
  const text = charset === 'utf-8' ? readUtf8(body) : undefined
  if (text !== undefined) return text
  try {
    return new TextDecoder(charset, { fatal: true }).decode(body)
  } catch (cause) {
    throw new BadBody(`cannot be read as ${charset}`, { cause })
  }
}

/** The text without a byte order mark, or `undefined` for bytes that are not UTF-8. */
function readUtf8(body: Buffer): string | undefined {
  const text = body.toString()
  if (text.includes('\uFFFD') && !isUtf8(body)) return undefined
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text
}
