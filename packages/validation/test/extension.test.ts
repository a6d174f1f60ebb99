import { Type } from '@sinclair/typebox'
import { describe, expect, it } from 'vitest'
import {
  Assert,
  compile,
  compileAsync,
  constraint,
  Email,
  Field,
  group,
  Length,
  NotBlank,
  NotNull,
  Pattern,
  sequence,
  Valid,
  validate,
  validateAsync,
} from '../src/index.js'
import { Create, coded, failures, messages, summarize, thrownBy, Update, User } from './support.js'

describe('constraint()', () => {
  const MultipleOf = constraint({
    name: 'MultipleOf',
    message: 'must be a multiple of {factor}',
    defaults: { factor: 2 },
    test: (value: number, { factor }: { factor?: number }) => value % factor === 0,
  })

  it('takes arguments, defaults, a message and groups', () => {
    expect(validate(Field(Type.Integer(), MultipleOf({ factor: 5 })), 7).violations).toEqual([
      { path: '', constraint: 'MultipleOf', message: 'must be a multiple of 5', args: { factor: 5 } },
    ])
    expect(messages(Field(Type.Integer(), MultipleOf({ message: 'odd, not by {factor}' })), 7)).toEqual([
      'odd, not by 2',
    ])
    expect(failures(Field(Type.Integer(), MultipleOf({ groups: [Create] })), 7)).toEqual([])
  })

  it('shows the client only arguments that are plain data', () => {
    const db = { password: 'secret' }
    const { violations } = validate(Field(Type.Integer(), MultipleOf({ db, big: 5n })), 7)
    expect(violations[0].args).toEqual({ factor: 2, big: '5' })
  })

  it('is given null only if it asks', () => {
    const Given = constraint({ name: 'Given', test: (value) => value !== undefined, testsNull: true })
    expect(failures(Field(Type.Integer(), MultipleOf(), Given()), undefined)).toEqual([':Given'])
  })

  const password = {
    name: 'Password',
    message: 'is too weak',
    composedOf: ({ min = 4 }) => [NotNull(), Length({ min }), Pattern(/\d/)],
  }

  it('reports the parts of a composition, in its own groups', () => {
    const schema = Field(Type.String(), constraint(password)({ min: 6, groups: [Create] }))
    expect(failures(Valid(schema, Create), 'short')).toEqual([':Length', ':Pattern'])
    expect(failures(Valid(schema, Create), null)).toEqual([':NotNull'])
    expect(failures(schema, 'short')).toEqual([])
  })

  it('reports a composition as one', () => {
    const Password = constraint({ ...password, reportAsSingleViolation: true, test: (text: string) => text !== '1234' })
    const schema = Field(Type.String(), Password())
    expect(['a', '1234', null, 'abc1'].map((value) => messages(schema, value))).toEqual([
      ['is too weak'],
      ['is too weak'],
      ['is too weak'],
      [],
    ])
  })

  it.each([{}, { name: 'A' }, { name: 'A', test: true }])('refuses the definition %j', (definition) => {
    expect(thrownBy(() => constraint(definition))).toMatchObject(coded('VALIDATION_BAD_OPTION'))
  })
})

