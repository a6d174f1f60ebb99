import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { compile } from '../src/index.js'
import { compileWithAjv, key, number, scalar, value } from './arbitraries.js'
import { fuzz } from './support.js'

const count = fc.integer({ min: 0, max: 3 })
const some = (shape) => fc.record(shape, { requiredKeys: [], noNullPrototype: true })
const bounds = fc.oneof(
  fc.constant({}),
  some({ minimum: number, exclusiveMaximum: number }),
  some({ exclusiveMinimum: number, maximum: number, multipleOf: fc.constantFrom(0.5, 2) }),
)
const format = fc.constantFrom('email', 'date', 'ipv4', 'uri')
let recursions = 0

const { schema } = fc.letrec((tie) => {
  const inner = tie('schema')
  const members = fc.array(inner, { minLength: 2, maxLength: 3 })
  const properties = fc.dictionary(key, fc.oneof(inner, inner.map(Type.Optional)), {
    maxKeys: 2,
    noNullPrototype: true,
  })
  const object = fc
    .tuple(
      properties,
      fc.oneof(
        fc.constant({}),
        some({ additionalProperties: fc.oneof(fc.boolean(), inner), minProperties: count, maxProperties: count }),
      ),
    )
    .map(([shape, options]) => Type.Object(shape, options))
  const leaf = fc.oneof(
    bounds.map(Type.Number),
    bounds.map(Type.Integer),
    fc
      .oneof(
        fc.constant({}),
        some({ minLength: count, maxLength: count }),
        some({ pattern: fc.constantFrom('^a', '^.$'), format }),
      )
      .map(Type.String),
    scalar.map((literal) => Type.Literal(literal)),
    fc.constantFrom(Type.Boolean(), Type.Null(), Type.Any(), Type.Never(), Type.String({ nullable: true })),
    fc
      .uniqueArray(value, { minLength: 1, maxLength: 3, selector: JSON.stringify })
      .map((values) => Type.Unsafe({ enum: values })),
  )
  return {
    schema: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: leaf, weight: 5 },
      { arbitrary: object, weight: 3 },
      fc
        .tuple(inner, some({ minItems: count, maxItems: count, uniqueItems: fc.boolean() }))
        .map(([item, options]) => Type.Array(item, options)),
      fc
        .tuple(leaf, some({ minContains: fc.constantFrom(1, 2), maxContains: fc.constantFrom(2, 3) }))
        .map(([contains, options]) => Type.Array(Type.Any(), { contains, ...options })),
      fc.array(inner, { maxLength: 2 }).map((items) => Type.Tuple(items)),
      fc
        .tuple(
          fc.constantFrom(Type.String(), Type.String({ pattern: '^x-' })),
          inner,
          some({ additionalProperties: fc.boolean() }),
        )
        .map((args) => Type.Record(...args)),
      { arbitrary: members.map((branches) => Type.Union(branches)), weight: 3 },
      fc
        .tuple(inner, inner)
        .map((pair) =>
          Type.Union(pair.map((b, index) => Type.Object({ a: Type.Literal(index), b: Type.Optional(b) }))),
        ),
      members.map((branches) => Type.Unsafe({ oneOf: branches })),
      members.map((parts) => Type.Intersect(parts)),
      fc.tuple(properties, properties).map((parts) =>
        Type.Intersect(
          parts.map((part) => Type.Object(part)),
          { unevaluatedProperties: false },
        ),
      ),
      inner.map((negated) => Type.Not(negated)),
      fc
        .tuple(inner, inner, inner)
        .map((parts) =>
          Type.Unsafe(Object.fromEntries(['if', 'then', 'else'].map((name, index) => [name, parts[index]]))),
        ),
      fc
        .tuple(leaf, key)
        .map(([propertyNames, name]) => Type.Object({}, { propertyNames, dependencies: { a: [name] } })),
      leaf.map((end) =>
        Type.Recursive((This) => Type.Union([end, Type.Array(This), Type.Object({ a: This })]), {
          $id: `Tree${recursions++}`,
        }),
      ),
    ),
  }
})

it('agrees with Ajv on plain TypeBox schemas', { timeout: 600_000 }, () => {
  const verdicts = { true: 0, false: 0 }
  const property = fc.property(schema, fc.array(value, { minLength: 40, maxLength: 40 }), (plain, values) => {
    const [ours, theirs] = [compile(plain), compileWithAjv(plain)]
    for (const one of values) {
      const expected = theirs(one)
      verdicts[String(expected)]++
      if (ours(one).valid !== expected)
        throw new Error(`Ajv says ${expected} to ${JSON.stringify(one)} in ${JSON.stringify(plain)}`)
    }
  })
  fc.assert(property, fuzz)
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(fuzz.numRuns)
})
