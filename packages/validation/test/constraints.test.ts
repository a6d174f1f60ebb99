import { Type } from '@sinclair/typebox'
import { describe, expect, it } from 'vitest'
import * as v from '../src/index.js'
import { Create, coded, failures, messages, misjudged, thrownBy } from './support.js'

const MEGABYTE = 2 ** 20
const clock = () => new Date('2031-05-20T22:00:00Z')

// biome-ignore format: a table
const VERDICTS = {
  'NotNull': [v.NotNull(), ['', 0, false, []], [null, undefined]],
  'NotNull if present': [v.NotNull({ ifPresent: true }), [undefined, ''], [null]],
  'Null': [v.Null(), [null, undefined], ['', 0, false]],
  'NotEmpty': [v.NotEmpty(), [' ', [0], { a: 1 }, new Set([1]), new Map([[1, 1]])], ['', [], {}, new Set(), new Map(), null, undefined, 5]],
  'NotBlank': [v.NotBlank(), ['a', ' a ', '\u00a0', '\u2007', '\u202f', '\ufeff', '\u0085'], ['', ' \t\r\n', '\u3000', '\u001c', '\u2003\u2028', null, undefined, 5]],
  'NotBlank if present': [v.NotBlank({ ifPresent: true }), [undefined, 'a'], [null, ' ']],
  'NotZero': [v.NotZero(), [1, -0.1, 2n, '1e-400'], [0, -0, 0n, '0.000', '-0', '', 'x', Number.NaN]],
  'AssertTrue': [v.AssertTrue(), [true, 'true', 'on'], [false, 'false', '', 1]],
  'AssertFalse': [v.AssertFalse(), [false, 'false'], [true, '', 0]],
  'Min': [v.Min(7), [7, 7.5, 7n, '7', '+7.00', '0.7e1', '70E-1', Infinity], [6.999, 6n, '6.99999999999999999999999', '', ' 7', '7,0', '0x10', Number.NaN, -Infinity, true]],
  'Max': [v.Max(-2), [-2, '-2.0', '-1e3', -Infinity], ['-1.99999999999999999999', 0, Infinity, Number.NaN]],
  'Max of a bigint': [v.Max(9_007_199_254_740_993n), [9_007_199_254_740_993n, '9007199254740993', 9_007_199_254_740_992, -Infinity], [9_007_199_254_740_994n, '9007199254740993.1', 9_007_199_254_740_994, Infinity, Number.NaN]],
  'DecimalMin': [v.DecimalMin('0.3'), [0.3, 0.1 + 0.2, '.3', '3e-1', 1n], [0.29999999999999993, '0.299999999999999999999', '.', 'e1']],
  'DecimalMin beyond a double': [v.DecimalMin('0.30000000000000000001'), [0.1 + 0.2], [0.3]],
  'DecimalMin exclusive': [v.DecimalMin('1.5', { inclusive: false }), ['1.50000000000000000001', 2], [1.5, '1.500']],
  'DecimalMax': [v.DecimalMax('99.99'), [99.99, '99.990', '99.'], [100, '99.991']],
  'DecimalMax exclusive': [v.DecimalMax('0', { inclusive: false }), ['-1e-900'], [0, -0, '-0.0']],
  'Range': [v.Range({ min: 2, max: 4 }), [2, '4.0', 3n], [1, '4.01', '']],
  'Range from 0': [v.Range({ max: 4 }), [0], [-1]],
  'Range without end': [v.Range({ min: 1 }), [1e300], [0]],
  'Positive': [v.Positive(), [5e-324, '1e-1000', 1n], [0, -0, '0', -1, '', Number.NaN, '1e1001', '1e999999999']],
  'PositiveOrZero': [v.PositiveOrZero(), [0, -0, '-0.0'], [-1e-9, '-1e-400', Number.NaN]],
  'Negative': [v.Negative(), [-1n, '-.5'], [0, '-0', 2]],
  'NegativeOrZero': [v.NegativeOrZero(), [0, '-3'], ['1e-400', Number.NaN]],
  'Digits': [v.Digits({ integer: 3, fraction: 2 }), [999.99, '0.10', '0007.5', -120, '1e2', 0, 100n, 1.1], ['1.100', 1000, '1e3', 0.001, 1e-7, 1e21, '', Infinity, Number.NaN]],
  'Digits of a fraction': [v.Digits({ integer: 0, fraction: 1 }), [0.5, '0.0'], [0, 1]],
  'Numeric': [v.Numeric(), [1, -1.5, 3n, '12', '-3.5e2'], ['', 'one', '1 000', 'NaN', Number.NaN, Infinity, '1e99999']],
  'Size': [v.Size({ min: 2, max: 3 }), ['ab', '😀', [1, 2], { a: 1, b: 2 }, new Set([1, 2]), new Map([[1, 1], [2, 2]]), Buffer.alloc(3)], ['😀😀', [1], {}, new Set([1, 2, 3, 4]), 25]],
  'Length': [v.Length({ max: 3 }), ['', 'abc'], ['abcd', '😀😀', ['a']]],
  'CodePointLength': [v.CodePointLength({ min: 2, max: 2 }), ['😀😀', 'e\u0301', '\ud800a'], ['😀', 'abc']],
  'CodePointLength of many marks': [v.CodePointLength({ min: 100, max: 100, normalizationStrategy: 'NFC' }), [`e${'\u0301'.repeat(100)}`], [`e${'\u0301'.repeat(99)}`]],
  'CodePointLength normalized': [v.CodePointLength({ max: 1, normalizationStrategy: 'NFC' }), ['e\u0301'], ['ab']],
  'Pattern as a string': [v.Pattern('a|b+'), ['a', 'bb'], ['ab', 'xa', 'a\n', '']],
  'Pattern with flags': [v.Pattern('a.c$', { flags: ['CASE_INSENSITIVE', 'DOTALL', 'MULTILINE'] }), ['A\nC'], ['abc\nabc']],
  'Pattern with needless escapes': [v.Pattern('\\w+\\@\\_'), ['a@_'], ['a']],
  'Pattern with Unicode classes': [v.Pattern('\\p{L}+'), ['名前'], ['p{L}']],
  'Pattern as a RegExp': [v.Pattern(/^http/g), ['https://a', 'https://a', 'http'], ['ftp://http']],
  'Email': [v.Email(),
    ['', 'kim@host', "o'neil+tag@mail.test", '"two words"@mail.test', '"a@b"@mail.test', 'a."b c".d@mail.test', '用户@例子.测试', 'a@bücher.test', 'a@[192.0.2.1]', 'a@[IPv6:2001:db8::7]', 'a@x--y.test', `${'a'.repeat(64)}@mail.test`, `a@${'b'.repeat(63)}.test`, `a@${`${'b'.repeat(63)}.`.repeat(3)}${'c'.repeat(63)}`],
    ['kim', '@mail.test', 'kim@', 'kim@mail.test.', 'kim@.test', 'a..b@mail.test', '.a@mail.test', 'a b@mail.test', ' a@mail.test', 'a@b@mail.test', 'a@-x.test', 'a@x-.test', 'a@mail.test\n', 'a@[300.1.1.1]', `${'a'.repeat(65)}@mail.test`, `a@${'b'.repeat(64)}.test`, `a@${'ü'.repeat(60)}.test`, `a@${`${'b'.repeat(63)}.`.repeat(4)}c`, 'a'.repeat(MEGABYTE), `a@${'a.'.repeat(MEGABYTE)}`]],
  'Email with a pattern': [v.Email({ regexp: '.*@corp\\.test' }), ['a@corp.test'], ['a@mail.test']],
  'Url': [v.Url(),
    ['', 'https://shop.test', 'HTTP://shop.test:81/a%20b?q[]=1#top', 'ftp://u:p@192.0.2.1/', 'http://[2001:db8::1]:80/', 'http://例子.测试/路径', 'file:///srv/a', 'jar:file:/a.jar!/b', 'mailto:a@mail.test', `http://a.test/${'a'.repeat(MEGABYTE)}`],
    ['shop.test', '/a', 'http://', 'http:///a', 'http://a b', ' http://a', 'http://a/%zz', 'http://a/%4', 'http://a/<b>', 'http://a\\b', 'http://a:x', 'http://a:65536', 'http://a#b#c', 'http://a@b@c', 'http://[x]/', 'javascript:alert(1)', 'ws://a', 'mailto:', 'jar:file:/a', 'a'.repeat(MEGABYTE), `http://${'a:'.repeat(MEGABYTE)}`, `http://${'@'.repeat(MEGABYTE)}`]],
  'Url with parts': [v.Url({ protocol: 'wss', host: 'a.test', port: 443 }), ['wss://A.test:443/x'], ['wss://a.test/x', 'https://a.test:443', 'wss://b.test:443', 'wss://a.test:443@b.test:443']],
  'Past': [v.Past(), [new Date(0), '2031-05-20T21:59:59Z', '2031-05-21T05:00:00+08:00', '2031-05-19', 5], [clock(), '2031-05-20', '2031-02-30', 'soon', '', new Date(Number.NaN)]],
  'PastOrPresent': [v.PastOrPresent(), [clock(), '2031-05-20'], ['2031-05-21', '2031-05-20T22:00:00.001Z']],
  'Future': [v.Future(), ['2031-05-21', '2031-05-20 22:00:01'], [clock(), '2031-05-20']],
  'FutureOrPresent': [v.FutureOrPresent(), [clock(), '2031-05-20'], ['2031-05-19', '2031-05-20T00:00:00Z']],
  'DateFormat': [v.DateFormat(), ['2032-02-29T23:59', '2031-01-02T03:04:05', '2031-01-02T03:04:05.678Z', '2031-01-02T03:04:05+05:30'], ['2031-02-29T00:00:00', '2031-01-02', '2031-01-02T24:00:00', '']],
  'DateFormat of a day': [v.DateFormat('yyyy-MM-dd'), ['2000-02-29'], ['1900-02-29', '2031-04-31', '2031-1-2', '2031-13-01', '2031-01-02 ']],
  'DateFormat with words': [v.DateFormat("EEE, d MMM yyyy 'at' h:mm a[ XXX]"), ['Tue, 20 May 2031 at 9:05 PM', 'Tue, 20 May 2031 at 9:05 PM Z'], ['Wed, 20 May 2031 at 9:05 PM', 'Tue, 20 May 2031 at 13:05 PM']],
  'DateFormat with symbols': [v.DateFormat('yyyy年MM月dd日 (HH.mm)'), ['2031年05月20日 (08.30)'], ['2031年05月20日 (08x30)']],
  'DurationMin': [v.DurationMin({ hours: 1, minutes: 30 }), ['PT90M', 'P1D', 'pt1h30m', 5_400_000, 5_400_000n], ['PT89M59.999999999S', '-PT2H', 'P1M', 'P', 'PT', '', 5_399_999.5, Number.NaN]],
  'DurationMax exclusive': [v.DurationMax({ seconds: 1, inclusive: false }), ['PT0.999S', 'PT-5.5S', 999], ['PT1S', 1000]],
  'Currency': [v.Currency(), ['EUR', 'CNY', { amount: 1, currency: 'JPY' }], ['eur', 'ZZZ', '', { amount: 1 }]],
  'Currency of a list': [v.Currency(['CHF']), ['CHF'], ['EUR']],
  'CreditCardNumber': [v.CreditCardNumber(), ['4242424242424242'], ['4242424242424241', '4242 4242 4242 4242', '']],
  'CreditCardNumber with separators': [v.CreditCardNumber({ ignoreNonDigitCharacters: true }), ['4242 4242-4242 4242'], ['no digits']],
  'LuhnCheck': [v.LuhnCheck(), ['18', '4242-4242-4242-4242'], ['17', '18-', '']],
  'LuhnCheck within text': [v.LuhnCheck({ startIndex: 2, endIndex: 5 }), ['9/1-25/9'], ['9/1-26/9', '9/1-2']],
  'LuhnCheck with the digit first': [v.LuhnCheck({ startIndex: 2, endIndex: 3, checkDigitIndex: 0 }), ['5:12'], ['4:12', '5:1']],
  'LuhnCheck after a prefix': [v.LuhnCheck({ startIndex: 2 }), ['7-125'], ['7-126']],
  'Mod10Check': [v.Mod10Check(), ['12-3', '5901234123457'], ['124', '']],
  'Mod10Check with weights': [v.Mod10Check({ multiplier: 7, weight: 2 }), ['124'], ['123']],
  'Mod11Check': [v.Mod11Check(), ['1236', '6X', '140'], ['1235', '12-36', '60', '']],
  'Mod11Check with options': [v.Mod11Check({ threshold: 3, processingDirection: 'LEFT_TO_RIGHT', treatCheck10As: 'A', treatCheck11As: 'B' }), ['1238', '6A', '41B'], ['1236', '6X']],
  'EAN': [v.EAN(), ['5901234123457'], ['5901234123458', '96385074', '590123412345-7', '']],
  'EAN8': [v.EAN({ type: 'EAN8' }), ['96385074'], ['96385075', '5901234123457']],
  'ISBN': [v.ISBN(), ['978-3-16-148410-0'], ['978-3-16-148410-1', '0-306-40615-2', '']],
  'ISBN of 10': [v.ISBN({ type: 'ISBN_10' }), ['0-306-40615-2', '000000006X'], ['0-306-40615-3', '9783161484100']],
  'ISBN of any': [v.ISBN({ type: 'ANY' }), ['0306406152', '9783161484100'], ['030640615']],
  'UUID': [v.UUID(), ['00000000-0000-0000-0000-000000000000', '0b1c2d3e-4f50-4a61-8b72-8394a5b6c7d8', '0b1c2d3e-4f50-7a61-8b72-8394a5b6c7d8'], ['', '0B1C2D3E-4F50-4A61-8B72-8394A5B6C7D8', '0b1c2d3e-4f50-9a61-8b72-8394a5b6c7d8', '0b1c2d3e-4f50-4a61-eb72-8394a5b6c7d8', '0b1c2d3e4f504a618b728394a5b6c7d8']],
  'UUID with options': [v.UUID({ allowNil: false, allowEmpty: true, version: [4], letterCase: 'UPPER_CASE' }), ['', '0B1C2D3E-4F50-4A61-8B72-8394A5B6C7D8'], ['00000000-0000-0000-0000-000000000000', '0B1C2D3E-4F50-7A61-8B72-8394A5B6C7D8']],
  'UniqueElements': [v.UniqueElements(), [[], [1, '1', 1n], [{ a: 1 }, { a: '1' }], [[], {}], [['a', 'b'], ['ab']]], [[1, 2, 1], [{ a: 1, b: [2] }, { b: [2], a: 1 }], [new Date(5), new Date(5)], 'ab']],
  'OneOf': [v.OneOf(['red', 2, { a: 1 }]), ['red', 2, { a: 1 }], ['RED', '2', '', { a: 2 }]],
  'SafeHtml': [v.SafeHtml(),
    ['', '1 < 2 & 3 > 2', '<p>Hi <B>there</B><br><a href=\'https://a.test/?a=1&b=2\'>x</a>', '<img src="/a.png" alt="">', '<ul><li>one<li>two</ul>'],
    ['<script>a()</script>', '<p onclick="a()">x</p>', '<p style="color:red">x</p>', '<a href="javascript:a()">x</a>', '<a href="jav&#x61;script:a()">x</a>', '<img src="data:text/html,x">', '<img src=x onerror=a() ', '<p>.end<a title=".end', '<!-- x -->', '</textarea>', '<svg/onload=a()>', '<b>'.repeat(10_001)]],
  'SafeHtml of text': [v.SafeHtml({ whitelistType: 'NONE', additionalTags: ['kbd'], additionalTagsWithAttributes: [{ name: 'abbr', attributes: ['title'] }] }), ['<kbd>a</kbd><abbr title="b">c</abbr>'], ['<b>a</b>', '<kbd title="a">b</kbd>']],
  'Assert': [v.Assert((n: number) => n % 2 === 0), [2], [3]],
}

