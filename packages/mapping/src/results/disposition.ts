import contentDisposition from 'content-disposition'

// Path separators, controls, lone surrogates, and the marks that reverse text to disguise an extension.
const UNSAFE = /[/\\\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu

/** A Content-Disposition header of printable ASCII, which carries any name (RFC 6266). */
export function dispositionOf(name: string | undefined, inline: boolean): string {
  const type = inline ? 'inline' : 'attachment'
  if (name === undefined || name === '') return type
  const safe = name.replace(UNSAFE, '_')
  const ascii = safe
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/gu, '_')
  return contentDisposition(safe, { type, fallback: ascii })
}
