import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import validation, {
  Assert,
  Check,
  compile,
  compileAsync,
  constraint,
  Default,
  Email,
  Field,
  group,
  Length,
  Logined,
  Min,
  NoRepeatSubmit,
  NotBlank,
  NotEmpty,
  NotNull,
  Null,
  OneOf,
  Past,
  redisLock,
  Size,
  sequence,
  UniqueElements,
  Valid,
  validate,
  Whitelist,
} from '@pergola/validation'
import { type Static, Type } from '@sinclair/typebox'
import type { StandardSchemaV1 } from '@standard-schema/spec'
import Fastify from 'fastify'
import { Redis } from 'ioredis'
import { expectTypeOf } from 'vitest'

const Create = group('Create', Default)
const Update = group('Update', Default)
const Import = group('Import', Update)
const Audit = group('Audit')

const User = Type.Object({
  id: Field(Type.Integer(), Null({ groups: [Create] }), NotNull({ groups: [Update] })),
  name: Field(Type.String(), NotBlank({ groups: [Create] }), Length({ max: 50 })),
  email: Field(Type.String(), Email(), NotNull()),
  nick: Field(Type.String(), NotNull({ ifPresent: true, groups: [Update] })),
  age: Type.Integer(),
})
const Created = Valid(User, Create)
const Edited = Valid(User, Update)

// Types follow the group.
expectTypeOf<Static<typeof User>>().toEqualTypeOf<{
  id?: number | null
  name?: string | null
  email: string
  nick?: string | null
  age: number
}>()
expectTypeOf<Static<typeof Created>>().toEqualTypeOf<{
  id?: null
  name: string
  email: string
  nick?: string | null
  age: number
}>()
expectTypeOf<Static<typeof Edited>>().toEqualTypeOf<{
  id: number
  name?: string | null
  email: string
  nick?: string
  age: number
}>()

// Inheritance, groups without Default, several groups and sequences.
const [Imported, Audited, Both, Stepped] = [
  Valid(User, Import),
  Valid(User, Audit),
  Valid(User, Audit, Default),
  Valid(User, sequence(Audit, Update)),
]
expectTypeOf<Static<typeof Imported>['id']>().toEqualTypeOf<number>()
expectTypeOf<Static<typeof Audited>['email']>().toEqualTypeOf<string | null | undefined>()
expectTypeOf<Static<typeof Both>['email']>().toEqualTypeOf<string>()
expectTypeOf<Static<typeof Stepped>['id']>().toEqualTypeOf<number>()

// Several effects on one Field, a Field of a Field, and a Field of an Optional.
const Mixed = Type.Object({
  a: Field(Type.String(), Length({ max: 1 }), NotNull({ groups: [Update, Import] }), Null({ groups: [Create, Audit] })),
  b: Field(User.properties.id, Min(1)),
  c: Field(Type.Optional(Type.String()), NotNull()),
})
const [MixedEdited, MixedAudited] = [Valid(Mixed, Update), Valid(Mixed, Audit)]
expectTypeOf<Static<typeof MixedEdited>>().toEqualTypeOf<{ a: string; b: number; c: string }>()
expectTypeOf<Static<typeof MixedAudited>>().toEqualTypeOf<{ a?: null; b?: number | null; c?: string | null }>()

// Nesting and conversion.
const Team = Valid(
  Type.Object({
    lead: Field(User, NotNull()),
    deputy: Type.Optional(User),
    fresh: Field(Created, NotNull({ groups: [Update] })),
    same: Valid(User),
    members: Field(Type.Array(User), NotEmpty(), Size({ max: 5 }), UniqueElements()),
    byName: Type.Record(Type.String(), User),
    pair: Type.Tuple([User, Type.String()]),
    either: Type.Union([User, Type.Null()]),
    both: Type.Intersect([User, Type.Object({ note: Type.String() })]),
    tags: Type.Array(Field(Type.String(), NotBlank())),
  }),
  Update,
)
declare const team: Static<typeof Team>
expectTypeOf([
  team.lead.id,
  team.same.id,
  team.members[0].id,
  team.byName.a.id,
  team.pair[0].id,
  team.both.id,
]).toEqualTypeOf<number[]>()
expectTypeOf([team.deputy?.id, team.either?.id]).toEqualTypeOf<(number | undefined)[]>()
expectTypeOf(team.fresh.id).toEqualTypeOf<null | undefined>()
expectTypeOf(team.tags).toEqualTypeOf<string[]>()

