import { describe, expect, it } from 'vitest'
import { renderer, thrownBy } from './support.js'

function holds(test: string, args: object = {}) {
  const escaped = test.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;')
  return renderer(`<if test="${escaped}">yes</if>`)(args).text === 'yes'
}

describe('<if test>', () => {
  it.each([
    ['x == null', [undefined, null], [0, '', false]],
    ['null != x', [0, '', false], [undefined, null]],
    ['x??', [0, '', false], [undefined, null]],
    ['x?', [0, '', false], [undefined, null]],
    ['!x??', [undefined, null], [0]],
    ['x?!', ['a', ' ', 0, [1]], [undefined, null, '', []]],
    ['x', [true, 1, 'a'], [undefined, null, false, 0, '']],
    ['x == 0', [0, 0n, '0', '0.00'], [undefined, null, '', false, [], 1]],
    ["x != ''", [0, 'a', null], ['']],
    ['x gt 0', [1, 1n, '10', 0.5], [0, -1, null, undefined, 'a', true, [1], Number.NaN]],
    ['x gte 0', [0], [null, undefined, '', Number.NaN]],
    ['x lt -1.5', [-2], [-1, null]],
    ['x lte 2L', [2], [3, null]],
    ['x > 1 && x <= 3', [2, 3], [1, 4]],
    ['x < 1 || x >= 3', [0, 3], [1, 2]],
    ['x == 1 or x == 2 AND x == 3', [1], [2, 3]],
    ['!(x == 1 or x == 2) and x??', [3], [1, 2, null]],
    ['x == 9007199254740993', [9007199254740993n], [9007199254740992n]],
    ['x == true', [true], [1, 'true', false]],
    [`x == 'a and \\'b\\'' || x == "lt"`, ["a and 'b'", 'lt'], ['a', '<']],
    ["x gt 'b'", ['c'], ['a', 1]],
    ['x.a.lt == 1', [{ a: { lt: 1 } }], [{ a: null }, {}, null]],
    ['x[1].id??', [[0, { id: 0 }]], [[{ id: 0 }]]],
    ['x.size() gt 1', [[1, 2], new Set([1, 2]), 'ab'], [[1], null]],
    ['x.length == 2', [[1, 2], 'ab'], ['a', null]],
    ['x.size == 2', [[1, 2], { size: 2 }], [{}]],
    ['!x.isEmpty()', ['a', [1]], ['', [], new Map(), null]],
    ['StringUtils.isEmpty(x) == false', ['a'], ['', null]],
    ['x.trim().length() > 0', [' a'], ['  ', null]],
    ['"a".equals(x)', ['a'], ['A', null]],
    ['x.equalsIgnoreCase("a")', ['A'], ['b', null]],
    ['x.startsWith("a") and x.endsWith("c")', ['abc'], ['ab', 1, null]],
    ['x.contains(2)', [[1, 2], new Set([2])], [[1], '2', null]],
    ['x.getUserId() == 1', [{ userId: 1 }], [{ getUserId: () => 1 }]],
  ])('%s', (test, passing, failing) => {
    expect(passing.filter((x) => !holds(test, { x }))).toEqual([])
    expect(failing.filter((x) => holds(test, { x }))).toEqual([])
  })

  it('compares dates by their time', () => {
    expect(holds('a == b and a lt c', { a: new Date(1), b: new Date(1), c: new Date(2) })).toBe(true)
  })

  it.each(['constructor', '__proto__', 'x.constructor', 'x.__proto__', 'x.toString', 'x.inherited', 'process', 'this'])(
    'does not reach %s',
    (path) => {
      for (const x of [Object.create({ inherited: 1 }), 'text', [], new Map()]) {
        expect(holds(`${path}??`, { x })).toBe(false)
      }
    },
  )

  it('runs no code of a value', () => {
    const trap = () => expect.unreachable()
    const x = { valueOf: trap, toString: trap, [Symbol.toPrimitive]: trap, size: trap, startsWith: trap }
    expect(holds("x == 1 or x gt 'a' or x.size() gt 0 or x.startsWith('a')", { x })).toBe(false)
  })

  it.each([
    ['a = 1', 'write == to compare'],
    ['a ==', 'expected a name or a value at the end'],
    ['(a', 'expected ")" at the end'],
    ['a b', 'expected an operator before b'],
    ['1 < a < 3', 'expected an operator before <'],
    ["a == 'x", 'the string is never closed'],
    ['a + 1', 'unexpected "+"'],
    ['process.exit(1)', 'unknown method "exit"'],
    ["a['constructor']", 'expected an index'],
    ['a()', 'expected an operator before ('],
    ['('.repeat(100_000), 'nested more than 100 deep'],
    [`${'!'.repeat(100_000)}a`, 'nested more than 100 deep'],
    [`a${'.trim()'.repeat(10_000)}`, 'nested more than 100 deep'],
  ])('refuses a bad test at load (%#)', (test, problem) => {
    expect(thrownBy(() => holds(test))).toMatchObject({
      code: 'PGL_WEED_BAD_MAPPER',
      message: expect.stringContaining(problem),
    })
  })
})
