import { defineError } from '@pergola/core'
import type { Context } from '../context.js'
import type { Call } from '../query/call.js'
import type { RowType } from '../results/row-type.js'
import type { Session } from '../session.js'

export interface MapperOptions {
  /** Mapper files, or folders that hold them. */
  mappers?: string | URL | readonly (string | URL)[]
  /** The schemas and classes that `:return` can name. */
  entities?: Record<string, RowType>
  /** The databases that `:db` can name, beside the named ones of the same Fastify scope. Each is a `Db`. */
  databases?: Record<string, object>
}

export const MAPPER_OPTIONS: readonly (keyof MapperOptions)[] = ['mappers', 'entities', 'databases']

/** One database's compiled mapper files. */
export interface Mappers {
  /** Checks what needs the other databases to exist. Runs in `db.ready()`, and under Fastify once all plugins are in. */
  verify(): void
  /** For `db.call('@namespace.id')`. `id` comes without the `@`. */
  call(session: Session, id: string): Call
  /** For `db.mapper(namespace)`. */
  mapper(session: Session, namespace: string): object
}

const MappersUnavailable = defineError('PGL_WEED_MAPPERS_UNAVAILABLE', 'XML mappers are not implemented yet')

/** Runs once, while the context is built: its `syntax`, `caches`, `driver` and `findSibling` are ready. */
export function loadMappers(_context: Context, options: MapperOptions): Mappers {
  const refuse = (): never => {
    throw new MappersUnavailable()
  }
  if (MAPPER_OPTIONS.some((name) => options[name] !== undefined)) refuse()
  return { verify() {}, call: refuse, mapper: refuse }
}
