import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { Assert, compileAsync, Field, group, sequence, Valid } from '../src/index.js'
import { compileWithAjv, key, scalar, value } from './arbitraries.js'
import { fuzz } from './support.js'

const [First, Second, Idle] = [group('First'), group('Second'), group('Idle')]
let recursions = 0

/** Each Field refuses one kind of value. Its twin in plain JSON Schema says the same with `not`. */
const rule = fc.record({
  refuses: fc.constantFrom('string', 'number', 'array', 'object'),
  group: fc.constantFrom(First, Second, Idle),
  async: fc.boolean(),
})

function toTwins([[ours, plain], { refuses, group, async }]) {
  const holds = (given) => (Array.isArray(given) ? 'array' : typeof given) !== refuses
  const kept = group === Idle ? plain : Type.Intersect([plain, Type.Not(Type.Unsafe({ type: refuses }))])
  return [
    Field(ours, Assert(async ? async (given) => holds(given) : holds, { groups: [group] })),
    Type.Optional(Type.Union([kept, Type.Null()])),
  ]
}

const { twins } = fc.letrec((tie) => {
  const inner = tie('twins')
  const both = (members, build) => members.map((pairs) => [0, 1].map((side) => build(pairs.map((pair) => pair[side]))))
  const leaf = fc.oneof(
    fc.constantFrom(Type.Any(), Type.String(), Type.Number(), Type.Integer()),
    scalar.map((one) => Type.Literal(one)),
  )
  const [one, two] = [fc.tuple(inner), fc.tuple(inner, inner)]
  return {
    twins: fc.oneof(
      { maxDepth: 4 },
      leaf.map((schema) => [schema, schema]),
      { arbitrary: fc.tuple(inner, rule).map(toTwins), weight: 6 },
      { arbitrary: both(two, (branches) => Type.Union(branches)), weight: 3 },
      both(two, (parts) => Type.Intersect(parts)),
      both(one, ([item]) => Type.Array(item)),
      both(one, ([item]) => Type.Tuple([item])),
      both(one, ([entry]) => Type.Record(Type.String(), entry)),
      key.chain((name) => both(one, ([property]) => Type.Object({ [name]: property }))),
      both(one, ([end]) =>
        Type.Recursive((This) => Type.Union([end, Type.Array(This)]), { $id: `List${recursions++}` }),
      ),
    ),
  }
})

it('finds a broken constraint wherever it stands, in any step, sync or async', { timeout: 600_000 }, async () => {
  const verdicts = { true: 0, false: 0 }
  const values = fc.array(value, { minLength: 30, maxLength: 30 })
  const property = fc.asyncProperty(twins, values, async ([schema, plain], inputs) => {
    const [ours, theirs] = [compileAsync(Valid(schema, sequence(First, Second))), compileWithAjv(plain)]
    for (const input of inputs) {
      const { valid } = await ours(input)
      verdicts[String(valid)]++
      if (valid !== theirs(input))
        throw new Error(`We say ${valid} to ${JSON.stringify(input)} in ${JSON.stringify(plain)}`)
    }
  })
  await fc.assert(property, fuzz)
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(fuzz.numRuns)
})
