import { describe, expect, it } from 'vitest'
import { Locale } from '../src/index.js'
import { serve } from './support.js'

const accepting = (header: string | undefined) => (header === undefined ? {} : { 'accept-language': header })

describe('Locale()', () => {
  it.each([
    ['de;q=0.5, zh-CN;q=0.9', 'zh-CN'],
    ['fr, de-AT;q=0.8', 'de'],
    ['zh', 'zh-CN'],
    ['ZH_cn', 'zh-CN'],
    ['de;q=0, fr', 'en'],
    ['*', 'en'],
    [';;;=', 'en'],
    [undefined, 'en'],
  ])('negotiates %s against the supported list', async (header, locale) => {
    const client = await serve({ locale: Locale() }, '/', {
      locale: { supported: ['de', 'en', 'zh-CN'], default: 'en' },
    })
    expect(await client.get('/', accepting(header))).toEqual({ locale })
  })

  it.each([
    ['fr;q=0.1, pt-br', 'pt-BR'],
    ['../../etc, nl;q=0.5', 'nl'],
    ['*', 'en'],
  ])('takes the best well-formed tag of %s when there is no list', async (header, locale) => {
    const client = await serve({ locale: Locale() })
    expect(await client.get('/', accepting(header))).toEqual({ locale })
  })

  it("prefers a supported cookie, and its own options to the plugin's", async () => {
    const locale = Locale({ supported: ['ja', 'ko', 'de'] })
    const client = await serve({ locale }, '/', { locale: { default: 'en', cookie: 'lang' } })
    expect(await client.get('/', { ...accepting('de'), cookie: 'lang=ko' })).toEqual({ locale: 'ko' })
    expect(await client.get('/', { ...accepting('de'), cookie: 'lang=xx' })).toEqual({ locale: 'de' })
    expect(await client.get('/')).toEqual({ locale: 'ja' })
  })
})
