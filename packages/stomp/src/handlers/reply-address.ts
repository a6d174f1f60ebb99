import type { MessageExchange } from '@pergola/core'
import { hasControlCharacter, type Prefixes } from '../destinations/prefixes.js'
import { BadReplyValue, BadRoute } from '../errors.js'

type Template = (exchange: MessageExchange, result: unknown) => string

/** One `target:destination`. The kind of target is fixed at boot, so no value can change it. */
export type ReplyAddress =
  | { readonly target: 'all' | 'session' | 'sender'; readonly destination: Template }
  | { readonly target: 'user'; readonly user: Template; readonly destination: Template }

export interface AddressContext {
  readonly place: string
  readonly prefixes: Prefixes
  /** The variables of the route's pattern. */
  readonly variables: readonly string[]
  /** Whether `${name}` can also be an argument, which only an action has. */
  readonly hasArguments: boolean
}

const TARGETS = new Map<string, 'all' | 'session' | 'sender'>([
  ['*', 'all'],
  ['.', 'session'],
  ['user', 'sender'],
])
const PLACEHOLDER = /\$\{([^{}]*)\}/
const PLACEHOLDER_NAME = /^\.?[^\s.:/]+(?:\.[^\s.:/]+)*$/

export function compileReplyAddress(to: unknown, context: AddressContext): ReplyAddress {
  const refuse = (reason: string): Error => new BadRoute(context.place, `to: ${JSON.stringify(to)} ${reason}`)
  if (typeof to !== 'string') throw refuse('is not a string')
  const [targetText = '', ...rest] = to.split(':')
  const [name, destinationText] = [targetText.trim(), rest.join(':').trim()]
  if (name === '' || name.startsWith('/')) {
    throw refuse('has no target. Write *:destination for all subscribers, .: for the session or user: for its user')
  }
  const target = TARGETS.get(name)
  const destination = compileDestination(destinationText, target === 'all', context, refuse)
  if (target === 'all' && context.prefixes.kindOf(destinationText) === 'user') {
    // Split before any value is in it, or a name with %2F would be read as another user's.
    const parts = splitUserTemplate(destinationText, context, refuse)
    const user = compileTemplate(parts.user, false, context, refuse)
    return { target: 'user', user, destination: compileDestination(parts.destination, false, context, refuse) }
  }
  if (target !== undefined) return { target, destination }
  return { target: 'user', user: compileTemplate(name, false, context, refuse), destination }
}

function splitUserTemplate(
  text: string,
  { prefixes }: AddressContext,
  refuse: (reason: string) => Error,
): { user: string; destination: string } {
  try {
    return prefixes.splitUserDestination(text)
  } catch (error) {
    throw refuse(`cannot be sent to. ${(error as Error).message}`)
  }
}

function compileDestination(
  text: string,
  isForAll: boolean,
  context: AddressContext,
  refuse: (reason: string) => Error,
): Template {
  if (text === '') return (exchange) => exchange.destination
  const { prefixes } = context
  const fixedStart = text.split('${')[0] as string
  const kind = prefixes.kindOf(fixedStart)
  if (isForAll && kind === undefined) throw refuse(`needs a destination that starts with ${prefixes}`)
  if (!fixedStart.startsWith('/')) throw refuse('needs a destination that starts with /')
  const template = compileTemplate(text, true, context, refuse)
  if (!isForAll) return template
  try {
    prefixes.classify(text.replace(new RegExp(PLACEHOLDER, 'g'), 'x'))
  } catch (error) {
    throw refuse(`cannot be sent to. ${(error as Error).message}`)
  }
  return (exchange, result) => {
    const destination = template(exchange, result)
    // Where one prefix lies under another, a value could spell the rest of it.
    if (prefixes.kindOf(destination) !== kind) throw new BadReplyValue('a value', 'leads under another prefix')
    return destination
  }
}

function compileTemplate(
  text: string,
  isDestination: boolean,
  { variables, hasArguments }: AddressContext,
  refuse: (reason: string) => Error,
): Template {
  // Splitting on a group leaves fixed text at even positions and names at odd ones.
  const parts = text.split(PLACEHOLDER).map((part, index): Template => {
    if (index % 2 === 0) {
      if (part.includes('${')) throw refuse('has a ${ that is not closed')
      return () => part
    }
    const placeholder = `\${${part}}`
    if (!PLACEHOLDER_NAME.test(part)) throw refuse(`has ${placeholder}, which is neither \${name} nor \${.field}`)
    const isVariable = variables.includes(part)
    if (!isVariable && !hasArguments && !part.startsWith('.')) {
      throw refuse(`has ${placeholder}, which is not a variable of the destination`)
    }
    const read = compileReader(part, isVariable)
    const maySpanSegments = isVariable && part.endsWith('_')
    return (exchange, result) => {
      const value = toText(read(exchange, result), placeholder)
      if (isDestination) checkSegments(value, maySpanSegments, placeholder)
      return value
    }
  })
  return (exchange, result) => parts.reduce((joined, part) => joined + part(exchange, result), '')
}

function compileReader(name: string, isVariable: boolean): (exchange: MessageExchange, result: unknown) => unknown {
  if (isVariable) return (exchange) => exchange.params[name]
  const keys = name.split('.').filter((key) => key !== '')
  const follow = (root: unknown): unknown =>
    keys.reduce((value, key) => (value as Record<string, unknown> | null | undefined)?.[key], root)
  return name.startsWith('.') ? (_exchange, result) => follow(result) : (exchange) => follow(exchange.args)
}

function toText(value: unknown, placeholder: string): string {
  if (value === undefined || value === null || value === '') throw new BadReplyValue(placeholder, 'has no value')
  if (typeof value === 'object' || typeof value === 'function' || typeof value === 'symbol') {
    throw new BadReplyValue(placeholder, 'is not text or a number')
  }
  return String(value)
}

/** A value fills its own place in a destination, and cannot reach beyond it. */
function checkSegments(value: string, maySpanSegments: boolean, placeholder: string): void {
  const segments = value.split('/')
  const climbs = segments.some((segment) => segment === '' || segment === '.' || segment === '..')
  if (climbs || (segments.length > 1 && !maySpanSegments) || value.includes('*') || hasControlCharacter(value)) {
    throw new BadReplyValue(placeholder, 'must not contain /, * or control characters, or be . or ..')
  }
}
