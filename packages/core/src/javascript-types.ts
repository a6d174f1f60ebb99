/** How each of TypeBox's JavaScript types travels, as plain JSON Schema. */
export const JAVASCRIPT_TYPES: ReadonlyMap<unknown, Readonly<Record<string, unknown>>> = new Map([
  ['Date', { type: 'string', format: 'date-time' }],
  ['bigint', { type: 'integer', format: 'int64' }],
  ['Uint8Array', { type: 'string', format: 'binary' }],
  ['RegExp', { type: 'string' }],
  ['undefined', { type: 'null' }],
  ['void', { type: 'null' }],
])
