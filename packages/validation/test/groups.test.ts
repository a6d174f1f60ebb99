import { Type } from '@sinclair/typebox'
import { describe, expect, it } from 'vitest'
import {
  Assert,
  Default,
  Field,
  group,
  Length,
  Min,
  NotBlank,
  NotNull,
  Pattern,
  sequence,
  Valid,
} from '../src/index.js'
import { Create, coded, failures, thrownBy, Update, User } from './support.js'

const Basic = group('Basic')
const Strict = group('Strict')

describe('groups', () => {
  const value = { id: 1, email: 'nobody' }

  it('checks Default outside Valid', () => {
    expect(failures(User, value)).toEqual(['email:Email'])
    expect(failures(Valid(User), value)).toEqual(['email:Email'])
  })

  it('includes the groups that a group extends, at any distance', () => {
    expect(failures(Valid(User, Create), value)).toEqual(['id:Null', 'name:NotBlank', 'email:Email'])
    expect(failures(Valid(User, group('Import', Create)), value)).toEqual(['id:Null', 'name:NotBlank', 'email:Email'])
    expect(failures(Valid(User, Update), {})).toEqual(['id:NotNull'])
  })

  it('includes Default only if it is extended or named', () => {
    expect(failures(Valid(User, Basic), value)).toEqual([])
    expect(failures(Valid(User, Basic, Default), value)).toEqual(['email:Email'])
  })

  it('does not run the constraints of a group that extends the validated one', () => {
    expect(failures(Valid(User, Default), { id: 1 })).toEqual([])
  })

  it('reports a constraint of two active groups once', () => {
    expect(failures(Valid(Field(Type.String(), NotNull({ groups: [Basic, Strict] })), Basic, Strict), null)).toEqual([
      ':NotNull',
    ])
  })

  it('enforces plain keywords in every group', () => {
    expect(failures(Valid(User, Basic), { name: 5 })).toEqual(['name:type'])
  })

  it('gives one schema for each choice, so that it is compiled once', () => {
    expect(Valid(User, Update)).toBe(Valid(User, Update, Default))
    expect(Valid(User, Basic, Strict)).not.toBe(Valid(User, sequence(Basic, Strict)))
  })

  it('refuses to choose groups twice', () => {
    expect(thrownBy(() => Valid(Valid(User, Create), Update))).toMatchObject(coded('VALIDATION_BAD_OPTION'))
  })
})

describe('sequences', () => {
  const Line = Type.Object({
    sku: Field(Type.String(), NotBlank({ groups: [Basic] }), Pattern('[A-Z]+', { groups: [Strict] })),
  })
  const Order = Type.Object({ total: Field(Type.Number(), Min(1, { groups: [Strict] })), lines: Type.Array(Line) })
  const Ordered = Valid(Order, sequence(Basic, Strict))

  it('stops after the first step that fails anywhere in the graph', () => {
    expect(failures(Ordered, { total: 0, lines: [{ sku: 'a' }, {}] })).toEqual(['lines[1].sku:NotBlank'])
    expect(failures(Ordered, { total: 0, lines: [{ sku: 'a' }] })).toEqual(['total:Min', 'lines[0].sku:Pattern'])
    expect(failures(Ordered, { total: 1, lines: [{ sku: 'A' }] })).toEqual([])
  })

  it('counts a wrong type as a failure of the first step', () => {
    expect(failures(Ordered, { total: 0, lines: 'none' })).toEqual(['lines:type'])
  })

  it('flattens a sequence in a sequence, and runs no rule twice', () => {
    let calls = 0
    const schema = Field(
      Type.String(),
      Assert(() => ++calls > 0),
      Length({ min: 2, groups: [Strict] }),
    )
    expect(failures(Valid(schema, sequence(sequence(Create, Update), Strict)), 'a')).toEqual([':Length'])
    expect(calls).toBe(1)
  })

  it('is not stopped by failures outside its own schema', () => {
    const outer = Type.Object({ first: Type.String(), order: Ordered })
    expect(failures(outer, { order: { total: 0, lines: [] } })).toEqual(['first:required', 'order.total:Min'])
  })
})

describe('group conversion', () => {
  it('validates a nested Valid in its own groups, and the Field around it in the outer ones', () => {
    const Team = Valid(
      Type.Object({ lead: Field(Valid(User, Update), NotNull({ groups: [Create] })), member: Field(User) }),
      Create,
    )
    expect(failures(Team, { lead: {}, member: { id: 1, name: 'a' } })).toEqual(['lead.id:NotNull', 'member.id:Null'])
    expect(failures(Team, {})).toEqual(['lead:NotNull'])
  })

  it('keeps the outer groups under a Valid that names none', () => {
    expect(failures(Valid(Type.Object({ user: Valid(User) }), Update), { user: {} })).toEqual(['user.id:NotNull'])
  })
})

describe('TypeBox operators', () => {
  const Extra = Type.Object({ note: Field(Type.String(), Length({ max: 1 })) })

  it('keep Fields', () => {
    const value = { email: 'x', note: 'xx' }
    expect(failures(Valid(Type.Pick(User, ['id']), Update), value)).toEqual(['id:NotNull'])
    expect(failures(Valid(Type.Omit(User, ['id']), Update), value)).toEqual(['email:Email'])
    expect(failures(Valid(Type.Partial(User), Update), value)).toEqual(['id:NotNull', 'email:Email'])
    expect(failures(Valid(Type.Composite([User, Extra]), Update), value)).toEqual([
      'id:NotNull',
      'email:Email',
      'note:Length',
    ])
    expect(failures(Type.Required(Extra), {})).toEqual(['note:required'])
  })

  it('keep the groups of Valid', () => {
    const Edited = Valid(User, Update)
    for (const schema of [
      Type.Pick(Edited, ['id']),
      Type.Omit(Edited, ['name']),
      Type.Partial(Edited),
      Type.Composite([Edited, Extra]),
      Type.Partial(Valid(Type.Intersect([User, Extra]), Update)),
      Type.Object({ ...Edited.properties }),
    ]) {
      expect(failures(schema, {})).toEqual(['id:NotNull'])
    }
    expect(failures(Type.Array(Edited), [{}])).toEqual(['[0].id:NotNull'])
  })

  it('keep both Fields where Composite joins two of one name', () => {
    const Both = Type.Composite([Extra, Type.Object({ note: Field(Type.String(), NotNull()) })])
    expect(failures(Both, {})).toEqual(['note:NotNull'])
    expect(failures(Both, { note: null })).toEqual(['note:NotNull'])
    expect(failures(Both, { note: 'xx' })).toEqual(['note:Length'])
  })

  it('keep a rule on the whole object through Composite, once', () => {
    const Span = Field(
      Type.Object({ from: Type.Number(), to: Type.Number() }),
      Assert((span) => span.from < span.to, { path: 'to' }),
    )
    expect(failures(Span, { from: 2, to: 1 })).toEqual(['to:Assert'])
    expect(failures(Type.Composite([Span, Extra]), { from: 2, to: 1 })).toEqual(['to:Assert'])
    expect(failures(Type.Object({ from: Span.properties.from }), { from: 2 })).toEqual([])
  })

  it('find the wrapped schema unchanged', () => {
    const plain = Type.Object({ a: Field(Type.String()) })
    const before = { ...plain, properties: { ...plain.properties } }
    Valid(
      Field(
        plain,
        Assert(() => true),
      ),
      Update,
    )
    expect(plain).toEqual(before)
  })
})
