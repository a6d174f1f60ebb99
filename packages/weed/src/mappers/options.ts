import { BadOption } from '../errors.js'
import { checkOptionTypes } from '../option-checks.js'
import { entityReader, type RowType } from '../results/row-type.js'
import { kSession, type Session } from '../session.js'
import type { Entities } from './returns.js'

export interface MapperOptions {
  /** Mapper files, or folders that hold them. */
  mappers?: string | URL | readonly (string | URL)[]
  /** The schemas and classes that `:return` can name. */
  entities?: Record<string, RowType>
  /** The databases that `:db` can name, beside the named ones of the same Fastify scope. Each is a `Db`. */
  databases?: Record<string, object>
}

export const MAPPER_OPTIONS: readonly (keyof MapperOptions)[] = ['mappers', 'entities', 'databases']

export interface MapperSettings {
  locations: readonly (string | URL)[]
  entities: Entities
  databases: ReadonlyMap<string, Session>
}

export function readMapperSettings(options: MapperOptions): MapperSettings {
  checkOptionTypes(options, { entities: 'object', databases: 'object' })
  const locations = options.mappers === undefined ? [] : [options.mappers].flat()
  if (!locations.every((location) => location instanceof URL || (typeof location === 'string' && location !== ''))) {
    throw new BadOption('mappers', 'must be a path or file URL, or a list of them')
  }
  const entities = { ...options.entities }
  for (const [name, type] of Object.entries(entities)) {
    try {
      entityReader(type)
    } catch (cause) {
      throw new BadOption(`entities.${name}`, 'must be an object schema, or a class that needs no arguments', { cause })
    }
  }
  const databases = Object.entries(options.databases ?? {}).map(([name, db]): [string, Session] => {
    const session = (db as { [kSession]?: Session } | undefined)?.[kSession]
    if (session === undefined) throw new BadOption(`databases.${name}`, 'must be a database, as createDb() gives')
    return [name, session]
  })
  return { locations, entities, databases: new Map(databases) }
}
