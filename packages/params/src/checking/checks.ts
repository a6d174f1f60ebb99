import { PluginMissing, type SchemaCheck, usesConstraints, type ValidationService, type Violation } from '@pergola/core'
import type { BoundArgument } from '../arguments/plan.js'
import { checkFiles } from './file-check.js'
import { compilePlainCheck } from './plain-check.js'

/** The check of one argument: by the validation plugin where there is one, and by this package otherwise. */
export function compileCheck(argument: BoundArgument, validation: ValidationService | undefined): SchemaCheck {
  const { schema, place } = argument
  if (validation === undefined && usesConstraints(schema)) throw new PluginMissing(place, 'constraints', 'validation')
  const check = validation?.compile(schema, place).check ?? compilePlainCheck(argument)
  if (!argument.parts.some(({ kind }) => kind === 'file')) return check

  return (value, exchange) => {
    const ofFiles = checkFiles(argument, value)
    const result = check(value, exchange)
    if (ofFiles.length === 0) return result
    const join = (others: Violation[] = []): Violation[] => [...others, ...ofFiles]
    return result instanceof Promise ? result.then(join) : join(result)
  }
}
