import type {
  Static,
  TArray,
  TIntersect,
  TNull,
  TObject,
  TOptional,
  TOptionalWithFlag,
  TReadonly,
  TRecord,
  TRecursive,
  TSchema,
  TTuple,
  TUnion,
} from '@sinclair/typebox'

// The results are ordinary TypeBox types, so `Static`, `Type.Pick` and type providers need to know nothing about us.
// The two `~` properties exist only in the types.

/** What `Field` returns: the schema as the Default group leaves it, and what is needed to narrow it for others. */
export type TField<Schema extends TSchema, Effects extends string = never> = Schema extends {
  '~field': [infer Inner extends TSchema, infer Earlier extends string]
}
  ? Mark<WithEffects<Inner, Effects | Earlier, 'Default'>, { '~field': [Inner, Effects | Earlier] }>
  : Mark<WithEffects<NotOptional<Schema>, Effects, 'Default'>, { '~field': [NotOptional<Schema>, Effects] }>

/** What `Valid` returns: the schema as these groups leave it. */
export type TValid<Schema extends TSchema, Groups extends string = never> =
  // Asking about the schema first keeps this name in the declarations of generic code.
  Schema extends unknown
    ? [Groups] extends [never]
      ? Schema
      : Mark<Narrow<Schema, Groups>, { '~grouped': true }>
    : never

/** What a constraint's test is given: a value of the right shape, whose own fields may still break their rules. */
export type Unchecked<Schema extends TSchema> = NonNullable<Static<Narrow<Schema, never>>>

/** Inside TOptional, because a declaration file cannot spell out an intersection with it. */
type Mark<Schema extends TSchema, With> =
  Schema extends TOptional<infer Inner> ? TOptional<Inner & With> : Schema & With

type NotOptional<Schema extends TSchema> = TOptionalWithFlag<Schema, false>

type Has<Effects, Wanted> = [Extract<Effects, Wanted>] extends [never] ? false : true

type WithEffects<Schema extends TSchema, Effects, Groups extends string> =
  Has<Effects, `required:${Groups}`> extends true
    ? Schema
    : Has<Effects, `forbidden:${Groups}`> extends true
      ? TOptional<TNull>
      : Has<Effects, `notNull:${Groups}`> extends true
        ? TOptional<Schema>
        : TOptional<TUnion<[Schema, TNull]>>

type Narrow<Schema extends TSchema, Groups extends string> = Schema extends {
  '~field': [infer Inner extends TSchema, infer Effects]
}
  ? KeepReadonly<Schema, WithEffects<Narrow<Inner, Groups>, Effects, Groups>>
  : Schema extends { '~grouped': true }
    ? Schema
    : KeepReadonly<Schema, KeepOptional<Schema, NarrowMembers<Schema, Groups>>>

type KeepOptional<From, To extends TSchema> = From extends TOptional<TSchema> ? TOptionalWithFlag<To, true> : To
type KeepReadonly<From, To extends TSchema> = From extends TReadonly<TSchema> ? TReadonly<To> : To

type NarrowMembers<Schema extends TSchema, Groups extends string> =
  Schema extends TRecursive<infer Body>
    ? TRecursive<Narrow<Body, Groups>>
    : Schema extends TObject<infer Properties>
      ? TObject<{ [Name in keyof Properties]: Narrow<Properties[Name], Groups> }>
      : Schema extends TArray<infer Item>
        ? TArray<Narrow<Item, Groups>>
        : Schema extends TRecord<infer Key, infer Value>
          ? TRecord<Key, Narrow<Value, Groups>>
          : Schema extends TTuple<infer Members>
            ? TTuple<NarrowEach<Members, Groups>>
            : Schema extends TUnion<infer Members>
              ? TUnion<NarrowEach<Members, Groups>>
              : Schema extends TIntersect<infer Members>
                ? TIntersect<NarrowEach<Members, Groups>>
                : Schema

type NarrowEach<Members extends TSchema[], Groups extends string> = Extract<
  { [Index in keyof Members]: Narrow<Members[Index], Groups> },
  TSchema[]
>