const Tree = Valid(
  Type.Recursive((This) => Type.Object({ id: User.properties.id, children: Type.Array(This), next: Field(This) })),
  Update,
)
declare const tree: Static<typeof Tree>
expectTypeOf(tree.children[0].children[0].id).toEqualTypeOf<number>()
expectTypeOf(tree.next?.id).toEqualTypeOf<number | undefined>()

// TypeBox's operators, before and after Valid.
const Extra = Type.Object({ note: Field(Type.String(), NotNull({ groups: [Update] })) })
const Picked = Valid(Type.Pick(User, ['id']), Update)
const Joined = Valid(Type.Composite([Type.Omit(User, ['name', 'email', 'nick']), Extra]), Update)
const Patched = Valid(Type.Partial(Type.Pick(User, ['id', 'age'])), Update)
const PickedLater = Type.Pick(Edited, ['id'])
const JoinedLater = Type.Composite([PickedLater, Extra])
expectTypeOf<Static<typeof Picked>>().toEqualTypeOf<{ id: number }>()
expectTypeOf<Static<typeof Joined>>().toEqualTypeOf<{ id: number; age: number; note: string }>()
expectTypeOf<Static<typeof Patched>>().toEqualTypeOf<{ id: number; age?: number }>()
expectTypeOf<Static<typeof JoinedLater>>().toEqualTypeOf<{ id: number; note?: string | null }>()

// A constraint must suit its schema.
Field(Type.Date(), Past())
Field(Type.String(), Min(1), OneOf(['1', '2']))
Field(Type.Union([Type.Literal('a'), Type.Literal('b')]), NotBlank(), OneOf(['a']))
Field(Type.Any(), Email())
// @ts-expect-error Email is for strings
Field(Type.Integer(), Email())
// @ts-expect-error Min is for numbers
Field(Type.Boolean(), Min(1))
// @ts-expect-error the values are not strings
Field(Type.String(), OneOf([1, 2]))
// @ts-expect-error unknown option
Length({ maximum: 1 })

// A rule on a whole object runs even when a field has broken its own.
Field(
  User,
  NotNull(),
  Assert((user) => {
    expectTypeOf(user.email).toEqualTypeOf<string | null | undefined>()
    return user.age > 0
  }),
)

// Custom constraints.
const NoSpaces = constraint({ name: 'NoSpaces', test: (text: string) => !text.includes(' ') })
const MultipleOf = constraint({
  name: 'MultipleOf',
  test: (n: number, { factor }: { factor: number }) => n % factor === 0,
})
const Password = constraint({ name: 'Password', composedOf: [NotNull(), Length({ min: 8 })] })
const Account = Valid(
  Type.Object({
    login: Field(Type.String(), NoSpaces()),
    pin: Field(Type.Integer(), MultipleOf({ factor: 3, groups: [Create] })),
    password: Field(Type.String(), Password({ groups: [Create] })),
    old: Field(Type.String(), Password({ groups: [Update] })),
  }),
  Create,
)
expectTypeOf<Static<typeof Account>>().toEqualTypeOf<{
  login?: string | null
  pin?: number | null
  password: string
  old?: string | null
}>()
// @ts-expect-error the factor is required
MultipleOf()
// @ts-expect-error NoSpaces is for strings
Field(Type.Integer(), NoSpaces())

// Results and Standard Schema.
const result = validate(Edited, {})
if (result.valid) expectTypeOf(result.value.id).toEqualTypeOf<number>()
else expectTypeOf(result.violations[0].path).toEqualTypeOf<string>()
const single = validate(Field(Type.String(), Email()), {})
if (single.valid) expectTypeOf(single.value).toEqualTypeOf<string | null | undefined>()
const standard = compile(Picked) satisfies StandardSchemaV1
compileAsync(Picked) satisfies StandardSchemaV1
expectTypeOf<StandardSchemaV1.InferOutput<typeof standard>>().toEqualTypeOf<{ id: number }>()

// Fastify.
const app = Fastify().withTypeProvider<TypeBoxTypeProvider>()
await app.register(validation, {
  lock: redisLock({ client: new Redis() }),
  overrides: { Email: NoSpaces, Length: (text: string, { max }: { max: number }) => text.length <= max },
})
app.addHook('onRequest', Whitelist())
app.addHook('preHandler', NoRepeatSubmit({ key: (request) => request.headers['idempotency-key'] }))
app.post(
  '/',
  { schema: { body: Edited }, onRequest: Logined(), preHandler: [NoRepeatSubmit(), Check(['a'], NotNull(), Min(1))] },
  (request) => {
    expectTypeOf(request.body.id).toEqualTypeOf<number>()
  },
)
// @ts-expect-error unknown format
await app.register(validation, { format: 'xml' })
