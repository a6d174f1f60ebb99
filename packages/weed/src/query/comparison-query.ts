import type { Expression } from '../sql/raw.js'
import { ConditionQuery } from './condition-query.js'

/** Conditions on a named column. Each comes as `where…`, `and…` and `or…`. */
export abstract class ComparisonQuery<Column extends string, Result> extends ConditionQuery<Column, Result> {
  /** `=`, or IS NULL for null. */
  whereEq(column: Column, value: unknown): this {
    return this.compare('WHERE', column, '=', value)
  }

  andEq(column: Column, value: unknown): this {
    return this.compare('AND', column, '=', value)
  }

  orEq(column: Column, value: unknown): this {
    return this.compare('OR', column, '=', value)
  }

  /** `<>`, or IS NOT NULL for null. */
  whereNeq(column: Column, value: unknown): this {
    return this.compare('WHERE', column, '<>', value)
  }

  andNeq(column: Column, value: unknown): this {
    return this.compare('AND', column, '<>', value)
  }

  orNeq(column: Column, value: unknown): this {
    return this.compare('OR', column, '<>', value)
  }

  /** `<` */
  whereLt(column: Column, value: unknown): this {
    return this.compare('WHERE', column, '<', value)
  }

  andLt(column: Column, value: unknown): this {
    return this.compare('AND', column, '<', value)
  }

  orLt(column: Column, value: unknown): this {
    return this.compare('OR', column, '<', value)
  }

  /** `<=` */
  whereLte(column: Column, value: unknown): this {
    return this.compare('WHERE', column, '<=', value)
  }

  andLte(column: Column, value: unknown): this {
    return this.compare('AND', column, '<=', value)
  }

  orLte(column: Column, value: unknown): this {
    return this.compare('OR', column, '<=', value)
  }

  /** `>` */
  whereGt(column: Column, value: unknown): this {
    return this.compare('WHERE', column, '>', value)
  }

  andGt(column: Column, value: unknown): this {
    return this.compare('AND', column, '>', value)
  }

  orGt(column: Column, value: unknown): this {
    return this.compare('OR', column, '>', value)
  }

  /** `>=` */
  whereGte(column: Column, value: unknown): this {
    return this.compare('WHERE', column, '>=', value)
  }

  andGte(column: Column, value: unknown): this {
    return this.compare('AND', column, '>=', value)
  }

  orGte(column: Column, value: unknown): this {
    return this.compare('OR', column, '>=', value)
  }

  /** LIKE. `%` and `_` in the pattern are wildcards. */
  whereLk(column: Column, pattern: string | Expression): this {
    return this.compare('WHERE', column, 'LIKE', pattern)
  }

  andLk(column: Column, pattern: string | Expression): this {
    return this.compare('AND', column, 'LIKE', pattern)
  }

  orLk(column: Column, pattern: string | Expression): this {
    return this.compare('OR', column, 'LIKE', pattern)
  }

  /** NOT LIKE. */
  whereNlk(column: Column, pattern: string | Expression): this {
    return this.compare('WHERE', column, 'NOT LIKE', pattern)
  }

  andNlk(column: Column, pattern: string | Expression): this {
    return this.compare('AND', column, 'NOT LIKE', pattern)
  }

  orNlk(column: Column, pattern: string | Expression): this {
    return this.compare('OR', column, 'NOT LIKE', pattern)
  }

  /** BETWEEN, with both ends. */
  whereBtw(column: Column, start: unknown, end: unknown): this {
    return this.between('WHERE', column, 'BETWEEN', start, end)
  }

  andBtw(column: Column, start: unknown, end: unknown): this {
    return this.between('AND', column, 'BETWEEN', start, end)
  }

  orBtw(column: Column, start: unknown, end: unknown): this {
    return this.between('OR', column, 'BETWEEN', start, end)
  }

  /** NOT BETWEEN. */
  whereNbtw(column: Column, start: unknown, end: unknown): this {
    return this.between('WHERE', column, 'NOT BETWEEN', start, end)
  }

  andNbtw(column: Column, start: unknown, end: unknown): this {
    return this.between('AND', column, 'NOT BETWEEN', start, end)
  }

  orNbtw(column: Column, start: unknown, end: unknown): this {
    return this.between('OR', column, 'NOT BETWEEN', start, end)
  }

  /** IN a list or subquery. An empty list matches nothing. */
  whereIn(column: Column, values: Iterable<unknown> | Expression): this {
    return this.among('WHERE', column, 'IN', values)
  }

  andIn(column: Column, values: Iterable<unknown> | Expression): this {
    return this.among('AND', column, 'IN', values)
  }

  orIn(column: Column, values: Iterable<unknown> | Expression): this {
    return this.among('OR', column, 'IN', values)
  }

  /** NOT IN. An empty list matches everything. */
  whereNin(column: Column, values: Iterable<unknown> | Expression): this {
    return this.among('WHERE', column, 'NOT IN', values)
  }

  andNin(column: Column, values: Iterable<unknown> | Expression): this {
    return this.among('AND', column, 'NOT IN', values)
  }

  orNin(column: Column, values: Iterable<unknown> | Expression): this {
    return this.among('OR', column, 'NOT IN', values)
  }
}
