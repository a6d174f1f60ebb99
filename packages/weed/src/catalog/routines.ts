import type { Session } from '../session.js'
import { readCatalog } from './catalog.js'

export interface RoutineParameter {
  /** Empty if it has none. */
  name: string
  isInput: boolean
  isOutput: boolean
  /** The SQL type's name. */
  type: string
}

export interface Routine {
  isProcedure: boolean
  parameters: RoutineParameter[]
}

const POSTGRES = `
  SELECT p.oid AS id, p.prokind = 'p' AS is_procedure, a.name, format_type(a.type, NULL) AS type,
    CASE coalesce(a.mode, 'i') WHEN 'b' THEN 'INOUT' WHEN 'o' THEN 'OUT' WHEN 't' THEN 'OUT' ELSE 'IN' END AS mode
  FROM pg_proc p
  JOIN pg_namespace n ON n.oid = p.pronamespace
  LEFT JOIN LATERAL unnest(coalesce(p.proallargtypes, p.proargtypes::oid[]), p.proargnames, p.proargmodes)
    WITH ORDINALITY AS a (type, name, mode, position) ON true
  WHERE coalesce(n.nspname = ?, pg_function_is_visible(p.oid)) AND p.proname = ?
  ORDER BY p.oid, a.position`

const MYSQL = `
  SELECT r.routine_type AS id, r.routine_type = 'PROCEDURE' AS is_procedure,
    p.parameter_name AS name, p.data_type AS type, p.parameter_mode AS mode
  FROM information_schema.routines r
  LEFT JOIN information_schema.parameters p ON p.specific_schema = r.routine_schema
    AND p.specific_name = r.specific_name AND p.routine_type = r.routine_type AND p.ordinal_position > 0
  WHERE r.routine_schema = coalesce(?, DATABASE()) AND r.routine_name = ?
  ORDER BY is_procedure DESC, p.ordinal_position`

/** The procedures and functions of this name, or `undefined` if there are none. */
export async function findRoutines(
  session: Session,
  schema: string | undefined,
  name: string,
): Promise<Routine[] | undefined> {
  const { catalog, syntax } = session.context
  return catalog.lookUp(`routine ${JSON.stringify([schema, name])}`, async () => {
    const sql = syntax.bind(syntax.dialect === 'postgres' ? POSTGRES : MYSQL, [schema ?? null, name])
    const routines = new Map<unknown, Routine>()
    for (const row of await readCatalog(session, sql)) {
      const routine = routines.get(row.id) ?? { isProcedure: Boolean(row.is_procedure), parameters: [] }
      routines.set(row.id, routine)
      if (row.type === null) continue
      const [isInput, isOutput] = [row.mode !== 'OUT', String(row.mode).endsWith('OUT')]
      routine.parameters.push({ name: String(row.name ?? ''), type: String(row.type), isInput, isOutput })
    }
    return routines.size === 0 ? undefined : [...routines.values()]
  })
}
