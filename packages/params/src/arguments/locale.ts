import { type Exchange, kProvider, type ProvidedArgument, refuseUnknownOptions, requestOf } from '@pergola/core'
import Negotiator from 'negotiator'
import { readCookie, readHeader } from '../binding/sources.js'
import { BadOption } from '../errors.js'
import type { Provider } from './provider.js'

/** How a client's language is chosen. */
export interface LocaleOptions<Tag extends string = string> {
  /** The language tags to choose from. Without them, the client's first well-formed tag is taken. */
  supported?: readonly Tag[]
  /** For a client that names none of them. Default: the first supported tag, or `en`. */
  default?: NoInfer<Tag>
  /** A cookie whose tag outranks Accept-Language. */
  cookie?: string
}

/** Browsers send a few dozen characters; the rest of a longer header is not worth negotiating. */
const MAX_HEADER_LENGTH = 1024

/** The client's language tag, from Accept-Language or a cookie. Options outrank the plugin's `locale` option. */
export function Locale<const Tag extends string = string>(
  options: LocaleOptions<Tag> = {},
): ProvidedArgument<NoInfer<Tag>> {
  checkLocaleOptions('Locale()', options)
  const provider: Provider<string> = {
    provide: createNegotiation(options),
    configure({ locale }, place) {
      const merged = { ...locale, ...options }
      // A list of the argument's own need not contain the plugin's default.
      if (options.supported && !isSupported(merged)) merged.default = undefined
      checkLocaleOptions(place, merged)
      return { provide: createNegotiation(merged) }
    },
  }
  return { [kProvider]: provider as Provider<Tag> }
}

export function checkLocaleOptions(place: string, options: LocaleOptions): void {
  if (typeof options !== 'object' || options === null) throw new BadOption(place, 'expected an object of options')
  refuseUnknownOptions('PARAMS', place, options, ['supported', 'default', 'cookie'])
  const { supported, cookie } = options
  if (supported !== undefined && (!Array.isArray(supported) || supported.length === 0)) {
    throw new BadOption(place, 'supported must be a non-empty array of language tags')
  }
  for (const tag of [...(supported ?? []), options.default ?? 'en']) {
    if (canonicalTag(tag) === undefined) throw new BadOption(place, `"${tag}" is not a language tag like zh-CN`)
  }
  if (!isSupported(options)) throw new BadOption(place, `the default "${options.default}" is not supported`)
  if (cookie !== undefined && typeof cookie !== 'string') throw new BadOption(place, 'cookie must be a name')
}

function isSupported({ supported, default: tag }: LocaleOptions): boolean {
  return supported === undefined || tag === undefined || supported.includes(tag)
}

function createNegotiation({ supported, cookie, default: chosen }: LocaleOptions): (exchange: Exchange) => string {
  const fallback = chosen ?? supported?.[0] ?? 'en'
  // The first offer wins a tie, and answers `*`.
  const offers = supported && [...new Set([fallback, ...supported])]

  function choose(preferences: unknown): string | undefined {
    if (typeof preferences !== 'string') return undefined
    // Java and POSIX write zh_CN.
    const header = preferences.slice(0, MAX_HEADER_LENGTH).replaceAll('_', '-')
    const negotiator = new Negotiator({ headers: { 'accept-language': header } })
    if (offers !== undefined) return negotiator.language(offers)
    return canonicalTag(negotiator.languages().find(canonicalTag))
  }

  return (exchange) =>
    (cookie === undefined ? undefined : choose(readCookie(exchange, cookie))) ??
    choose(readHeader(exchange, 'accept-language') ?? requestOf(exchange).headers['accept-language']) ??
    fallback
}

function canonicalTag(tag: string | undefined): string | undefined {
  try {
    return Intl.getCanonicalLocales(tag)[0]
  } catch {
    return undefined
  }
}
