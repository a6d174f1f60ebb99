import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { fuzzSettings } from '../../../../test/support/fuzz.js'
import { compileCondition } from '../../src/mappers/conditions/compile.js'
import { parseCondition } from '../../src/mappers/conditions/parse.js'
import { readerOf } from '../../src/mappers/render/scope.js'
import { renderer } from './support.js'

const SETTINGS = fuzzSettings(500, 1)

function evaluate(value: string, args: object) {
  const condition = parseCondition({ value, place: { file: 'test.xml', text: value, offset: 0 } })
  return Boolean(compileCondition(condition, (path) => readerOf(path, []))({ args, locals: [] }))
}

// A test as text, with its meaning worked out apart from the parser. `level` is how tightly it binds.
const COMPARISONS = {
  '== ==': (a, b) => a === b,
  '!= !=': (a, b) => a !== b,
  '< lt': (a, b) => a !== null && a < b,
  '<= lte': (a, b) => a !== null && a <= b,
  '> gt': (a, b) => a !== null && a > b,
  '>= gte': (a, b) => a !== null && a >= b,
}
const name = fc.constantFrom('a', 'b', 'order', 'android')
const small = fc.integer({ min: -2, max: 2 })
const wrapped = (part, level) => (part.level < level ? `(${part.text})` : part.text)
const { test } = fc.letrec((tie) => ({
  test: fc.oneof(
    { maxDepth: 6 },
    fc.tuple(name, fc.constantFrom(...Object.keys(COMPARISONS)), fc.nat(1), small).map(([key, signs, at, number]) => ({
      level: 2,
      text: `${key} ${signs.split(' ')[at]} ${number}`,
      holds: (args) => COMPARISONS[signs](args[key] ?? null, number),
    })),
    fc.tuple(name, fc.constantFrom('?', '??', '?!')).map(([key, sign]) => ({
      level: 3,
      text: key + sign,
      holds: (args) => typeof args[key] === 'number',
    })),
    tie('test').map((part) => ({ level: 3, text: `!${wrapped(part, 3)}`, holds: (args) => !part.holds(args) })),
    fc.tuple(tie('test'), fc.constantFrom('&&', ' and ', '||', '\nor '), tie('test')).map(([left, sign, right]) => {
      const level = /&|and/.test(sign) ? 1 : 0
      return {
        level,
        text: wrapped(left, level) + sign + wrapped(right, level),
        holds: (args) => (level === 1 ? left.holds(args) && right.holds(args) : left.holds(args) || right.holds(args)),
      }
    }),
  ),
}))

describe('the parser of <if test>', () => {
  it('gives every well-formed test its meaning', () => {
    const property = fc.property(test, fc.dictionary(name, fc.option(small)), ({ text, holds }, args) => {
      expect(evaluate(text, args)).toBe(holds(args))
    })
    fc.assert(property, SETTINGS)
  })

  it('answers any text with a result or a coded error that has a place', () => {
    const words = `a b . ( ) [ ] 0 -1.5 ' " \\ ! ? ?! == < lt and || null size trim equals getA __proto__ Utils`
    const soup = fc.array(fc.constantFrom(' ', ...words.split(' ')), { maxLength: 10 }).map((parts) => parts.join(''))
    const value = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withNullPrototype: true,
    })
    const text = fc.oneof(soup, fc.string({ unit: 'binary' }))
    const property = fc.property(text, value, value, (source, a, b) => {
      let outcome: unknown
      try {
        outcome = typeof evaluate(source, { a, b })
      } catch (error) {
        outcome = error.line >= 1 && error.column >= 1 ? error.code : error
      }
      expect(['boolean', 'PGL_WEED_BAD_MAPPER']).toContain(outcome)
    })
    fc.assert(property, SETTINGS)
  })
})

describe('any text as an argument', () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string({ unit: fc.constantFrom(...`a1_ ,.'"\`;-\\?$@{}()\0`) }),
  )

  it('leaves the SQL of a mark or a literal as it is', () => {
    const render = renderer(`SELECT @{v} <trim prefix="WHERE" trimEnd=",">a LIKE '%\${v}'</trim>`)
    const property = fc.property(text, (v) => {
      expect(render({ v })).toEqual({ text: 'SELECT ? WHERE a LIKE ?', params: [v, `%${v}`] })
    })
    fc.assert(property, SETTINGS)
  })

  it('is refused outside quotes, or becomes a number or quoted names', () => {
    const render = renderer('${v}')
    const item = '"[\\p{L}\\p{N}_]+"(?:\\."[\\p{L}\\p{N}_]+")*(?: ASC| DESC)?'
    const allowed = new RegExp(`^(?:PGL_WEED_BAD_ARGUMENT|ASC|DESC|[\\d.]+|\\(-[\\d.]+\\)|${item}(?:, ${item})*)$`, 'u')
    const property = fc.property(text, (v) => {
      let outcome: string
      try {
        outcome = render({ v }).text
      } catch (error) {
        outcome = error.code
      }
      expect(outcome).toMatch(allowed)
    })
    fc.assert(property, SETTINGS)
  })
})
