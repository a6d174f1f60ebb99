import { type Exchange, refuseUnknownOptions } from '@pergola/core'
import { type Group, isGroup } from '../groups.js'
import { isRecord, requireOption, requireTypes } from '../option-checks.js'
import type { Settings } from '../settings.js'

/** What `NotNull()`, `Min(1)` and the like return, for `Field` and `Check`. Treat it as opaque. */
export interface Constraint<Value = unknown, Effects extends string = never> {
  readonly rules: readonly unknown[]
  /** Only in the types: the values that it can judge. */
  '~judges'?(value: Value): void
  /** Only in the types: what it says about presence, and in which groups, as in `required:Update`. */
  readonly '~effects'?: readonly Effects[]
}

/** The options that every constraint takes. */
export interface ConstraintOptions<Groups extends Group = Group> {
  /** A template: `{min}` stands for an argument, `{user.id.required}` for a text from the bundles. */
  message?: string
  /** Default: `[Default]`. */
  groups?: readonly Groups[]
}

export type Test = (value: never, settings: Settings, exchange: Exchange | undefined) => boolean | Promise<boolean>

/** One test, with all that the compiler and OpenAPI need to know about it. */
export interface Rule {
  readonly name: string
  /** A built-in test is safe on any value. Any other is given only values of the right shape. */
  readonly builtIn: boolean
  readonly groups: readonly string[]
  readonly args: Readonly<Record<string, unknown>>
  /** The message's bundle key, if it is not the name. */
  readonly key?: string
  readonly message?: string
  /** A custom constraint's own message. */
  readonly fallback?: string
  /** `required` refuses absent and null, `notNull` only null, `forbidden` all but those two. */
  readonly presence?: 'required' | 'notNull' | 'forbidden'
  /** Judges values that are present. */
  readonly test?: Test
  /** The same test as an expression on a variable of a known type. `quote` gives the code for any other value. */
  readonly inline?: (variable: string, type: string | undefined, quote: (used: unknown) => string) => string | undefined
  /** Gives `test` null and absent values too. */
  readonly testsNull?: boolean
  readonly async?: boolean
  /** Messages for values that fail for a reason which the rule's own message would not show. */
  readonly causes?: readonly { readonly key: string; readonly applies: Test }[]
  /** Where to report, from the value. */
  readonly path?: string
  /** The schema types that it makes sense on. Default: all. */
  readonly types?: readonly string[]
  /** The same rule in JSON Schema, as far as that goes, for a schema of this type. */
  readonly describe?: (type: string | undefined) => Record<string, unknown> | undefined
  /** The rules that a composed constraint reports as one. */
  readonly parts?: readonly Rule[]
}

export const TEXT = ['string']

/** Reads `message` and `groups`, and refuses options that are neither those nor `known`. */
export function readCommonOptions(
  name: string,
  options: ConstraintOptions,
  known: readonly string[] | 'any',
): Pick<Rule, 'name' | 'groups' | 'message'> {
  const place = `${name}()`
  requireOption(isRecord(options as unknown) && !isGroup(options), place, 'the last argument must be an options object')
  if (known !== 'any') refuseUnknownOptions('VALIDATION', place, options, [...known, 'message', 'groups'])
  requireTypes(place, options, { message: 'string' })
  const { groups = [], message } = options
  requireOption(Array.isArray(groups) && groups.every(isGroup), place, '"groups" must be a list of groups')
  return { name, message, groups: groups.length === 0 ? ['Default'] : groups.map((group) => group.name) }
}

/** Makes a built-in constraint. `define` runs once the options are known to be an object without strangers. */
export function builtIn(
  name: string,
  options: ConstraintOptions,
  known: readonly string[],
  define: (place: string) => Partial<Rule>,
): Constraint<never> {
  const { message, groups } = readCommonOptions(name, options, known)
  // V8 is many times slower to spread objects of this many shapes.
  const rule: Rule = Object.assign({ name, message, groups, builtIn: true, args: {} }, define(`${name}()`))
  return { rules: [rule] }
}

export function rulesOf(constraints: readonly unknown[], place: string): Rule[] {
  return constraints.flatMap((constraint) => {
    const isConstraint = isRecord(constraint) && Array.isArray(constraint.rules)
    requireOption(isConstraint, place, 'expected a constraint, such as NotNull() with its parentheses')
    return constraint.rules as Rule[]
  })
}
