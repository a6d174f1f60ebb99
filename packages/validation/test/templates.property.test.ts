import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { constraint, Field } from '../src/index.js'
import { fuzz, messages } from './support.js'

const Never = constraint({ name: 'Never', test: () => false })
const render = (message: string, args = {}, bundle = {}) =>
  messages(Field(Type.Null(), constraint({ name: 'Never', message, testsNull: true, test: () => false })(args)), null, {
    messages: { en: bundle },
  })[0]

const pieces = fc.constantFrom('{', '}', '\\', '{a}', '{b}', '{arg}', '$&', '${a}', '{__proto__}', '\n', '\0', '"', '`')
const hostile = fc
  .array(fc.oneof(pieces, fc.string({ unit: 'binary', maxLength: 3 })), { maxLength: 12 })
  .map((parts) => parts.join(''))
const escaped = (text: string) => text.replace(/[\\{}]/g, '\\$&')

describe('message templates', () => {
  it('are the sum of their parts, whatever the arguments and the literal text hold', () => {
    const part = fc.oneof(
      hostile.map((text) => ({ written: escaped(text), shown: () => text })),
      fc.constant({ written: '{arg}', shown: (arg: string) => arg }),
      fc.constant({ written: '{a}', shown: (arg: string) => `<${arg}>` }),
    )
    const property = fc.property(fc.array(part, { maxLength: 6 }), hostile, (parts, arg) => {
      const template = parts.map(({ written }) => written).join('')
      expect(render(template, { arg }, { a: '<{arg}>', b: 'leaked' })).toBe(
        parts.map(({ shown }) => shown(arg)).join(''),
      )
    })
    fc.assert(property, fuzz)
  })

  it('give text for any template and any bundle, cyclic ones too', () => {
    const property = fc.property(hostile, hostile, hostile, (message, a, b) => {
      expect(messages(Field(Type.String(), Never({ message })), '', { messages: { en: { a, b } } })).toEqual([
        expect.any(String),
      ])
    })
    fc.assert(property, fuzz)
  })
})
