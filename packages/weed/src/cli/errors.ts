import { defineError } from '@pergola/core'

export const BadUsage = defineError<[string]>('PGL_WEED_BAD_USAGE', '%s. See weed --help')
export const OutputFailed = defineError<[file: string, problem: string]>(
  'PGL_WEED_OUTPUT_FAILED',
  'Cannot write %s: %s',
)
export const NoTables = defineError('PGL_WEED_NO_TABLES', 'The database has no tables. Check --url and --schema')
