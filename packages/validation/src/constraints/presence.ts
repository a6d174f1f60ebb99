import { readBoolean } from '@pergola/core'
import type { Default, Group } from '../groups.js'
import { requireTypes } from '../option-checks.js'
import { builtIn, type Constraint, type ConstraintOptions, type Rule, TEXT } from './rule.js'
import { describeSize, SIZED, type Sized, sizeOf } from './sizes.js'

/** Options of `NotNull`, `NotEmpty` and `NotBlank`. */
export interface PresenceOptions<Groups extends Group = Group, IfPresent extends boolean = boolean>
  extends ConstraintOptions<Groups> {
  /** Let the value be left out, as in a PATCH. Null still fails. */
  ifPresent?: IfPresent
}

// NoInfer keeps the place where a constraint is used from replacing the Default.
type Demands<Value> = <Groups extends Group = typeof Default, IfPresent extends boolean = false>(
  options?: PresenceOptions<Groups, IfPresent>,
) => Constraint<Value, NoInfer<`${true extends IfPresent ? 'notNull' : 'required'}:${Groups['name']}`>>

function demand<Value>(name: string, rule: Partial<Rule>): Demands<Value> {
  return (options = {}) =>
    builtIn(name, options, ['ifPresent'], (place) => {
      requireTypes(place, options, { ifPresent: 'boolean' })
      if (!options.ifPresent) return { ...rule, presence: 'required' }
      return { ...rule, presence: 'notNull', key: name === 'NotNull' ? 'NotNull.ifPresent' : name }
    })
}

/** Must be present and not null. */
export const NotNull: Demands<unknown> = demand('NotNull', {})

/** Must be a string, array, record, map or set with something in it. */
export const NotEmpty: Demands<Sized> = demand('NotEmpty', {
  types: SIZED,
  test: (value: unknown) => sizeOf(value) > 0,
  describe: (type) => describeSize(type, 1, undefined),
})

/** Must be a string with more than white space in it, as Java's `isBlank` sees it. */
export const NotBlank: Demands<string> = demand('NotBlank', {
  types: TEXT,
  test: (value: unknown) => typeof value === 'string' && !isBlank(value),
  describe: () => ({ minLength: 1 }),
})

/** Must be absent or null. */
export function Null<Groups extends Group = typeof Default>(
  options: ConstraintOptions<Groups> = {},
): Constraint<unknown, NoInfer<`forbidden:${Groups['name']}`>> {
  return builtIn('Null', options, [], () => ({ presence: 'forbidden', test: () => false }))
}

/** Must be true. */
export function AssertTrue(options: ConstraintOptions = {}): Constraint<boolean | string> {
  return builtIn('AssertTrue', options, [], () => assertBoolean(true))
}

/** Must be false. */
export function AssertFalse(options: ConstraintOptions = {}): Constraint<boolean | string> {
  return builtIn('AssertFalse', options, [], () => assertBoolean(false))
}

function assertBoolean(expected: boolean): Partial<Rule> {
  return {
    types: ['boolean', 'string'],
    // Raw parameters are text.
    test: (value: unknown) => (typeof value === 'string' ? readBoolean(value) : value) === expected,
    describe: (type) => (type === 'boolean' ? { enum: [expected] } : undefined),
  }
}

function isBlank(text: string): boolean {
  for (let index = 0; index < text.length; index++) if (!isJavaWhitespace(text.charCodeAt(index))) return false
  return true
}

/** `Character.isWhitespace`, which leaves out the no-break spaces U+00A0, U+2007 and U+202F. */
function isJavaWhitespace(code: number): boolean {
  if (code < 0x1680) return (code >= 0x1c && code <= 0x20) || (code >= 0x09 && code <= 0x0d)
  if (code >= 0x2000 && code <= 0x200a) return code !== 0x2007
  return code === 0x1680 || code === 0x2028 || code === 0x2029 || code === 0x205f || code === 0x3000
}
