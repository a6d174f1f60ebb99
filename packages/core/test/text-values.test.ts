import { INEXACT_NUMBER, readBigInt, readBoolean, readDate, readInteger, readNumber } from '@pergola/core'
import { describe, expect, it } from 'vitest'

describe('text readers', () => {
  it('read integers exactly or not at all', () => {
    expect([' 12 ', '+7', '-0', '007'].map(readInteger)).toEqual([12, 7, 0, 7])
    expect(['', '1.5', '0x10', '12abc', '1e3'].map(readInteger)).toEqual(Array(5).fill(undefined))
    expect(readInteger('9007199254740993')).toBe(INEXACT_NUMBER)
    expect(readBigInt(' 9007199254740993 ')).toBe(9007199254740993n)
    expect(readBigInt('9'.repeat(1001))).toBeUndefined()
  })

  it('read finite decimal numbers', () => {
    expect(['1.5', '-.5', '2e3'].map(readNumber)).toEqual([1.5, -0.5, 2000])
    expect(['', 'NaN', 'Infinity', '1e999999999', '1,5', '0b1'].map(readNumber)).toEqual(Array(6).fill(undefined))
  })

  it('read booleans in any case', () => {
    expect(['ON', 'Yes', '0', 'false', 'maybe'].map(readBoolean)).toEqual([true, true, false, false, undefined])
  })

  it.each([
    ['2026-03-04', '2026-03-04T00:00:00.000Z'],
    ['2026/3/4', '2026-03-04T00:00:00.000Z'],
    ['2026-03-04 05:06:07', '2026-03-04T05:06:07.000Z'],
    ['2026-03-04T05:06', '2026-03-04T05:06:00.000Z'],
    ['2026-03-04T05:06:07.25+08:00', '2026-03-03T21:06:07.250Z'],
    ['2026-03-04T05:06:07 08:00', '2026-03-03T21:06:07.000Z'],
    ['2026-03-04T05:06:07-0130', '2026-03-04T06:36:07.000Z'],
    ['0099-01-01', '0099-01-01T00:00:00.000Z'],
    ['86400000', '1970-01-02T00:00:00.000Z'],
  ])('read the date %s', (text, iso) => {
    expect(readDate(text)?.toISOString()).toBe(iso)
  })

  it.each(['2026-02-30', '2026-13-01', '2026-03-04T24:00', '01/02/2026', '20260102', '2026', '2026-03/04', 'today'])(
    'refuse the date %s',
    (text) => {
      expect(readDate(text)).toBeUndefined()
    },
  )
})
