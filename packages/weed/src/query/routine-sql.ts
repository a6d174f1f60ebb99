import type { Routine, RoutineParameter } from '../catalog/routines.js'
import { BadProcedure, MissingArgument } from '../errors.js'
import { extend, type Fragment, NO_FRAGMENT, plain, wrap } from '../sql/fragment.js'
import type { Syntax } from '../sql/syntax.js'

/** A call as the program made it, before the procedure's parameters are known. */
export interface RoutineRequest extends Fragment {
  readonly label: string
  readonly schema: string | undefined
  readonly name: string
  readonly quotedName: string
  readonly args: ReadonlyMap<string, Fragment>
}

/** The statements of one call, for one connection. */
export interface RoutineSql {
  call: Fragment
  /** MySQL passes out parameters through session variables, which are set before the call and read after it. */
  variables?: { set: Fragment; read: Fragment }
  /** PostgreSQL's procedures give their out parameters as the one row; its functions give rows. */
  outputs: 'variables' | 'row' | 'rows' | 'none'
}

type Bindings = Map<RoutineParameter, Fragment>

export function routineSql(request: RoutineRequest, routines: Routine[], syntax: Syntax): RoutineSql {
  const candidates = routines.flatMap((routine) => {
    const bindings = bindByName(request, routine, syntax) ?? bindInOrder(request, routine, syntax)
    return bindings === undefined ? [] : [{ routine, bindings }]
  })
  const chosen = candidates.find(({ routine, bindings }) => !firstUnbound(routine, bindings)) ?? candidates[0]
  if (chosen === undefined) {
    const lists = routines.map(({ parameters }) => `(${parameters.map(({ name }) => name || '?').join(', ')})`)
    throw new BadProcedure(
      request.label,
      `takes ${lists.join(' or ')}, and not (${[...request.args.keys()].join(', ')})`,
    )
  }
  return (syntax.dialect === 'postgres' ? postgresSql : mysqlSql)(request, chosen.routine, chosen.bindings, syntax)
}

function findParameter({ parameters }: Routine, name: string, { names }: Syntax): RoutineParameter | undefined {
  const spellings = [name.toLowerCase(), names.columnName(name).toLowerCase()]
  return parameters.find((parameter) => parameter.isInput && spellings.includes(parameter.name.toLowerCase()))
}

function bindByName({ args }: RoutineRequest, routine: Routine, syntax: Syntax): Bindings | undefined {
  const bindings: Bindings = new Map()
  for (const [name, value] of args) {
    const parameter = findParameter(routine, name, syntax)
    if (parameter === undefined) return undefined
    bindings.set(parameter, value)
  }
  return bindings
}

/** Weed3 binds in order. That holds here when no name matches; when only some do, one is likely misspelt. */
function bindInOrder({ args }: RoutineRequest, routine: Routine, syntax: Syntax): Bindings | undefined {
  const inputs = routine.parameters.filter(({ isInput }) => isInput)
  if (args.size > inputs.length || [...args.keys()].some((name) => findParameter(routine, name, syntax)))
    return undefined
  return new Map([...args.values()].map((value, index) => [inputs[index] as RoutineParameter, value]))
}

function firstUnbound({ parameters }: Routine, bindings: Bindings): RoutineParameter | undefined {
  return parameters.find((parameter) => parameter.isInput && !parameter.isOutput && !bindings.has(parameter))
}

function postgresSql(request: RoutineRequest, routine: Routine, bindings: Bindings, { names }: Syntax): RoutineSql {
  const { isProcedure, parameters } = routine
  let list = NO_FRAGMENT
  let hasSkipped = false
  for (const parameter of parameters) {
    if (!parameter.isInput && !isProcedure) continue
    const value = bindings.get(parameter) ?? (parameter.isOutput ? plain('NULL') : undefined)
    // One that is left out takes its default, and those after it must then be named.
    if (value === undefined) hasSkipped = true
    else list = extend(list, ', ', wrap(hasSkipped ? `${names.exactField(parameter.name)} => ` : '', value))
  }
  const hasOutputs = parameters.some(({ isOutput }) => isOutput)
  return {
    call: wrap(`${isProcedure ? 'CALL' : 'SELECT * FROM'} ${request.quotedName}(`, list, ')'),
    outputs: !hasOutputs ? 'none' : isProcedure ? 'row' : 'rows',
  }
}

function mysqlSql(request: RoutineRequest, routine: Routine, bindings: Bindings, { names }: Syntax): RoutineSql {
  const unbound = firstUnbound(routine, bindings)
  if (unbound !== undefined) throw new MissingArgument(`The procedure "${request.label}"`, unbound.name)
  let [list, set, read] = [NO_FRAGMENT, NO_FRAGMENT, NO_FRAGMENT]
  for (const [index, parameter] of routine.parameters.entries()) {
    const value = bindings.get(parameter) ?? plain('NULL')
    const variable = `@weed_out_${index}`
    list = extend(list, ', ', parameter.isOutput ? plain(variable) : value)
    if (!parameter.isOutput) continue
    // A variable holds a time as text.
    const typed = /^(?:datetime|timestamp)$/i.test(parameter.type) ? `CAST(${variable} AS DATETIME(6))` : variable
    set = extend(set, ', ', wrap(`${variable} = `, value))
    read = extend(read, ', ', plain(`${typed} AS ${names.exactField(parameter.name)}`))
  }
  const call = routine.isProcedure
    ? wrap(`CALL ${request.quotedName}(`, list, ')')
    : wrap(`SELECT ${request.quotedName}(`, list, `) AS ${names.exactField(request.name)}`)
  if (read === NO_FRAGMENT) return { call, outputs: 'none' }
  return { call, variables: { set: wrap('SET ', set), read: wrap('SELECT ', read) }, outputs: 'variables' }
}
