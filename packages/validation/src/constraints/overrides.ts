import { refuseUnknownOptions } from '@pergola/core'
import { english } from '../messages/en.js'
import { isRecord, requireOption } from '../option-checks.js'
import { adaptTest, type ConstraintTest, isConstraintFactory } from './custom.js'
import { type Constraint, type Rule, rulesOf } from './rule.js'

/** By built-in name: a test, or what `constraint()` returned. Either receives the built-in's arguments. */
export type Overrides = Readonly<
  Record<string, ConstraintTest<never, never> | ((options: never) => Constraint<never, string>)>
>

// Null and Assert have no test to replace, and the guards are not constraints.
const FIXED = ['Null', 'Assert', 'Whitelist', 'NotBlacklist', 'Logined', 'NoRepeatSubmit']
const REPLACEABLE = Object.keys(english).filter((key) => /^[A-Z]\w*$/.test(key) && !FIXED.includes(key))

const keepRule = (rule: Rule): Rule => rule
// Compiled checks are cached by this function, so the same overrides must give the same one.
const byOverrides = new WeakMap<Overrides, (rule: Rule) => Rule>()

/** Only the test on present values is replaced, so the types that groups promise stay true. */
export function readOverrides(overrides: Overrides | undefined, place: string): (rule: Rule) => Rule {
  if (overrides === undefined) return keepRule
  let override = byOverrides.get(overrides)
  if (override === undefined) {
    const areFunctions = isRecord(overrides) && Object.values(overrides).every((test) => typeof test === 'function')
    requireOption(areFunctions, place, '"overrides" must map constraint names to functions')
    refuseUnknownOptions('VALIDATION', `${place}, in "overrides"`, overrides, REPLACEABLE)
    override = (rule) => {
      const replacement = rule.builtIn ? overrides[rule.name] : undefined
      return replacement === undefined ? rule : replaceTest(rule, replacement)
    }
    byOverrides.set(overrides, override)
  }
  return override
}

function replaceTest(rule: Rule, replacement: Overrides[string]): Rule {
  const kept: Rule = {
    ...rule,
    builtIn: false,
    test: undefined,
    inline: undefined,
    causes: undefined,
    describe: undefined,
    types: undefined,
  }
  if (!isConstraintFactory(replacement)) {
    return { ...kept, ...adaptTest(rule.name, replacement as ConstraintTest<never, never>, rule.args) }
  }
  const parts = rulesOf([replacement(rule.args)], rule.name)
  const { args = rule.args, fallback } = parts.findLast((part) => part.fallback !== undefined) ?? {}
  // Marked as not built in, or a replacement composed of the very constraint that it replaces would never end.
  return { ...kept, args, fallback: fallback === '{invalid}' ? undefined : fallback, parts: parts.map(asFinal) }
}

function asFinal(rule: Rule): Rule {
  return { ...rule, builtIn: false, parts: rule.parts?.map(asFinal) }
}
