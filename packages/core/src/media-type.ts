/** A Content-Type in lower case and without parameters; empty when there is none. */
export function mediaTypeOf(contentType: string | undefined): string {
  if (contentType === undefined) return ''
  const end = contentType.indexOf(';')
  return (end === -1 ? contentType : contentType.slice(0, end)).trim().toLowerCase()
}

/** The `charset` parameter of a Content-Type, in lower case. */
export function charsetOf(contentType: string | undefined): string | undefined {
  return contentType?.match(/;[ \t]*charset[ \t]*=[ \t]*["']?([^\s"';]+)/i)?.[1]?.toLowerCase()
}

export function isJsonMediaType(mediaType: string): boolean {
  return mediaType === 'application/json' || mediaType === 'text/json' || mediaType.endsWith('+json')
}

/** Whether a media type is in a range: itself, `image/*` or any type. Both must be as `mediaTypeOf` gives them. */
export function isInMediaRange(mediaType: string, range: string): boolean {
  return range === mediaType || range === '*/*' || (range.endsWith('/*') && mediaType.startsWith(range.slice(0, -1)))
}
