import { defineError } from '@pergola/core'

export const BadMapper = defineError<[place: string, problem: string]>('PGL_WEED_BAD_MAPPER', '%s: %s')
export const MapperUnreadable = defineError<[path: string, problem: string]>(
  'PGL_WEED_MAPPER_UNREADABLE',
  'Cannot load mappers from "%s": %s',
)
export const UnknownStatement = defineError<[id: string, hint: string]>(
  'PGL_WEED_UNKNOWN_STATEMENT',
  'No mapper has the statement "%s". %s',
)
export const UnknownMapper = defineError<[namespace: string, hint: string]>(
  'PGL_WEED_UNKNOWN_MAPPER',
  'No mapper has the namespace "%s". %s',
)
export const BadArgument = defineError<[statement: string, argument: string, expected: string]>(
  'PGL_WEED_BAD_ARGUMENT',
  '%s needs "%s" to be %s',
)
