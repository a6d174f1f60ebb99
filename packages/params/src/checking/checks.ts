import { PluginMissing, type SchemaCheck, usesConstraints, type ValidationService, type Violation } from '@pergola/core'
import type { FastifyInstance } from 'fastify'
import type { BoundArgument } from '../arguments/plan.js'
import { checkFiles } from './file-check.js'
import { compilePlainCheck } from './plain-check.js'

/** The check of one argument: by the validation plugin where there is one, and by this package otherwise. */
export function compileCheck(
  argument: BoundArgument,
  validation: ValidationService | undefined,
  scope: FastifyInstance,
): SchemaCheck {
  const { schema, place } = argument
  if (validation === undefined && usesConstraints(schema)) throw new PluginMissing(place, 'constraints', 'validation')
  const check = validation?.compile(schema, place, scope).check ?? compilePlainCheck(argument)
  if (!argument.parts.some(({ kind }) => kind === 'file')) return check

  // The validation plugin reports what is not a file by itself, in the client's language.
  const isOursToReport = ({ constraint }: Violation): boolean => validation === undefined || constraint !== 'type'
  return (value, exchange) => {
    const ofFiles = checkFiles(argument, value).filter(isOursToReport)
    const result = check(value, exchange)
    if (ofFiles.length === 0) return result
    const join = (others: Violation[] = []): Violation[] => [...others, ...ofFiles]
    return result instanceof Promise ? result.then(join) : join(result)
  }
}
