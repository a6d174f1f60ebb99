import type { Row } from '../results/rows.js'

/** The tables of a database that has no type: any name goes. */
export type AnyTables = Record<string, Row>

type Space = ' ' | '\n' | '\t' | '\r'
type Trim<Text> = Text extends `${Space}${infer Rest}`
  ? Trim<Rest>
  : Text extends `${infer Rest}${Space}`
    ? Trim<Rest>
    : Text
type Flat<Type> = { [Key in keyof Type]: Type[Key] } & {}
type NameIn<Type> = keyof Type & string

/** `'user'`, `'user u'` or `'user AS u'`, each also after `$.`. */
export type TableRef<Tables> =
  string extends NameIn<Tables> ? string : `${'' | '$.'}${NameIn<Tables>}${'' | ` ${string}`}`

type Unprefixed<Ref> = Ref extends `$.${infer Rest}` ? Rest : Ref
type Head<Text> = Text extends `${infer First} ${string}` ? First : Text
type LastWord<Text> = Text extends `${string} ${infer Rest}` ? LastWord<Rest> : Text

/** The row of the table that a reference names. */
export type RowOf<Tables, Ref> = string extends NameIn<Tables> ? Row : Tables[Head<Unprefixed<Ref>> & keyof Tables]

// Conditions that always hold drop these aliases' names, which an application's declarations could not import.

/** The tables that a query can see, by alias, with one more. */
export type WithSource<Scope, Alias, Source> = Scope extends unknown
  ? Scope & { [Name in Alias & string]: Source }
  : never
export type AliasOf<Ref> = LastWord<Unprefixed<Ref>>

export type Nullable<Source> = Source extends unknown ? { [Name in keyof Source]: Source[Name] | null } : never
export type AllNullable<Scope> = Scope extends unknown ? { [Alias in keyof Scope]: Nullable<Scope[Alias]> } : never

/** `name` and `alias.name` for every column in scope. */
export type ColumnIn<Scope> = {
  [Alias in NameIn<Scope>]: NameIn<Scope[Alias]> | `${Alias}.${NameIn<Scope[Alias]>}`
}[NameIn<Scope>]

type BareColumn<Scope> = { [Alias in keyof Scope]: NameIn<Scope[Alias]> }[keyof Scope]
type BareValue<Scope, Name> = { [Alias in keyof Scope]: Scope[Alias][Name & keyof Scope[Alias]] }[keyof Scope]
type IsUntyped<Scope> = string extends BareColumn<Scope> ? true : false

/** The row of `SELECT *`. */
export type AllColumns<Scope> =
  IsUntyped<Scope> extends true ? Row : Flat<{ [Name in BareColumn<Scope> & string]: BareValue<Scope, Name> }>

type Camel<Name> = Name extends `${infer First}_${infer Rest}` ? `${First}${Capitalize<Camel<Rest> & string>}` : Name
/** With `camelCase`, `user_id` in a select list is the property `userId`. */
type Spelled<Scope, Path> = Path extends ColumnIn<Scope> ? Path : Camel<Path>
type ValueAt<Scope, Path> = Path extends `${infer Alias}.${infer Name}`
  ? Scope[Alias & keyof Scope][Name & keyof Scope[Alias & keyof Scope]]
  : BareValue<Scope, Path>
type Unqualified<Path> = Path extends `${string}.${infer Name}` ? Name : Path

type Operator = '+' | '-' | '*' | '/' | '|' | '=' | '<' | '>' | '?' | ':' | '%'
type Keyword = 'NULL' | 'TRUE' | 'FALSE' | 'DISTINCT' | 'CASE' | 'NOT' | `CURRENT_${string}` | `${number}`
type IsExpression<Item extends string> = Item extends `${string}${Operator}${string}`
  ? true
  : Uppercase<Head<Item> & string> extends Keyword
    ? true
    : Item extends `${string} ${string} ${string}`
      ? Uppercase<Item> extends `${string} AS ${string}`
        ? Item extends `${string} ${string} ${string} ${string}`
          ? true
          : false
        : true
      : false

/** The properties that one item adds, or the message for a column that is not there. */
type SelectedItem<Scope, Item extends string> = Item extends '*'
  ? AllColumns<Scope>
  : Item extends `${infer Alias}.*`
    ? Alias extends keyof Scope
      ? Scope[Alias]
      : { [unknownColumn]: Item }
    : IsExpression<Item> extends true
      ? Row
      : Spelled<Scope, Head<Item>> extends infer Path extends ColumnIn<Scope>
        ? {
            [Name in (Item extends `${string} ${string}` ? LastWord<Item> : Unqualified<Path>) & string]: ValueAt<
              Scope,
              Path
            >
          }
        : { [unknownColumn]: Head<Item> }

declare const unknownColumn: unique symbol

type SelectedItems<Scope, List> = List extends `${infer First},${infer Rest}`
  ? SelectedItem<Scope, Trim<First> & string> & SelectedItems<Scope, Rest>
  : SelectedItem<Scope, Trim<List> & string>

/** The row of a select list. A list with a function, string or quoted name gives a plain row. */
export type Selected<Scope, List extends string> = string extends List
  ? Row
  : IsUntyped<Scope> extends true
    ? Row
    : List extends `${string}${'(' | "'" | '"' | '`'}${string}`
      ? Row
      : Flat<SelectedItems<Scope, List>>

/** Makes a select list with an unknown column a type error that names it. */
export type CheckedList<Scope, List extends string> =
  Selected<Scope, List> extends { [unknownColumn]: infer Name } ? `Unknown column: ${Name & string}` : List
