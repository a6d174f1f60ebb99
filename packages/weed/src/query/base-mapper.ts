import { tableKeys } from '../catalog/table-keys.js'
import { NoPrimaryKey } from '../errors.js'
import { entityReader, type RowType } from '../results/row-type.js'
import type { Row } from '../results/rows.js'
import type { Session } from '../session.js'
import { toList } from '../sql/values.js'
import { fieldsOf } from './entries.js'
import type { Page } from './select-query.js'
import { type TableQuery, tableQuery } from './table-query.js'

/** A value of the id column. */
type Id = string | number | bigint | Uint8Array

/**
 * What `db.mapperBase()` gives: reads and writes of one table as one type of entity. Only the type's own properties
 * are written. A `narrow` function adds conditions and order to the query that it is given.
 */
export class BaseMapper<Item, Query = TableQuery> {
  readonly #session: Session
  readonly #table: string
  readonly #type: RowType
  readonly #id: string | undefined
  readonly #properties: readonly string[] | undefined

  constructor(session: Session, table: string, type: RowType, id: string | undefined) {
    this.#session = session
    this.#table = table
    this.#type = type
    this.#id = id
    this.#properties = entityReader(type).fields?.map(({ name }) => name)
  }

  /** Gives the key. An id that is null is left for the database to generate. */
  async insert<Key = number>(entity: Partial<Item>): Promise<Key> {
    return await this.#query().insert<Key>(this.#newRow(entity, await this.#findId()))
  }

  async insertList(entities: Iterable<Partial<Item>>): Promise<number> {
    const id = await this.#findId()
    return await this.#query().insertList(toList(entities).map((entity) => this.#newRow(entity as object, id)))
  }

  /** Writes the properties that are not `undefined` to the row with the entity's id, and gives the count. */
  async updateById(entity: Partial<Item>): Promise<number> {
    const id = await this.#requireId()
    const { [id]: _id, ...changes } = this.#row(entity)
    return await this.#query()
      .whereEq(id, (entity as Row)[id])
      .update(changes)
  }

  async update(changes: Partial<Item>, narrow: (query: Query) => unknown): Promise<number> {
    return await this.#query(narrow).update(this.#row(changes))
  }

  /** Inserts or updates by the id, or by the given unique columns. Gives the key. */
  async upsert<Key = number>(entity: Partial<Item>, ...keyColumns: (keyof Item & string)[]): Promise<Key> {
    const id = keyColumns.length === 0 ? await this.#requireId() : await this.#findId()
    const row = this.#newRow(entity, id)
    const query = this.#query().setMap(row)
    if (keyColumns.length > 0) return await query.upsert<Key>(...keyColumns)
    return await (row[id as string] === undefined ? query.insert<Key>() : query.upsert<Key>(id as string))
  }

  async deleteById(id: Id): Promise<number> {
    return await this.#query()
      .whereEq(await this.#requireId(), id)
      .delete()
  }

  async deleteByIds(ids: Iterable<Id>): Promise<number> {
    return await this.#query()
      .whereIn(await this.#requireId(), ids)
      .delete()
  }

  async deleteByMap(map: Partial<Item>): Promise<number> {
    return await this.#query().whereMap(map).delete()
  }

  async delete(narrow: (query: Query) => unknown): Promise<number> {
    return await this.#query(narrow).delete()
  }

  async existsById(id: Id): Promise<boolean> {
    return await this.#query()
      .whereEq(await this.#requireId(), id)
      .exists()
  }

  async exists(narrow: (query: Query) => unknown): Promise<boolean> {
    return await this.#query(narrow).exists()
  }

  async selectById(id: Id): Promise<Item | undefined> {
    return (await this.#query()
      .whereEq(await this.#requireId(), id)
      .getItem(this.#type)) as Item | undefined
  }

  async selectByIds(ids: Iterable<Id>): Promise<Item[]> {
    return (await this.#query()
      .whereIn(await this.#requireId(), ids)
      .getList(this.#type)) as Item[]
  }

  async selectByMap(map: Partial<Item>): Promise<Item[]> {
    return (await this.#query().whereMap(map).getList(this.#type)) as Item[]
  }

  async selectItem(narrow: (query: Query) => unknown): Promise<Item | undefined> {
    return (await this.#query(narrow).limit(1).getItem(this.#type)) as Item | undefined
  }

  async selectList(narrow?: (query: Query) => unknown): Promise<Item[]> {
    return (await this.#query(narrow).getList(this.#type)) as Item[]
  }

  async selectCount(narrow?: (query: Query) => unknown): Promise<number> {
    return await this.#query(narrow).count()
  }

  /** Page `number`, from 1. After any order that `narrow` gives, rows go by id, so that pages do not overlap. */
  async selectPage(number: number, size: number, narrow?: (query: Query) => unknown): Promise<Page<Item>> {
    const id = await this.#findId()
    const query = this.#query(narrow).orderByAsc(...(id === undefined ? [] : [id]))
    return (await query.page(number, size, this.#type)) as Page<Item>
  }

  #query(narrow?: (query: Query) => unknown): TableQuery {
    const query = tableQuery(this.#session, this.#table)
    narrow?.(query as Query)
    return query
  }

  #row(entity: object): Row {
    return Object.fromEntries(this.#properties?.map((name) => [name, (entity as Row)[name]]) ?? fieldsOf(entity))
  }

  #newRow(entity: object, id: string | undefined): Row {
    const row = this.#row(entity)
    if (id !== undefined && row[id] === null) row[id] = undefined
    return row
  }

  async #findId(): Promise<string | undefined> {
    if (this.#id !== undefined) return this.#id
    const { names } = this.#session.context.syntax
    const keys = await tableKeys(this.#session, names.table(this.#table).name)
    // Without the table, any name will do to get the database's own error.
    return keys === undefined ? 'id' : keys.primary && names.propertyName(keys.primary)
  }

  async #requireId(): Promise<string> {
    const id = await this.#findId()
    if (id === undefined) throw new NoPrimaryKey()
    return id
  }
}
