import { isRecord, requireOption } from './option-checks.js'

/** A set of constraints that is validated together. Groups are told apart by name. */
export interface Group<Name extends string = string, Included extends string = string> {
  readonly name: Name
  /** Its own name and those of all the groups it extends. */
  readonly includes: readonly Included[]
}

/** Groups that are validated one after another. */
export interface Sequence<Included extends string = string> {
  /** The group names of each step. */
  readonly steps: readonly (readonly Included[])[]
}

/** The names that validating these groups and sequences makes active. */
export type IncludedBy<Choice> =
  Choice extends Group<string, infer Names> ? Names : Choice extends Sequence<infer Names> ? Names : never

/** Defines a group. Validating it also validates the groups it extends, and Default only if that is among them. */
export function group<const Name extends string, Parents extends Group[] = []>(
  name: Name,
  ...parents: Parents
): Group<Name, NoInfer<Name | IncludedBy<Parents[number]>>> {
  requireOption(typeof name === 'string' && name !== '', 'group()', 'the first argument must be a name')
  requireOption(parents.every(isGroup), `group('${name}')`, 'a group can only extend other groups')
  const includes = [...new Set([name, ...parents.flatMap((parent) => parent.includes)])]
  return Object.freeze({ name, includes }) as never
}

/** The group of every constraint that names none. */
export const Default: Group<'Default', 'Default'> = group('Default')

/** Validates each group over the whole value in turn, and stops after the first that fails. */
export function sequence<Steps extends [Group | Sequence, ...(Group | Sequence)[]]>(
  ...steps: Steps
): Sequence<NoInfer<IncludedBy<Steps[number]>>> {
  requireOption(steps.length > 0, 'sequence()', 'it needs at least one group')
  return Object.freeze({ steps: steps.flatMap((step) => stepsOf(step, 'sequence()')) }) as never
}

export function isGroup(value: unknown): value is Group {
  return isRecord(value) && typeof value.name === 'string' && Array.isArray(value.includes)
}

/** The group names to validate at each step. Plain groups join the first step, and sequences advance together. */
export function planSteps(choices: readonly (Group | Sequence)[], place: string): string[][] {
  const plan: string[][] = []
  for (const choice of choices) {
    for (const [index, names] of stepsOf(choice, place).entries()) plan[index] = [...(plan[index] ?? []), ...names]
  }
  return plan.map((names) => [...new Set(names)].sort())
}

function stepsOf(choice: Group | Sequence, place: string): readonly (readonly string[])[] {
  if (isGroup(choice)) return [choice.includes]
  const isSequence = isRecord(choice) && Array.isArray(choice.steps)
  requireOption(isSequence, place, 'expected a group or a sequence. Constraints belong in Field()')
  return choice.steps
}
