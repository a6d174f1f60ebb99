import { HEADER } from './output.js'

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/

/** A string literal that holds any text as text. */
export function quote(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|['\u2028\u2029]/g, (found) => {
      if (found.length === 2) return found === '\\"' ? '"' : found
      return found === "'" ? "\\'" : `\\u${found.charCodeAt(0).toString(16)}`
    })
  return `'${escaped}'`
}

/** A member's name in a type. Bare, `new(…)` would be a constructor. */
export function memberName(name: string): string {
  return IDENTIFIER.test(name) && name !== 'new' ? name : quote(name)
}

/** The same in an object literal, where a plain `__proto__` would set the prototype. */
export function propertyName(name: string): string {
  return name === '__proto__' ? `[${quote(name)}]` : memberName(name)
}

/** The lines of a TSDoc comment; none for no text. Nothing in the text can end the comment or become a tag. */
export function docComment(text: string | undefined): string[] {
  const line = text
    ?.replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .replaceAll('*/', '*\\/')
    .replace(/(?<!\w)@/g, '\\@')
  return line ? [`/** ${line} */`] : []
}

/** `{ … }` with one member to a line. A member may have several lines. */
export function braces(members: readonly string[]): string {
  return members.length === 0 ? '{}' : `{\n${members.join('\n').replace(/^(?=.)/gm, '  ')}\n}`
}

export function union(types: readonly string[]): string {
  return types.includes('unknown') ? 'unknown' : [...new Set(types)].join(' | ')
}

/** `order_items` and `shop.order-items` become `OrderItems` and `ShopOrderItems`. */
export function pascalCase(name: string): string {
  const words = name.match(/[A-Za-z\d\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f\u0410-\u044f\u4e00-\u9fa5]+/g) ?? []
  const joined = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
  return /^\d|^$/.test(joined) ? `_${joined}` : joined
}

/** `name`, or with the first number that sets it apart from those `taken`, which it joins. */
export function uniqueName(name: string, taken: Set<string>): string {
  let unique = name
  for (let number = 2; taken.has(unique); number++) unique = `${name}${number}`
  taken.add(unique)
  return unique
}

/** Sorts by code unit, which no locale changes. */
export function byName<Item>(nameOf: (item: Item) => string): (first: Item, second: Item) => number {
  return (first, second) => Number(nameOf(first) > nameOf(second)) - Number(nameOf(first) < nameOf(second))
}

export function sourceFile(imports: readonly string[], declarations: readonly string[]): string {
  return `${[[HEADER, ...imports].join('\n'), ...declarations].join('\n\n')}\n`
}
