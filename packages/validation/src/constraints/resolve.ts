import type { Exchange } from '@pergola/core'
import { isSelected, type Selection } from '../schema/selection.js'
import type { Settings } from '../settings.js'
import type { Rule, Test } from './rule.js'

/** The rules of a pass, with the scope's overrides applied and each composition joined into one rule. */
export function resolveRules(rules: readonly Rule[], selection: Selection, override: Settings['override']): Rule[] {
  return rules.filter((rule) => isSelected(rule, selection)).map((rule) => resolve(rule, override))
}

function resolve(declared: Rule, override: Settings['override']): Rule {
  const rule = override(declared)
  if (rule.parts === undefined) return rule
  const parts = rule.parts.map((part) => resolve(part, override))
  const presences = [rule, ...parts].map((part) => part.presence)
  const tested = parts.filter((part) => part.test !== undefined)
  const later = tested.filter((part) => part.async)
  const testNow = joinTests(tested.filter((part) => !part.async))
  return {
    ...rule,
    presence: (['required', 'forbidden', 'notNull'] as const).find((presence) => presences.includes(presence)),
    testsNull: parts.some((part) => part.testsNull),
    async: later.length > 0,
    test: later.length === 0 ? testNow : joinAsyncTests(testNow, later),
    describe: (type) => Object.assign({}, ...parts.map((part) => part.describe?.(type))),
  }
}

function passes(rule: Rule, value: never, settings: Settings, exchange: Exchange | undefined): ReturnType<Test> {
  return ((value === null || value === undefined) && !rule.testsNull) || (rule.test as Test)(value, settings, exchange)
}

function joinTests(rules: readonly Rule[]): Test {
  return (value, settings, exchange) => {
    for (const rule of rules) if (!passes(rule, value, settings, exchange)) return false
    return true
  }
}

function joinAsyncTests(first: Test, rules: readonly Rule[]): Test {
  return async (value, settings, exchange) => {
    if (!first(value, settings, exchange)) return false
    for (const rule of rules) if (!(await passes(rule, value, settings, exchange))) return false
    return true
  }
}
