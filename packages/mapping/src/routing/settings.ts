import type { FastifyInstance } from 'fastify'

/** The options of Fastify's router that change what a path matches. */
export interface RouterSettings {
  readonly caseSensitive: boolean
  readonly ignoreTrailingSlash: boolean
  readonly ignoreDuplicateSlashes: boolean
  readonly useSemicolonDelimiter: boolean
  readonly maxParamLength: number
}

export function routerSettingsOf(app: FastifyInstance): RouterSettings {
  const config = app.initialConfig as Partial<RouterSettings> & { routerOptions?: Partial<RouterSettings> }
  const read = <Name extends keyof RouterSettings>(name: Name, fallback: RouterSettings[Name]): RouterSettings[Name] =>
    (config.routerOptions?.[name] ?? config[name] ?? fallback) as RouterSettings[Name]
  return {
    caseSensitive: read('caseSensitive', true),
    ignoreTrailingSlash: read('ignoreTrailingSlash', false),
    ignoreDuplicateSlashes: read('ignoreDuplicateSlashes', false),
    useSemicolonDelimiter: read('useSemicolonDelimiter', false),
    maxParamLength: read('maxParamLength', 100),
  }
}