describe('verdicts', () => {
  it.each(Object.entries(VERDICTS))('%s', (_name, [constraint, pass, fail]) => {
    const wrong = misjudged(constraint, { pass, fail }, { clock })
    expect(wrong.map((value) => (typeof value === 'string' ? value.slice(0, 80) : value))).toEqual([])
  })

  it('are the same where the schema gives the type', () => {
    for (const [name, [constraint, pass, fail]] of Object.entries(VERDICTS)) {
      for (const type of [Type.Number(), Type.String(), Type.Array(Type.Unknown())]) {
        const schema = v.Field(type, constraint)
        if (thrownBy(() => v.compile(schema))) continue
        const fitting = (values) => values.filter((value) => v.validate(type, value).valid)
        const verdicts = fitting([...pass, ...fail]).map((value) => v.validate(schema, value, { clock }).valid)
        expect(verdicts, name).toEqual([...fitting(pass).map(() => true), ...fitting(fail).map(() => false)])
      }
    }
  })

  it('lets null and absent pass all but NotNull, NotEmpty and NotBlank', () => {
    const refusing = Object.keys(VERDICTS).filter(
      (name) => misjudged(VERDICTS[name][0], { pass: [null, undefined] }).length,
    )
    expect(refusing).toEqual(['NotNull', 'NotNull if present', 'NotEmpty', 'NotBlank', 'NotBlank if present'])
  })

  it('has a finished message in both languages for every failure', () => {
    for (const [name, [constraint, , fail]] of Object.entries(VERDICTS)) {
      const schema = v.Field(Type.Unknown(), constraint)
      const [english, chinese] = ['en', 'zh'].map((locale) => messages(schema, fail[0], { locale, clock })[0])
      expect(english, name).toMatch(/^(must|is|has|contains) /)
      expect(chinese, name).toMatch(/\p{Script=Han}/u)
      expect(english + chinese, name).not.toMatch(/\{[a-z]+\}|undefined/)
    }
  })

  it('takes today from the time zone', () => {
    const verdicts = { pass: ['2031-05-20'], fail: ['2031-05-21'] }
    expect(misjudged(v.Past(), verdicts, { clock, timeZone: 'Asia/Shanghai' })).toEqual([])
  })

  it('names the cause where the rule alone would puzzle', () => {
    const price = v.Field(Type.String(), v.Positive())
    expect(messages(price, '1,50')).toEqual(['must be a number written like 1234.5, without spaces or separators'])
    expect(messages(price, '1e999999999')).toEqual(['has an exponent that is out of range'])
    expect(messages(price, '1e2000', { maxDecimalExponent: 2000 })).toEqual([])
    const id = v.Field(Type.String(), v.UUID())
    expect(messages(id, '0B1C2D3E-4F50-4A61-8B72-8394A5B6C7D8')).toEqual(['must be a UUID in lower case'])
  })

  it('compares elements of any depth, and cyclic ones', () => {
    const deep = () => JSON.parse(`${'['.repeat(100_000)}${']'.repeat(100_000)}`)
    const cyclic = []
    cyclic.push(cyclic)
    const schema = v.Field(Type.Array(Type.Unknown()), v.UniqueElements())
    expect(failures(schema, [deep(), deep()])).toEqual([':UniqueElements'])
    expect(failures(schema, [cyclic, []])).toEqual([])
  })
})

