import { type TSchema, Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { RUNS, RUNS_TIMEOUT, serve } from './support.js'

const Tree = Type.Recursive((This) =>
  Type.Partial(
    Type.Object({
      n: Type.Integer(),
      s: Type.String(),
      list: Type.Array(Type.Integer()),
      kid: This,
      kids: Type.Array(This),
      map: Type.Record(Type.String(), Type.Boolean()),
      any: Type.Unknown(),
      either: Type.Union([Type.Integer(), Type.Array(This), Type.Object({ n: Type.Date() })]),
    }),
  ),
)

const { tree } = fc.letrec((tie) => ({
  tree: fc.record(
    {
      n: fc.integer(),
      s: fc.string({ unit: 'grapheme' }),
      list: fc.array(fc.integer(), { minLength: 1, maxLength: 3 }),
      map: fc.dictionary(fc.stringMatching(/^[a-z0-9]{1,4}$/), fc.boolean(), { minKeys: 1, maxKeys: 3 }),
      kid: fc.oneof({ maxDepth: 3 }, fc.constant({ n: 0 }), tie('tree')),
      kids: fc.oneof({ maxDepth: 3 }, fc.constant([{ n: 1 }]), fc.array(tie('tree'), { minLength: 1, maxLength: 2 })),
    },
    { requiredKeys: ['n'] },
  ),
}))

function pairsOf(value: unknown, key: string, usesDot: () => boolean): [string, string][] {
  if (typeof value !== 'object') return [[key, String(value)]]
  return Object.entries(value).flatMap(([name, child]) => {
    const step = key === '' ? name : !Array.isArray(value) && usesDot() ? `.${name}` : `[${name}]`
    return pairsOf(child, key + step, usesDot)
  })
}

const fragment = fc.constantFrom(
  ...'tree n s list kid kids map any either . . [ ] [ ] [] [0] [7] [999999999] [-1] __proto__ constructor prototype toString " \\ \0 \n'.split(
    ' ',
  ),
)
const hostileKey = fc.array(fragment, { maxLength: 8 }).map((fragments) => fragments.join(''))
const hostileValue = fc.oneof(fc.string(), fc.constantFrom('', '1', 'on', '1,2', '{', '{"n":1}', '[{"kid":[]}]'))

describe('nested keys', () => {
  it('give back the value that they spell, in any notation and order', { timeout: RUNS_TIMEOUT }, async () => {
    const client = await serve({ tree: Tree }, '/', { limits: { parameters: 100_000 } })
    const spelled = fc.tuple(tree, fc.infiniteStream(fc.boolean()), fc.constantFrom('', 'tree'), fc.boolean())
    await fc.assert(
      fc.asyncProperty(spelled, async ([value, dots, prefix, reversed]) => {
        const pairs = pairsOf(value, prefix, () => dots.next().value)
        const form = new URLSearchParams(reversed ? pairs.reverse() : pairs).toString()
        expect(await client.form(form)).toEqual({ tree: value })
      }),
      RUNS,
    )
  })

  it('give a result or a coded refusal, whatever they are', { timeout: RUNS_TIMEOUT }, async () => {
    const client = await serve({ tree: Tree })
    const inherited = Object.getOwnPropertyNames(Object.prototype)
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(hostileKey, hostileValue)), fc.boolean(), async (pairs, inQuery) => {
        const form = new URLSearchParams(pairs).toString()
        const result = await (inQuery ? client.get(`/?${form}`) : client.form(form))
        if (typeof result === 'string') expect(result).toMatch(/^4\d\d PGL_PARAMS_/)
        else if (!Array.isArray(result))
          expect(JSON.stringify(result)).not.toMatch(/"(?:__proto__|constructor|prototype)":/)
        expect(Object.getOwnPropertyNames(Object.prototype)).toEqual(inherited)
      }),
      RUNS,
    )
  })
})

describe('names in schemas', () => {
  const piece = fc.constantFrom(
    '"',
    "'",
    '`',
    '\\',
    '\n',
    '\r',
    '\0',
    '\u2028',
    '${x}',
    '*/',
    '"]);throw 1//',
    'a',
    'toString',
  )
  const name = fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join(''))

  it('stay text in the generated code', { timeout: RUNS_TIMEOUT }, async () => {
    await fc.assert(
      fc.asyncProperty(name, async (key) => {
        const inner: TSchema = Type.Object({ [key]: Type.Integer(), other: Type.String({ default: key }) })
        const client = await serve({ [key]: Type.Integer(), filled: inner, named: inner })
        const bound = { [key]: 1, other: key }
        expect(await client.json({ [key]: '1', named: { [key]: '1' } })).toEqual({
          [key]: 1,
          filled: bound,
          named: bound,
        })
        await client.app.close()
      }),
      { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 5) },
    )
  })
})
