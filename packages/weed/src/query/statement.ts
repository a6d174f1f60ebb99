import type { Row } from '../results/rows.js'
import { kSession } from '../session.js'
import { insertWrittenSql } from './insert.js'
import { Query } from './query.js'

/** A query written as SQL, which may also be a write. */
export abstract class Statement<Result = Row> extends Query<Result> {
  /** Runs the statement and gives the number of rows it matched. */
  async execute(): Promise<number> {
    return (await this.runSql(this.buildSql())).count
  }

  /** The same as `execute`. */
  update(): Promise<number> {
    return this.execute()
  }

  /** The same as `execute`. */
  delete(): Promise<number> {
    return this.execute()
  }

  /** Runs an INSERT and gives the key of its first row. Name the key's type if it is not a number. */
  async insert<Key = number>(): Promise<Key> {
    return (await insertWrittenSql(this[kSession], this.buildSql(), this.executeOptions)) as Key
  }
}
