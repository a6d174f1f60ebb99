import { type Exchange, isMessageExchange, kUpload, requestOf } from '@pergola/core'
import { parse as parseCookies } from 'cookie'
import type { FastifyRequest } from 'fastify'

/** Values by name: path variables, a query string, a form or a JSON object. */
export type Fields = Record<string, unknown>

export const NO_FIELDS: Readonly<Fields> = Object.freeze(Object.create(null))

export function isFields(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false
  if (value.constructor === Object) return true
  if (Array.isArray(value) || ArrayBuffer.isView(value) || value instanceof Date) return false
  return !(kUpload in value || Symbol.asyncIterator in value)
}

export function ownValue(fields: Readonly<Fields>, name: string): unknown {
  return Object.hasOwn(fields, name) ? fields[name] : undefined
}

/** Adds a value under a name; a repeated name gives an array, as in Fastify's query strings. */
export function addField(fields: Fields, name: string, value: unknown): void {
  if (name === '__proto__') return
  const earlier = fields[name]
  if (earlier === undefined) fields[name] = value
  else if (Array.isArray(earlier)) earlier.push(value)
  else fields[name] = [earlier, value]
}

export function readHeader(exchange: Exchange, lowerCaseName: string): unknown {
  const { headers } = exchange
  const value = ownValue(headers, lowerCaseName)
  if (value !== undefined || !isMessageExchange(exchange)) return value
  // Unlike Node's, a frame's header names keep their case.
  return Object.entries(headers).find(([name]) => name.toLowerCase() === lowerCaseName)?.[1]
}

export function readCookie(exchange: Exchange, name: string): unknown {
  const request: FastifyRequest & { cookies?: Fields | null } = requestOf(exchange)
  // Set by the application's @fastify/cookie, which may decode in its own way.
  return ownValue(request.cookies ?? parseCookies(request.headers.cookie ?? ''), name)
}