describe('declarations', () => {
  it.each([
    ['a bound that is no number', () => v.DecimalMin('ten')],
    ['bounds the wrong way round', () => v.Size({ min: 3, max: 2 })],
    ['a range the wrong way round', () => v.Range({ min: 3, max: 2 })],
    ['missing digits', () => v.Digits({ integer: 2 })],
    ['a pattern that escapes its anchors', () => v.Pattern('a)|(b')],
    ['a class that only Java has', () => v.Pattern('\\p{Digit}+')],
    ['an intersection that only Java has', () => v.Pattern('[a-z&&[^b]]')],
    ['an unknown date letter', () => v.DateFormat('YYYY-MM-DD')],
    ['an unknown type', () => v.ISBN({ type: 'ISBN13' })],
    ['a check digit inside the payload', () => v.LuhnCheck({ startIndex: 0, endIndex: 5, checkDigitIndex: 2 })],
    ['a protocol with its colon', () => v.Url({ protocol: 'https:' })],
    ['a group in place of options', () => v.NotNull(Create)],
    ['group names in place of groups', () => v.NotNull({ groups: ['Create'] })],
    ['a constraint that is not called', () => v.Field(Type.String(), v.NotNull)],
    ['a Field without a schema', () => v.Field(v.NotNull())],
    ['a constraint in Valid', () => v.Valid(Type.String(), v.NotNull())],
  ])('refuses %s', (_name, declare) => {
    expect(thrownBy(declare)).toMatchObject(coded('VALIDATION_BAD_OPTION'))
  })

  it('refuses an unknown option', () => {
    expect(thrownBy(() => v.Length({ maximum: 3 }))).toMatchObject(coded('VALIDATION_UNKNOWN_OPTION', '"maximum"'))
  })

  it('refuses a constraint on a type that it cannot judge, in any group', () => {
    const schema = v.Field(Type.Integer(), v.Email({ groups: [Create] }))
    expect(thrownBy(() => v.compile(schema))).toMatchObject(
      coded('VALIDATION_UNSUPPORTED_SCHEMA', 'Email() is for string'),
    )
  })
})
