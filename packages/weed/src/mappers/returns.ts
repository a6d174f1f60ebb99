import type { ResultSet } from '../drivers/driver.js'
import { convertValue } from '../results/convert.js'
import { DataItem } from '../results/data-item.js'
import type { RowType } from '../results/row-type.js'
import * as shapes from '../results/shapes.js'
import { SCALAR_KINDS } from './scalars.js'
import type { Script } from './script.js'
import { isCollection, type JavaType, type ScalarType } from './source/java-type.js'

export type Entities = Readonly<Record<string, RowType>>
type Shape<Result = unknown> = shapes.Shape<Result>

const NOTHING: Shape = { id: 'nothing', extract: () => undefined, finish: () => undefined }

/** How `:return` reads rows. Without it, they are plain rows. */
export function shapeOf(type: JavaType | undefined, entities: Entities): Shape {
  switch (type?.kind) {
    case undefined:
      return shapes.MAP_LIST
    case 'scalar':
      return {
        id: `scalar ${type.name}`,
        extract: (set) => readScalar(set, set.rows[0], type),
        finish: (value) => orZero(value, type),
      }
    case 'entity': {
      const entity = findEntity(type.name, entities)
      return entity === undefined ? shapes.MAP : shapes.itemOf(entity)
    }
    case 'list':
      return listShapeOf(type.item, entities)
    case 'set': {
      const list = listShapeOf(type.item, entities)
      return { ...list, finish: (data) => new Set(list.finish(data)) }
    }
    case 'map':
      return shapes.MAP
    case 'dataItem':
      return shapes.DATA_ITEM
    case 'dataList':
      return shapes.DATA_LIST
    case 'void':
      return NOTHING
  }
}

export function holdsManyRows(type: JavaType | undefined): boolean {
  return isCollection(type) || type?.kind === 'dataList'
}

function listShapeOf(item: JavaType | undefined, entities: Entities): Shape<unknown[]> {
  if (item?.kind === 'scalar') {
    return {
      id: `scalars ${item.name}`,
      extract: (set) => set.rows.map((row) => readScalar(set, row, item)),
      finish: (values) => (values as unknown[]).map((value) => orZero(value, item)),
    }
  }
  if (item?.kind === 'dataItem') {
    return { ...shapes.MAP_LIST, finish: (rows) => (rows as object[]).map((row) => new DataItem(row)) }
  }
  const entity = item?.kind === 'entity' ? findEntity(item.name, entities) : undefined
  return entity === undefined ? shapes.MAP_LIST : shapes.listOf(entity)
}

/** By the name as it is written, else by its last part. */
function findEntity(name: string, entities: Entities): RowType | undefined {
  const key = [name, name.slice(name.lastIndexOf('.') + 1)].find((each) => Object.hasOwn(entities, each))
  return key === undefined ? undefined : entities[key]
}

function readScalar({ columns }: ResultSet, row: unknown[] | undefined, { name }: ScalarType): unknown {
  return convertValue(row?.[0], SCALAR_KINDS[name].kind, columns[0] ?? '')
}

function orZero(value: unknown, { name, isPrimitive }: ScalarType): unknown {
  return isPrimitive ? (value ?? (name === 'boolean' ? false : 0)) : value
}

/** An insert's key or another write's count, as `:return` asks. The write is done, so this never fails. */
export function resultOfWrite(keyOrCount: unknown, type: JavaType | undefined): unknown {
  if (type?.kind === 'void') return undefined
  if (type?.kind !== 'scalar') return keyOrCount
  if (type.name === 'boolean') return keyOrCount !== 0
  if (keyOrCount === undefined) return orZero(undefined, type)
  if (type.name === 'bigint' && Number.isInteger(keyOrCount)) return BigInt(keyOrCount as number)
  return type.name === 'string' || type.name === 'decimal' ? String(keyOrCount) : keyOrCount
}

/** What a mapper method gives for a statement. */
export function outcomeOf({ action, givesRows }: Script, type: JavaType | undefined): 'rows' | 'key' | 'count' {
  const isWrite = action !== 'query' && action !== 'unknown'
  if (!isWrite || (givesRows && type !== undefined)) return 'rows'
  const wantsFlag = type?.kind === 'void' || (type?.kind === 'scalar' && type.name === 'boolean')
  return action === 'insert' && !wantsFlag ? 'key' : 'count'
}
