/** Where the command writes its lines. */
export interface Terminal {
  print(line: string): void
  warn(line: string): void
}

/** A coded error in its own words, with the database's if it has them. Any other is a bug, so its stack is shown. */
export function describeError(error: unknown): string {
  const { code, message, cause, stack } = error as Error & { code?: unknown }
  if (!String(code).startsWith('PGL_')) return stack ?? String(error)
  const isFromDatabase = code === 'PGL_WEED_CONNECT_FAILED' || code === 'PGL_WEED_QUERY_FAILED'
  const detail = isFromDatabase && cause instanceof Error && cause.message !== '' ? `: ${cause.message}` : ''
  return `${message}${detail} [${code}]`
}
