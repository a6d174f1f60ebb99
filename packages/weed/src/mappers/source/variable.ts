import type { Text } from './element.js'
import { type JavaType, parseType } from './java-type.js'
import { mistake, type Place, placeOf } from './place.js'

/** `m.user_id:long`, as marks and declarations write it. */
export interface Variable {
  /** `m.user_id`. */
  readonly name: string
  readonly path: readonly string[]
  readonly type: JavaType | undefined
}

export interface Mark extends Variable {
  /** `@{…}` binds and `${…}` substitutes. */
  readonly sign: '@' | '$'
  readonly place: Place
}

export const IDENTIFIER = '[\\p{L}_$][\\p{L}\\p{N}_$]*'
const PATH = new RegExp(`^${IDENTIFIER}(?:\\.${IDENTIFIER}|\\[\\d+\\])*$`, 'u')
const CALL = new RegExp(`\\.(${IDENTIFIER})\\(\\)`, 'gu')

/** `getUserId` and `isActive` read `userId` and `active`. */
export function propertyOfGetter(method: string): string | undefined {
  const [, initial, rest] = /^(?:get|is)(\p{Lu})(.*)$/u.exec(method) ?? []
  return initial && initial.toLowerCase() + rest
}

export function parseVariable(written: string, place: Place): Variable {
  const colon = written.indexOf(':')
  const name = (colon < 0 ? written : written.slice(0, colon)).trim().replace(CALL, (call, method: string) => {
    const property = method === 'size' || method === 'length' ? method : propertyOfGetter(method)
    return property === undefined ? call : `.${property}`
  })
  if (!PATH.test(name)) throw mistake(place, `"${written.trim()}" is not a name such as id, m.user_id or id:long`)
  const type = colon < 0 ? undefined : parseType(written.slice(colon + 1), place)
  return { name, path: name.split(/[.[\]]+/).filter(Boolean), type }
}

/** Reads `m:User, ids:List[Long]`. */
export function parseDeclarations({ value, place }: Text): Variable[] {
  return splitAtCommas(value).map((item) => parseVariable(item, placeOf(item, place)))
}

/** Splits outside brackets and braces, and drops empty items. The full-width comma counts too. */
export function splitAtCommas(list: string): string[] {
  const items: string[] = []
  let depth = 0
  let start = 0
  for (const { 0: sign, index } of list.matchAll(/[,，[\]<>{}]/g)) {
    if ('[<{'.includes(sign)) depth++
    else if (']>}'.includes(sign)) depth = Math.max(depth - 1, 0)
    else if (depth === 0) {
      items.push(list.slice(start, index))
      start = index + 1
    }
  }
  return [...items, list.slice(start)].map((item) => item.trim()).filter(Boolean)
}

/** A mark before it is parsed, since one inside a comment is never looked at. */
export interface WrittenMark {
  readonly text: string
  readonly place: Place
}

const MARK = /[@$]\{(?:[^{}'"\n]*\})?/g

/** Cuts the marks out of a text: there is one more of `between` than of `marks`. */
export function splitAtMarks({ value, place }: Text): { between: string[]; marks: WrittenMark[] } {
  let from = place
  const marks = (value.match(MARK) ?? []).map((text) => {
    const found = placeOf(text, from)
    from = { ...found, offset: found.offset + 1 }
    return { text, place: found }
  })
  return { between: value.split(MARK), marks }
}

export function parseMark({ text, place }: WrittenMark): Mark {
  if (!text.endsWith('}')) throw mistake(place, `${text} is never closed with }`)
  return { ...parseVariable(text.slice(2, -1), place), sign: text[0] as Mark['sign'], place }
}
