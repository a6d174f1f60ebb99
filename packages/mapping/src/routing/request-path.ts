import type { RouterSettings } from './settings.js'

const ORIGIN = /^https?:\/\/[^/?]*\/?/i
// An escaped delimiter, such as %2F, is data: it matches no literal and ends no segment. While patterns are matched
// it is one lone surrogate, which no decoded path can otherwise hold.
const ESCAPED_DELIMITER = /%(2[346BCF]|3[ABDF]|40)/gi
const STAND_IN = /[\udc00-\udc7f]/gu
const FIRST_STAND_IN = 0xdc00

/** The path that Fastify's router sees in a request target, which the router has already found well-formed. */
export function requestPathOf(url: string, settings: RouterSettings): string {
  let path = url.startsWith('/') ? url : url.replace(ORIGIN, '/')
  const end = path.search(settings.useSemicolonDelimiter ? /[?#;]/ : /[?#]/)
  if (end !== -1) path = path.slice(0, end)
  if (path.includes('%')) path = decodeURIComponent(path.replace(ESCAPED_DELIMITER, toStandIn))
  if (settings.ignoreDuplicateSlashes) path = path.replace(/\/{2,}/g, '/')
  return settings.ignoreTrailingSlash && path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path
}

/** Finishes decoding, in place, the variables that were cut from a `requestPathOf`. */
export function decodeVariables(variables: Record<string, string>): Record<string, string> {
  for (const name in variables) variables[name] = (variables[name] as string).replace(STAND_IN, fromStandIn)
  return variables
}

function toStandIn(_escape: string, hex: string): string {
  return String.fromCharCode(FIRST_STAND_IN + Number.parseInt(hex, 16))
}

function fromStandIn(standIn: string): string {
  return String.fromCharCode(standIn.charCodeAt(0) - FIRST_STAND_IN)
}
