import { Ajv2019 } from 'ajv/dist/2019.js'
import addFormats from 'ajv-formats'
import fc from 'fast-check'

// Schemas and values draw on the same few names and numbers, so that both verdicts are common.
export const key = fc.constantFrom('a', 'b', 'x-1', '"]')
export const number = fc.constantFrom(-1, 0, 0.5, 1, 2, 3, 4.5, 1e10)
const text = fc.constantFrom(
  '',
  'a',
  'b',
  'ab',
  '😀',
  '😀😀a',
  'a@mail.test',
  '2030-01-31',
  '2030-02-30',
  '192.0.2.1',
  'http://a.test',
)
export const scalar = fc.oneof(number, text, fc.boolean())

export const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(scalar, scalar, fc.constant(null)),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(key, tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
}))

/** Draft 2019-09 has both TypeBox's tuples and its unevaluatedProperties. */
export function compileWithAjv(plain) {
  return addFormats(new Ajv2019({ strict: false, allErrors: true, validateSchema: false, meta: false })).compile(plain)
}