describe('async rules', () => {
  function setUp() {
    const asked = []
    const Free = constraint({ name: 'Free', test: async (name: string) => asked.push(name) > 0 && name !== 'taken' })
    return { asked, Free }
  }

  it("run only once the field's synchronous rules have passed, and report in order", async () => {
    const { asked, Free } = setUp()
    const name = Field(Type.String({ maxLength: 6 }), Free(), Length({ min: 3 }))
    const result = await validateAsync(Type.Array(name), ['ab', 'taken', 7, 'toolong', null, 'free', 'c'])
    expect(summarize(result.violations)).toEqual(['[0]:Length', '[1]:Free', '[2]:type', '[3]:maxLength', '[6]:Length'])
    expect(asked).toEqual(['taken', 'free'])
  })

  it('hold back the next step of a sequence, also in a recursive schema', async () => {
    const { Free } = setUp()
    const Later = group('Later')
    const Tree = Type.Recursive((This) =>
      Type.Object({ name: Field(Type.String(), Free(), Length({ min: 9, groups: [Later] })), next: Field(This) }),
    )
    const check = compileAsync(Valid(Tree, sequence(Create, Later)))
    expect(summarize((await check({ name: 'a', next: { name: 'taken' } })).violations)).toEqual(['next.name:Free'])
    expect(summarize((await check({ next: { name: 'b' } })).violations)).toEqual(['next.name:Length'])
  })

  it('work in a composition that reports as one, and in an ambiguous union', async () => {
    const { asked, Free } = setUp()
    const Login = constraint({ name: 'Login', composedOf: [Free(), Length({ min: 3 })], reportAsSingleViolation: true })
    const result = await validateAsync(Type.Array(Field(Type.String(), Login())), ['ab', 'taken', 'free'])
    expect(summarize(result.violations)).toEqual(['[0]:Login', '[1]:Login'])
    expect(asked).toEqual(['taken', 'free'])
    const either = Type.Union([Field(Type.String(), Free()), Field(Type.String(), Email())])
    expect(summarize((await validateAsync(either, 'taken')).violations)).toEqual([':Free'])
  })

  it('are refused by validate and compile, unless their group is idle', () => {
    const schema = Field(Type.String(), setUp().Free({ groups: [Create] }))
    expect(thrownBy(() => validate(Valid(schema, Create), 'a'))).toMatchObject(
      coded('VALIDATION_ASYNC_RULE', 'validateAsync()'),
    )
    expect(thrownBy(() => compile(Valid(schema, Create)))).toMatchObject(coded('VALIDATION_ASYNC_RULE', 'Free'))
    expect(failures(schema, 'taken')).toEqual([])
  })

  it('never take a promise for a pass', async () => {
    const refuse = () => Promise.resolve(false)
    expect(thrownBy(() => validate(Field(Type.String(), Assert(refuse)), 'a'))).toMatchObject(
      coded('VALIDATION_ASYNC_RULE'),
    )
    expect((await validateAsync(Field(Type.String(), Assert(refuse, { async: true })), 'a')).valid).toBe(false)
  })
})

describe('overrides', () => {
  it("replace a built-in's test, with its arguments, also inside a composition", () => {
    const overrides = { Length: (text: string, { max }) => Buffer.byteLength(text) <= max }
    const Short = constraint({ name: 'Short', composedOf: [Length({ max: 2 })], reportAsSingleViolation: true })
    const schema = Field(Type.String(), Length({ max: 2 }), Short())
    expect(failures(schema, '名', { overrides })).toEqual([':Length', ':Short'])
    expect(failures(schema, '名')).toEqual([])
  })

  it('take a constraint, which may build on the one that it replaces', () => {
    const Corporate = constraint({
      name: 'Corporate',
      message: 'must be a work address',
      composedOf: [Email(), Pattern(/@corp\.test$/)],
      reportAsSingleViolation: true,
    })
    const options = { overrides: { Email: Corporate } }
    expect(validate(User, { email: 'a@mail.test' }, options).violations).toMatchObject([
      { constraint: 'Email', message: 'must be a work address' },
    ])
    expect(failures(User, { email: 'a@corp.test' }, options)).toEqual([])
  })

  it('leave presence as it is', () => {
    const options = { overrides: { NotBlank: () => true } }
    expect([' ', null].map((value) => failures(Field(Type.String(), NotBlank()), value, options))).toEqual([
      [],
      [':NotBlank'],
    ])
  })

  it('refuse an unknown name', () => {
    expect(thrownBy(() => compile(User, { overrides: { Emial: () => true } }))).toMatchObject(
      coded('VALIDATION_UNKNOWN_OPTION', 'Emial'),
    )
  })
})

describe('compiled validators', () => {
  it('give back the very value', () => {
    const value = Object.freeze({ id: 1 })
    expect(compile(Valid(User, Update))(value).value).toBe(value)
  })

  it('implement Standard Schema', async () => {
    const schema = Type.Object({ users: Type.Array(Valid(User, Update)) })
    const failure = { issues: [{ message: 'is required', path: ['users', 0, 'id'] }] }
    expect(compile(schema)['~standard']).toMatchObject({ version: 1, vendor: 'pergola' })
    expect(compile(schema)['~standard'].validate({ users: [] })).toEqual({ value: { users: [] } })
    expect(compile(schema)['~standard'].validate({ users: [{}] })).toEqual(failure)
    await expect(compileAsync(schema)['~standard'].validate({ users: [{}] })).resolves.toEqual(failure)
  })
})
