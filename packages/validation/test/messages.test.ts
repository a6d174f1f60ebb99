import { Type } from '@sinclair/typebox'
import { describe, expect, it } from 'vitest'
import { compile, constraint, Field, Length, NotNull, OneOf, Pattern } from '../src/index.js'
import { english } from '../src/messages/en.js'
import { chinese } from '../src/messages/zh.js'
import { coded, createApp, messages, post, thrownBy } from './support.js'

describe('templates', () => {
  const short = (message: string) => Field(Type.String(), Length({ min: 2, max: 3, message }))

  it('fill in arguments and bundle keys, and keep escapes and unknown names', () => {
    const bundles = { en: { 'name.length': '{name} needs {min} to {max}', name: 'The name' } }
    expect(messages(short('{name.length}! \\{min\\} {nope} ${min}'), 'a', { messages: bundles })).toEqual([
      'The name needs 2 to 3! {min} {nope} $2',
    ])
  })

  it('never scan a substituted value again', () => {
    const options = { messages: { en: { secret: 'leaked' } } }
    expect(messages(Field(Type.String(), OneOf(['{secret}', '$&', '{values}'])), 'a', options)).toEqual([
      'must be one of: {secret}, $&, {values}',
    ])
    expect(messages(Field(Type.String(), Pattern('\\{secret\\}')), 'a', options)).toEqual([
      'must match the pattern \\{secret\\}',
    ])
  })

  it('end on bundle keys that name each other, and ignore inherited ones', () => {
    expect(messages(short('{a} {constructor}'), 'a', { messages: { en: { a: '1{b}', b: '2{a}' } } })).toEqual([
      '12{a} {constructor}',
    ])
  })

  it('take the same arguments in both built-in languages', () => {
    const argumentsIn = (bundle) =>
      Object.entries<string>(bundle).map(([key, text]) => [key, text.match(/\{\w+\}/g)?.sort()])
    expect(argumentsIn(chinese)).toEqual(argumentsIn(english))
  })
})

describe('bundles', () => {
  it('override a built-in message, with all its variants, and translate a custom one', () => {
    const Odd = constraint({ name: 'Odd', message: 'must be odd', test: () => false })
    const schema = Field(Type.String(), Length({ max: 1 }), Odd())
    const bundles = { de: { Length: 'höchstens {max}', Odd: 'ungerade' } }
    expect(messages(schema, 'ab', { messages: bundles, locale: 'de' })).toEqual(['höchstens 1', 'ungerade'])
    expect(messages(schema, 'ab', { messages: bundles, locale: 'zh-CN' })).toEqual(['不可超过 1 个字符', 'must be odd'])
  })

  it.each([
    { locale: 'fr' },
    { locale: 'not a tag' },
    { messages: { en: { user: { id: 'nested' } } } },
    { timeZone: 'Mars' },
    { maxDepth: 0 },
  ])('refuse %j', (options) => {
    expect(thrownBy(() => compile(Type.String(), options))).toMatchObject(coded('VALIDATION_BAD_OPTION'))
  })
})

describe('Accept-Language', () => {
  const bundles = {
    en: { 'id.needed': 'id, please' },
    zh_CN: { 'id.needed': '请填写编号' },
    'zh-TW': { NotNull: '為必填欄位' },
    de: { NotNull: 'fehlt' },
  }

  it.each([
    [undefined, 'id: id, please; name: is required'],
    ['zh', 'id: 请填写编号; name: 为必填项'],
    ['zh-CN,zh;q=0.9,en;q=0.8', 'id: 请填写编号; name: 为必填项'],
    ['zh-Hans-CN', 'id: 请填写编号; name: 为必填项'],
    ['zh-TW', 'id: 请填写编号; name: 為必填欄位'],
    ['fr, de-AT;q=0.8, en;q=0.5', 'id: id, please; name: fehlt'],
    ['de;q=0, *', 'id: id, please; name: is required'],
    [';;;__proto__', 'id: id, please; name: is required'],
  ])('answers %s', async (header, message) => {
    const app = await createApp({ messages: bundles })
    const body = Type.Object({
      id: Field(Type.Integer(), NotNull({ message: '{id.needed}' })),
      name: Field(Type.String(), NotNull()),
    })
    app.post('/', { schema: { body } }, () => 'ok')
    await post(app, '/', {}, { headers: { 'accept-language': 'de' } })
    const response = await post(app, '/', {}, { headers: header ? { 'accept-language': header } : {} })
    expect(response.json().message).toBe(message)
  })
})
